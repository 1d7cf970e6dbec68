package graalreplay.agent.graph;

import graalreplay.agent.vm.Vm;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import jdk.graal.compiler.graph.Node;
import jdk.graal.compiler.graph.NodeSourcePosition;
import jdk.graal.compiler.nodes.GraphState.StageFlag;
import jdk.graal.compiler.nodes.StructuredGraph;
import jdk.vm.ci.meta.ResolvedJavaMethod;

/** Collects the methods whose code a compilation has taken in. */
final class InlinedMethods {
    private final Set<ResolvedJavaMethod> seen = new LinkedHashSet<>();

    /**
     * Graal records neither an accessor that the parser inlines nor a method that becomes an
     * intrinsic. Only the positions of their nodes tell, and a phase may drop those.
     */
    void lookAt(StructuredGraph graph) {
        if (!graph.isAfterStage(StageFlag.HIGH_TIER_LOWERING)) {
            for (Node node : graph.getNodes()) {
                NodeSourcePosition position = node.getNodeSourcePosition();
                if (position != null
                        && position.getCaller() != null
                        && position.getMethod().hasBytecodes()) {
                    seen.add(position.getMethod());
                }
            }
        }
    }

    /** Without Graal's own snippets. */
    List<ResolvedJavaMethod> in(StructuredGraph graph) {
        Set<ResolvedJavaMethod> all = new LinkedHashSet<>(graph.getMethods());
        seen.stream()
                .filter(
                        method ->
                                Vm.mirror(method.getDeclaringClass()).getModule()
                                        != Node.class.getModule())
                .forEach(all::add);
        return List.copyOf(all);
    }
}
