package graalreplay.agent.session;

import graalreplay.agent.graph.Compilation;
import graalreplay.agent.graph.Compiler;
import graalreplay.agent.graph.HotCode;
import graalreplay.agent.graph.LoopEntries;
import graalreplay.agent.graph.Receivers;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import jdk.graal.compiler.nodes.graphbuilderconf.GraphBuilderConfiguration.Plugins;
import jdk.vm.ci.meta.ResolvedJavaMethod;

/** Decides when the agent compiles a recorded method, and which compilations a call gets. */
final class Jit {
    /** After so many, a method keeps its type profile and is compiled without assumptions. */
    private static final int MAX_HOT_COMPILATIONS = 4;

    private final Consumer<Plugins> disguise;
    private final Settings settings;
    private Compiler compiler;

    Jit(Consumer<Plugins> disguise, Settings settings) {
        this.disguise = disguise;
        this.settings = settings;
    }

    /** Starts Graal if need be. */
    synchronized Compiler compiler() {
        if (compiler == null) {
            compiler = new Compiler(disguise);
        }
        return compiler;
    }

    /** Drops the graphs that were parsed so far. */
    synchronized void forget() {
        compiler = null;
    }

    /** The compilations for a call that has ended, the one with the plain stage names first. */
    List<Compilation> compilations(Call call, boolean threw) {
        if (!settings.watchesPhases()) {
            return List.of(cold(call.subject));
        }
        HotCode hot = hotCode(call);
        // Hot code leaves most exceptions to the JVM's interpreter, so their paths go unchecked.
        return threw || hot.catches()
                ? List.of(hot.compilation(), cold(call.subject))
                : List.of(hot.compilation());
    }

    /**
     * Those for entry at the method's loops, made anew whenever the assumptions may have changed.
     */
    List<Compilation> loopCompilations(Call call) {
        Subject subject = call.subject;
        if (!settings.osr() || LoopEntries.of(subject.method).isEmpty()) {
            return List.of();
        }
        HotCode hot = hotCode(call);
        if (subject.loopsCompiledWith != hot) {
            subject.loopsCompiledWith = hot;
            subject.loopCompilations =
                    compileLoops(
                            subject.method,
                            call.round.receivers,
                            subject.hotCompilations < MAX_HOT_COMPILATIONS);
        }
        return subject.loopCompilations;
    }

    /** The compilations of a method that has no call. */
    List<Compilation> compileUncalled(ResolvedJavaMethod method, Receivers receivers) {
        HotCode hot = compiler().compileHot(method, receivers, true, settings.detail());
        List<Compilation> all = new ArrayList<>(List.of(hot.compilation()));
        if (hot.catches()) {
            all.add(compiler().compileCold(method, settings.detail()));
        }
        if (settings.osr()) {
            all.addAll(compileLoops(method, receivers, true));
        }
        return all;
    }

    private List<Compilation> compileLoops(
            ResolvedJavaMethod method, Receivers receivers, boolean assume) {
        return LoopEntries.of(method).stream()
                .filter(bci -> compiler().loopEntry(method, bci) != null)
                .map(bci -> compiler().optimize(method, bci, receivers, assume, settings.detail()))
                .toList();
    }

    /** Like the JVM, this compiles again when an assumption breaks or a new receiver turns up. */
    HotCode hotCode(Call call) {
        Subject subject = call.subject;
        if (call.hotCode == null) {
            if (needsHotCode(subject)) {
                boolean assume = ++subject.hotCompilations < MAX_HOT_COMPILATIONS;
                subject.hotCode =
                        compiler()
                                .compileHot(
                                        subject.method,
                                        call.round.receivers,
                                        assume,
                                        settings.detail());
            }
            call.hotCode = subject.hotCode;
        }
        return call.hotCode;
    }

    private static boolean needsHotCode(Subject subject) {
        return subject.hotCode == null
                || !subject.hotCode.holds()
                || subject.hotCompilations < MAX_HOT_COMPILATIONS
                        && subject.hotCode.hasStaleProfile();
    }

    private Compilation cold(Subject subject) {
        if (subject.coldCompilation == null) {
            subject.coldCompilation = compiler().compileCold(subject.method, settings.detail());
        }
        return subject.coldCompilation;
    }
}
