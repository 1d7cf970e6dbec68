package graalreplay.agent.graph;

import graalreplay.agent.vm.Vm;
import graalreplay.agent.wire.Json;
import graalreplay.agent.wire.Template;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToIntFunction;
import jdk.graal.compiler.graph.Edges;
import jdk.graal.compiler.graph.Node;
import jdk.graal.compiler.graph.NodeSourcePosition;
import jdk.graal.compiler.nodes.NodeView;
import jdk.graal.compiler.nodes.StructuredGraph;
import jdk.graal.compiler.nodes.ValueNode;
import jdk.vm.ci.meta.ResolvedJavaMethod;

/** Spells nodes as they are now, without changing them. It knows no kind of node by name. */
final class GraphDumper {
    private record Position(ResolvedJavaMethod method, int bci) {}

    private final LiveNodes live;
    private final ToIntFunction<Node> ids;
    private final NodeMakers makers;
    private final Map<Position, SourceLine> sourceLines = new HashMap<>();
    private boolean isChunked;

    GraphDumper(LiveNodes live, ToIntFunction<Node> ids, NodeMakers makers) {
        this.makers = makers;
        this.live = live;
        this.ids = ids;
    }

    /** The list of nodes of a {@code bytecode} graph. */
    static Template dumpWithoutStates(StructuredGraph graph) {
        var dumper =
                new GraphDumper(
                        LiveNodes.WITHOUT_STATES,
                        node -> startFirst(graph, node),
                        new NodeMakers());
        List<Node> nodes =
                dumper.live.of(graph).stream()
                        .mapToObj(graph::getNode)
                        .sorted(Comparator.comparingInt(dumper.ids))
                        .toList();
        Json json = new Json();
        return json.array(nodes, node -> dumper.write(node, json)).finish();
    }

    /** Graal's id, except that the start changes places with node 0. */
    static int startFirst(StructuredGraph graph, Node node) {
        if (node == graph.start()) {
            return 0;
        }
        return LiveNodes.id(LiveNodes.id(node) == 0 ? graph.start() : node);
    }

    /** From here on, a vector is one chunk of a loop's elements. Nothing in the graph says so. */
    void noteChunking() {
        isChunked = true;
    }

    Template dump(Node node) {
        Json json = new Json();
        write(node, json);
        return json.finish();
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
        List<SourceLine> lines = sourceLines(node.getNodeSourcePosition());
        Map<String, Runnable> more = new HashMap<>();
        if (lines.size() > 1) {
            more.put("inlined", () -> SourceLine.writeAll(lines, json));
        }
        if (!makers.of(node).isEmpty()) {
            more.put("madeBy", () -> SourceLine.writeAll(makers.of(node), json));
        }
        if (isChunked && Vectors.isUnsized(node)) {
            more.put("chunked", () -> json.bool(true));
        }
        NodeData.write(node, more, json);
        if (!lines.isEmpty()) {
            json.key("at").string(lines.getFirst().file() + ":" + lines.getFirst().line());
        }
        json.close('}');
    }

    private void writeEdges(String key, Node node, Edges edges, Json json) {
        List<String> written = new ArrayList<>();
        for (int i = 0; i < edges.getCount(); i++) {
            List<Node> targets = live.targets(node, edges, i);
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

    /**
     * A node's line, and those of the calls that it was inlined through. Code inlined from the JDK
     * is left out, since the JDK's lines move by release.
     */
    private List<SourceLine> sourceLines(NodeSourcePosition innermost) {
        List<SourceLine> lines = new ArrayList<>();
        for (var position = innermost; position != null; position = position.getCaller()) {
            if (position.getCaller() != null && !isUsers(position)) {
                continue;
            }
            SourceLine line = position.getBCI() < 0 ? null : sourceLine(position);
            if (line != null && line.isKnown()) {
                lines.add(line);
            } else if (lines.isEmpty()) {
                // A caller's line would pass for the node's own.
                break;
            }
        }
        return lines;
    }

    private SourceLine sourceLine(NodeSourcePosition position) {
        return sourceLines.computeIfAbsent(
                new Position(position.getMethod(), position.getBCI()),
                at -> SourceLine.of(at.method().asStackTraceElement(at.bci())));
    }

    private static boolean isUsers(NodeSourcePosition position) {
        return !Vm.isPlatform(Vm.mirror(position.getMethod().getDeclaringClass()));
    }

    private int id(Node node) {
        return ids.applyAsInt(node);
    }
}
