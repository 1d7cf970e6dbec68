package graalreplay.agent.graph;

import graalreplay.agent.vm.Vm;
import graalreplay.agent.wire.Json;
import graalreplay.agent.wire.Template;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import jdk.graal.compiler.graph.Edges;
import jdk.graal.compiler.graph.InputEdges;
import jdk.graal.compiler.graph.Node;
import jdk.graal.compiler.graph.NodeSourcePosition;
import jdk.graal.compiler.nodeinfo.InputType;
import jdk.graal.compiler.nodes.FixedNode;
import jdk.graal.compiler.nodes.GuardNode;
import jdk.graal.compiler.nodes.NodeView;
import jdk.graal.compiler.nodes.StructuredGraph;
import jdk.graal.compiler.nodes.ValueNode;
import jdk.vm.ci.meta.ResolvedJavaMethod;

/** Dumps a graph as it is now, without changing it. It knows no kind of node by name. */
public final class GraphDumper {
    private record Position(ResolvedJavaMethod method, int bci) {}

    private final StructuredGraph graph;
    private final Map<Position, StackTraceElement> sourceLines = new HashMap<>();

    /** A dumper for this graph, in whatever state it will be. */
    public GraphDumper(StructuredGraph graph) {
        this.graph = graph;
    }

    /** The graph's list of nodes. */
    public Template dump() {
        Json json = new Json();
        return json.array(liveNodes().values(), node -> write(node, json)).finish();
    }

    /** The fixed nodes, the guards and the values they use, by id. */
    SortedMap<Integer, Node> liveNodes() {
        Deque<Node> pending = new ArrayDeque<>();
        for (Node node : graph.getNodes()) {
            if (node instanceof FixedNode || node instanceof GuardNode) {
                pending.add(node);
            }
        }
        SortedMap<Integer, Node> live = new TreeMap<>();
        while (!pending.isEmpty()) {
            Node node = pending.remove();
            if (live.put(id(node), node) == null) {
                Edges inputs = node.getNodeClass().getInputEdges();
                for (int i = 0; i < inputs.getCount(); i++) {
                    for (Node input : targets(node, inputs, i)) {
                        if (input != null && input.isAlive()) {
                            pending.add(input);
                        }
                    }
                }
            }
        }
        return live;
    }

    private void write(Node node, Json json) {
        Class<?> kind = node.getClass();
        boolean ofCompiler = kind.getModule() == Node.class.getModule();
        json.open('{').key("id").number(id(node));
        json.key("kind").string(ofCompiler ? kind.getSimpleName() : kind.getName());
        if (node instanceof ValueNode value && Stamps.hasText(value.stamp(NodeView.DEFAULT))) {
            Stamps.write(value.stamp(NodeView.DEFAULT), json.key("stamp"));
        }
        writeEdges("in", node, node.getNodeClass().getInputEdges(), json);
        writeEdges("to", node, node.getNodeClass().getSuccessorEdges(), json);
        NodeData.write(node, json);
        writePosition(node.getNodeSourcePosition(), json);
        json.close('}');
    }

    private void writeEdges(String key, Node node, Edges edges, Json json) {
        List<String> written = new ArrayList<>();
        for (int i = 0; i < edges.getCount(); i++) {
            List<Node> targets = targets(node, edges, i);
            if (targets.isEmpty()) {
                continue;
            }
            if (written.isEmpty()) {
                json.key(key).open('{');
            }
            // A subclass may hide an edge of the same name.
            String name = edges.getName(i);
            if (written.contains(name)) {
                name = edges.getDeclaringClass(i).getSimpleName() + "." + name;
            }
            written.add(name);
            json.key(name);
            if (i < edges.getDirectCount()) {
                json.number(id(targets.getFirst()));
            } else {
                json.array(targets, to -> json.literal(to == null ? "null" : "" + id(to)));
            }
        }
        if (!written.isEmpty()) {
            json.close('}');
        }
    }

    private static List<Node> targets(Node node, Edges edges, int index) {
        if (edges instanceof InputEdges inputs) {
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

    /** Code inlined from the JDK is placed at its call, since the JDK's lines move by release. */
    private void writePosition(NodeSourcePosition innermost, Json json) {
        NodeSourcePosition position = innermost;
        while (position != null && position.getCaller() != null && !isUsers(position)) {
            position = position.getCaller();
        }
        if (position == null || position.getBCI() < 0) {
            return;
        }
        StackTraceElement line =
                sourceLines.computeIfAbsent(
                        new Position(position.getMethod(), position.getBCI()),
                        at -> at.method().asStackTraceElement(at.bci()));
        if (line.getFileName() != null && line.getLineNumber() > 0) {
            json.key("at").string(line.getFileName() + ":" + line.getLineNumber());
        }
    }

    private static boolean isUsers(NodeSourcePosition position) {
        return !Vm.isPlatform(Vm.mirror(position.getMethod().getDeclaringClass()));
    }

    /** Graal's id, except that the start changes places with node 0. */
    @SuppressWarnings("deprecation")
    private int id(Node node) {
        if (node == graph.start()) {
            return 0;
        }
        return node.getId() == 0 ? graph.start().getId() : node.getId();
    }
}
