package graalreplay.agent.graph;

import graalreplay.agent.vm.JvmFlags;
import graalreplay.agent.wire.Json;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import jdk.graal.compiler.core.common.GraalOptions;
import jdk.graal.compiler.core.common.memory.BarrierType;
import jdk.graal.compiler.core.common.type.AbstractObjectStamp;
import jdk.graal.compiler.nodes.GraphState.StageFlag;
import jdk.graal.compiler.nodes.NodeView;
import jdk.graal.compiler.nodes.StateSplit;
import jdk.graal.compiler.nodes.StructuredGraph;
import jdk.graal.compiler.nodes.ValueNode;
import jdk.graal.compiler.nodes.memory.FixedAccessNode;
import jdk.graal.compiler.nodes.memory.MemoryAccess;
import jdk.vm.ci.meta.Assumptions.Assumption;
import jdk.vm.ci.meta.Assumptions.ConcreteMethod;
import jdk.vm.ci.meta.Assumptions.ConcreteSubtype;
import jdk.vm.ci.meta.Assumptions.LeafType;
import jdk.vm.ci.meta.Assumptions.NoFinalizableSubclass;
import jdk.vm.ci.meta.ResolvedJavaType;

/**
 * What holds of a whole graph, as data of its start node. A datum is left out where it says nothing
 * about the graph, since each change of one gives a stage.
 */
final class GraphData {
    private static final String COLLECTOR = JvmFlags.collector();

    /** The 25.4 line has a second stage, in the low tier, which adds no card mark. */
    private static final StageFlag BARRIERS_ADDED =
            StageFlag.valueOf(
                    Arrays.stream(StageFlag.values())
                                    .anyMatch(flag -> flag.name().equals("BARRIER_ADDITION"))
                            ? "BARRIER_ADDITION"
                            : "MID_TIER_BARRIER_ADDITION");

    private GraphData() {}

    /** For each datum, what writes its value. */
    static Map<String, Runnable> of(StructuredGraph graph, Json json) {
        Map<String, Runnable> data = new TreeMap<>();
        List<Assumption> assumptions = aboutClasses(graph);
        if (!assumptions.isEmpty()) {
            data.put("assumptions", () -> json.array(assumptions, one -> write(one, json)));
        }
        if (mayNeedBarriers(graph)) {
            data.put("collector", () -> json.string(COLLECTOR));
            if (graph.isAfterStage(BARRIERS_ADDED)) {
                data.put("barriersAdded", () -> json.bool(true));
            }
        }
        if (graph.hasLoops()
                && graph.isAfterStage(StageFlag.SAFEPOINTS_INSERTION)
                && GraalOptions.GenLoopSafepoints.getValue(graph.getOptions())) {
            data.put("pollsAdded", () -> json.bool(true));
        }
        return data;
    }

    private static boolean mayNeedBarriers(StructuredGraph graph) {
        if (COLLECTOR.equals("Z")
                && graph.getNodes()
                        .filter(node -> node instanceof MemoryAccess && isObject(node))
                        .isNotEmpty()) {
            return true;
        }
        for (FixedAccessNode access : graph.getNodes(FixedAccessNode.TYPE)) {
            if (access.getBarrierType() != BarrierType.NONE
                    || access.inputs().filter(GraphData::isObject).isNotEmpty()
                            && access instanceof StateSplit) {
                return true;
            }
        }
        return false;
    }

    private static boolean isObject(Object node) {
        return node instanceof ValueNode value
                && value.stamp(NodeView.DEFAULT) instanceof AbstractObjectStamp;
    }

    /** Sorted, since Graal keeps them in a hash set. */
    private static List<Assumption> aboutClasses(StructuredGraph graph) {
        List<Assumption> found = new ArrayList<>();
        if (graph.getAssumptions() != null) {
            graph.getAssumptions().forEach(found::add);
        }
        found.removeIf(assumption -> contextOf(assumption) == null);
        found.sort(Comparator.comparing(Assumption::toString));
        return found;
    }

    private static ResolvedJavaType contextOf(Assumption assumption) {
        return switch (assumption) {
            case LeafType leaf -> leaf.context;
            case ConcreteSubtype unique -> unique.context;
            case ConcreteMethod unique -> unique.context;
            case NoFinalizableSubclass none -> none.receiverType;
            default -> null;
        };
    }

    private static void write(Assumption assumption, Json json) {
        json.open('{').key("kind").string(assumption.getClass().getSimpleName());
        json.key("context").type(contextOf(assumption));
        if (assumption instanceof ConcreteSubtype unique) {
            json.key("subtype").type(unique.subtype);
        } else if (assumption instanceof ConcreteMethod unique) {
            json.key("method").method(unique.method).key("target").method(unique.impl);
        }
        json.close('}');
    }
}
