package graalreplay.agent.graph;

import graalreplay.agent.vm.Vm;
import jdk.graal.compiler.nodes.StructuredGraph;
import jdk.vm.ci.code.InstalledCode;
import jdk.vm.ci.meta.ResolvedJavaMethod;

/** A method compiled as if it were hot: its stages, its machine code, and what both rely on. */
public final class HotCode {
    /** Installs the machine code once more, without its assumptions. */
    interface Installation {
        InstalledCode install() throws Throwable;
    }

    private final Compilation compilation;
    private final InstalledCode code;
    private final Installation installAgain;
    private final GuessedProfiles profiles;
    private final boolean assumes;
    private final boolean catches;
    private InstalledCode enterable;

    /** The code is null if the compiler gave up, and the graph if it never began. */
    HotCode(
            Compilation compilation,
            InstalledCode code,
            Installation installAgain,
            StructuredGraph graph,
            GuessedProfiles profiles) {
        this.compilation = compilation;
        this.code = code;
        this.installAgain = installAgain;
        enterable = code;
        this.profiles = profiles;
        boolean hasGraph = graph != null;
        assumes = hasGraph && graph.getAssumptions() != null && !graph.getAssumptions().isEmpty();
        catches =
                hasGraph
                        && (hasHandlers(graph.method())
                                || graph.getMethods().stream().anyMatch(HotCode::isUsersCatcher));
    }

    /** The stages. */
    public Compilation compilation() {
        return compilation;
    }

    /** Whether the compiler got as far as machine code. */
    public boolean hasCode() {
        return code != null;
    }

    /**
     * The machine code, for a call that began while it {@link #holds held}, even if it no longer
     * does.
     */
    public InstalledCode enterableCode() throws Throwable {
        if (!enterable.isValid()) {
            enterable = installAgain.install();
        }
        return enterable;
    }

    /** Whether no class loaded since breaks an assumption. Only the VM can tell, of its code. */
    public boolean holds() {
        return code == null ? !assumes : code.isValid();
    }

    /** Whether a call in it has since met a class of receiver that its profile lacks. */
    public boolean hasStaleProfile() {
        return profiles.areStale();
    }

    /** Whether the method, or one of the user's that is inlined into it, handles exceptions. */
    public boolean catches() {
        return catches;
    }

    private static boolean isUsersCatcher(ResolvedJavaMethod method) {
        return !Vm.isPlatform(Vm.mirror(method.getDeclaringClass())) && hasHandlers(method);
    }

    private static boolean hasHandlers(ResolvedJavaMethod method) {
        return method.getExceptionHandlers().length > 0;
    }
}
