package graalreplay.agent.graph;

import graalreplay.agent.wire.Json;
import java.util.List;
import jdk.vm.ci.meta.ResolvedJavaMethod;
import jdk.vm.ci.runtime.JVMCICompiler;

/** The stages of one run of the compiler. Two runs are never equal. */
public final class Compilation {
    private final List<Stage> stages;
    private final boolean bound;
    private final int entryBci;
    private final List<ResolvedJavaMethod> inlined;

    Compilation(List<Stage> stages, boolean bound) {
        this(stages, bound, JVMCICompiler.INVOCATION_ENTRY_BCI, List.of());
    }

    Compilation(List<Stage> stages, boolean bound, int entryBci, List<ResolvedJavaMethod> inlined) {
        this.stages = List.copyOf(stages);
        this.bound = bound;
        this.entryBci = entryBci;
        this.inlined = List.copyOf(inlined);
    }

    /** A compilation of which nothing could be dumped. */
    public static Compilation missing(String reason) {
        return new Compilation(List.of(new Stage.Missing(Stage.PARSED, reason)), false);
    }

    /** Whether the method's arguments were replaced by constants. */
    public boolean bound() {
        return bound;
    }

    /** Whether its code is entered at a loop, by on-stack replacement. */
    public boolean isOsr() {
        return entryBci != JVMCICompiler.INVOCATION_ENTRY_BCI;
    }

    /** The bytecode at which that is. */
    public int entryBci() {
        return entryBci;
    }

    /** The methods whose code the compiler has read. */
    public List<ResolvedJavaMethod> inlined() {
        return inlined;
    }

    /** Writes the list of stages. */
    public void writeStages(Json json) {
        json.array(stages, stage -> stage.write(json));
    }
}
