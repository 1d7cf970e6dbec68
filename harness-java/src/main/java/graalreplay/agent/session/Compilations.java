package graalreplay.agent.session;

import graalreplay.agent.graph.Compilation;
import graalreplay.agent.vm.Restraint;
import graalreplay.agent.vm.Vm;
import graalreplay.agent.wire.Template;
import jdk.vm.ci.meta.ResolvedJavaMethod;

/** Sends compilations to the recorder. Only the thread whose turn it is may use this. */
final class Compilations {
    private final Jit jit;
    private final Recorder recorder;

    Compilations(Jit jit, Recorder recorder) {
        this.jit = jit;
        this.recorder = recorder;
    }

    /** Adds the agent's own compilations of the method to a kept call. */
    void addOwn(Call call, boolean threw) {
        jit.compilations(call, threw).forEach(compilation -> add(call, compilation));
        addLoops(call);
    }

    /** Adds those for entry at its loops, if they are asked for. */
    void addLoops(Call call) {
        jit.loopCompilations(call).forEach(compilation -> add(call, compilation));
    }

    void add(Call call, Compilation compilation) {
        Round round = call.round;
        if (round.isOutdated()) {
            return;
        }
        Integer known = round.sentCompilations.get(compilation);
        int number = known == null ? round.sentCompilations.size() + 1 : known;
        Template entry = known == null ? entry(call.subject.method, compilation) : null;
        if (known == null && compilation.isOsr() && entry == null) {
            omitLoop(round, call.subject.test);
        } else if (!recorder.send(
                        round, Events.compilation(call, compilation, number, entry, known == null))
                .lost()) {
            round.sentCompilations.put(compilation, number);
        }
    }

    void send(Round round, Uncalled graph) {
        if (Restraint.mayLoadFor(graph.method())) {
            round.names.searchIn(Vm.mirror(graph.method().getDeclaringClass()).getClassLoader());
        }
        Compilation compilation = graph.stages().get();
        Template entry = entry(graph.method(), compilation);
        round.sentUncalled++;
        if (compilation.isOsr() && entry == null) {
            omitLoop(round, graph.test());
        } else if (recorder.send(round, Events.steps(graph, compilation, entry)).lost()) {
            omit(
                    round,
                    graph.test(),
                    Omission.COMPILATION,
                    "the recorder died",
                    round.sentUncalled);
        }
    }

    void omit(Round round, String test, Omission what, String reason, int count) {
        if (count > 0) {
            round.hasNews = true;
            recorder.send(round, Events.omitted(test, what, reason, count));
        }
    }

    private void omitLoop(Round round, String test) {
        omit(round, test, Omission.COMPILATION, "the frame at its loop is not known", 1);
    }

    private Template entry(ResolvedJavaMethod method, Compilation compilation) {
        return compilation.isOsr()
                ? jit.compiler().loopEntry(method, compilation.entryBci())
                : null;
    }
}
