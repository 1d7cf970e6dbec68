package graalreplay.agent.graph;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import jdk.graal.compiler.graph.NodeSourcePosition;
import jdk.graal.compiler.nodes.StructuredGraph;
import jdk.graal.compiler.nodes.java.LoadFieldNode;
import jdk.vm.ci.meta.ResolvedJavaMethod;

/** Collects the methods whose code a compilation has taken in. */
final class InlinedMethods {
    /** {@code aload_0}, {@code getfield} and a return. */
    private static final int ACCESSOR_SIZE = 5;

    private final Set<ResolvedJavaMethod> accessors = new LinkedHashSet<>();

    /**
     * The parser inlines an accessor without recording it. Only its load's position tells, and a
     * phase may drop that load.
     */
    void lookAt(StructuredGraph graph) {
        for (LoadFieldNode load : graph.getNodes().filter(LoadFieldNode.class)) {
            NodeSourcePosition position = load.getNodeSourcePosition();
            if (position != null
                    && position.getCaller() != null
                    && position.getMethod().getCodeSize() == ACCESSOR_SIZE) {
                accessors.add(position.getMethod());
            }
        }
    }

    List<ResolvedJavaMethod> in(StructuredGraph graph) {
        Set<ResolvedJavaMethod> all = new LinkedHashSet<>(graph.getMethods());
        all.addAll(accessors);
        return List.copyOf(all);
    }
}
