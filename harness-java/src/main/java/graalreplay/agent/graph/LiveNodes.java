package graalreplay.agent.graph;

import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;
import jdk.graal.compiler.graph.Edges;
import jdk.graal.compiler.graph.InputEdges;
import jdk.graal.compiler.graph.Node;
import jdk.graal.compiler.nodeinfo.InputType;
import jdk.graal.compiler.nodes.AbstractMergeNode;
import jdk.graal.compiler.nodes.EndNode;
import jdk.graal.compiler.nodes.FixedNode;
import jdk.graal.compiler.nodes.GuardNode;
import jdk.graal.compiler.nodes.StructuredGraph;

/** Which nodes and edges of a graph are dumped. */
enum LiveNodes {
    /** For {@code bytecode} graphs, which never deoptimize and have no floating reads. */
    WITHOUT_STATES,
    /** For the stages of a compilation. */
    WITH_STATES;

    /** Graal's ids of the fixed nodes that control reaches, their guards, and all that they use. */
    BitSet of(StructuredGraph graph) {
        BitSet live = new BitSet();
        Deque<Node> pending = new ArrayDeque<>();
        Deque<Node> users = new ArrayDeque<>();
        visit(graph.start(), live, pending);
        while (!pending.isEmpty()) {
            Node node = pending.remove();
            users.add(node);
            for (Node successor : node.successors()) {
                visit(successor, live, pending);
            }
            if (node instanceof EndNode) {
                visit(node.usages().filter(AbstractMergeNode.class).first(), live, pending);
            }
        }
        for (GuardNode guard : graph.getNodes(GuardNode.TYPE)) {
            if (!(guard.getAnchor() instanceof FixedNode anchor)
                    || anchor.isAlive() && live.get(id(anchor))) {
                visit(guard, live, users);
            }
        }
        while (!users.isEmpty()) {
            Node node = users.remove();
            Edges inputs = node.getNodeClass().getInputEdges();
            for (int i = 0; i < inputs.getCount(); i++) {
                for (Node input : targets(node, inputs, i)) {
                    visit(input, live, users);
                }
            }
        }
        return live;
    }

    /** The nodes at the far end of an edge, if it is dumped. */
    List<Node> targets(Node node, Edges edges, int index) {
        if (this == WITHOUT_STATES && edges instanceof InputEdges inputs) {
            InputType type = inputs.getInputType(index);
            if (type == InputType.State || type == InputType.Memory) {
                return List.of();
            }
        }
        if (index < edges.getDirectCount()) {
            Node target = Edges.getNode(node, edges.getOffsets(), index);
            return target == null ? List.of() : List.of(target);
        }
        List<Node> targets = Edges.getNodeList(node, edges.getOffsets(), index);
        return targets == null ? List.of() : targets;
    }

    /** Graal's id, which is negative for a node that is not in the graph. */
    @SuppressWarnings("deprecation")
    static int id(Node node) {
        return node.getId();
    }

    private static void visit(Node node, BitSet live, Deque<Node> pending) {
        if (node != null && node.isAlive() && !live.get(id(node))) {
            live.set(id(node));
            pending.add(node);
        }
    }
}
