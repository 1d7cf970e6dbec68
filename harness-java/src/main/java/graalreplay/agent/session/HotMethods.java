package graalreplay.agent.session;

import graalreplay.agent.graph.Compilation;
import graalreplay.agent.graph.LoopEntries;
import graalreplay.agent.vm.Counters;
import graalreplay.agent.vm.Vm;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import jdk.graal.compiler.bytecode.BytecodeStream;
import jdk.graal.compiler.bytecode.Bytecodes;
import jdk.vm.ci.meta.ProfilingInfo;
import jdk.vm.ci.meta.ResolvedJavaMethod;
import jdk.vm.ci.runtime.JVMCICompiler;

/**
 * Finds the application's methods that were hot, and that the JIT has not compiled on their own.
 */
final class HotMethods {
    /** A method, with the loop at which it is entered, if any. */
    record Entry(ResolvedJavaMethod method, int bci) {}

    private record Candidate(Entry entry, long heat) {}

    // A fifth of what HotSpot's last tier asks for, which is when it calls a profile mature.
    private static final int CALLS = 1000;
    private static final int ROUNDS = 8000;

    /** A method that starts less often than this is hot only by its loops. */
    private static final int FEW_CALLS = 100;

    /** A method of no more bytes than this only reads a field or passes a constant on. */
    private static final int TRIVIAL_SIZE = 5;

    private final Set<Entry> compiled = ConcurrentHashMap.newKeySet();
    private final Set<ResolvedJavaMethod> inlined = ConcurrentHashMap.newKeySet();

    void noteCompiled(ResolvedJavaMethod method, Compilation compilation) {
        compiled.add(new Entry(method, compilation.entryBci()));
        compilation.inlined().stream().filter(other -> !other.equals(method)).forEach(inlined::add);
    }

    boolean isCompiled(Entry entry) {
        return compiled.contains(entry);
    }

    /** Those of these classes, the hottest first. */
    List<Entry> leftIn(List<Class<?>> classes) throws Throwable {
        List<Candidate> found = new ArrayList<>();
        for (Class<?> type : classes) {
            if (Vm.type(type).isLinked()) {
                for (ResolvedJavaMethod method : Vm.methodsWithCode(Vm.type(type))) {
                    add(method, found);
                }
            }
        }
        found.sort(Comparator.comparingLong(candidate -> -candidate.heat));
        return found.stream().map(Candidate::entry).filter(entry -> !isCompiled(entry)).toList();
    }

    private void add(ResolvedJavaMethod method, List<Candidate> found) throws Throwable {
        if (method.getCodeSize() <= TRIVIAL_SIZE) {
            return;
        }
        Counters counters = Counters.of(method);
        if (counters.calls() == 0) {
            return;
        }
        ProfilingInfo profile = method.getProfilingInfo(true, true);
        long heat = counters.calls() + counters.rounds();
        for (var code = new BytecodeStream(method.getCode());
                code.currentBC() != Bytecodes.END;
                code.next()) {
            heat = Math.max(heat, profile.getExecutionCount(code.currentBCI()));
        }
        boolean isHot =
                profile.isMature() || counters.calls() >= CALLS || counters.rounds() >= ROUNDS;
        if (inlined.contains(method) || isHot && counters.calls() >= FEW_CALLS) {
            found.add(new Candidate(new Entry(method, JVMCICompiler.INVOCATION_ENTRY_BCI), heat));
        } else if (isHot) {
            for (int bci : LoopEntries.of(method)) {
                found.add(new Candidate(new Entry(method, bci), heat));
            }
        }
    }
}
