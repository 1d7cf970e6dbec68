package graalreplay.agent.session;

import graalreplay.agent.graph.Compilation;
import graalreplay.agent.vm.Vm;
import graalreplay.agent.wire.Problems;
import java.util.function.Consumer;
import jdk.vm.ci.meta.ResolvedJavaMethod;
import jdk.vm.ci.meta.ResolvedJavaType;

/** Compiles methods that the program need not call, and has calls of them made up. */
public final class UncalledMethods {
    private final Session session;
    private final Jit jit;
    private final Recorder recorder;
    private final Compilations compilations;
    private final MadeUpCalls madeUpCalls;

    UncalledMethods(
            Session session,
            Jit jit,
            Recorder recorder,
            Compilations compilations,
            MadeUpCalls madeUpCalls) {
        this.session = session;
        this.jit = jit;
        this.recorder = recorder;
        this.compilations = compilations;
        this.madeUpCalls = madeUpCalls;
    }

    /**
     * Compiles each method of a class, after those of its initializers that are harmless. The
     * listener hears of each method first.
     */
    public void compileClass(Class<?> type, Consumer<String> listener) {
        String test = session.runningClass();
        ResolvedJavaType resolved = Vm.type(type);
        try {
            resolved.link();
        } catch (LinkageError e) {
            String reason = "its class cannot be linked: " + Problems.describe(e);
            session.omit(test, Omission.METHOD, reason, Vm.methodsWithCode(resolved).size());
            return;
        }
        session.inTurn(
                round -> {
                    round.hasNews = true;
                    round.names.searchIn(type.getClassLoader());
                    recorder.send(round, Events.prepare(test, type));
                });
        for (ResolvedJavaMethod method : Vm.methodsWithCode(resolved)) {
            listener.accept(method.getName());
            session.inTurn(round -> explore(round, round.subject(test, method)));
        }
    }

    private void explore(Round round, Subject subject) {
        subject.isExplored = true;
        madeUpCalls.add(round, subject, true);
        if (!subject.hasCases) {
            compile(subject.test, subject.method);
        }
    }

    /** Compiles a method that has no case. */
    void compile(String test, ResolvedJavaMethod method) {
        session.inTurn(
                round -> {
                    for (Compilation compilation : jit.compileUncalled(method, round.receivers)) {
                        compilations.send(
                                round,
                                new Uncalled(
                                        test, method, Uncalled.Maker.AGENT, () -> compilation));
                    }
                });
    }
}
