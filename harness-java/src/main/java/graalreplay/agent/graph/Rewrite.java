package graalreplay.agent.graph;

import graalreplay.agent.wire.Json;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SequencedMap;
import java.util.Set;
import jdk.graal.compiler.graph.Node;
import jdk.graal.compiler.nodes.NodeView;
import jdk.graal.compiler.nodes.ValueNode;

/** What a canonicalizer does with one node, and the lines of Graal that decide it. */
final class Rewrite {
    private static final int MAX_CONDITIONS = 6;

    private record Answer(SourceLine line, boolean value) {}

    final Node node;

    private final int id;
    private final int edgeModifications;
    private final Object stamp;
    private final List<Node> made = new ArrayList<>();
    private final Map<Node, SourceLine> returnedAt = new IdentityHashMap<>();

    /** The last answer of each method. */
    private final SequencedMap<String, Answer> answers = new LinkedHashMap<>();

    /** The node itself, unless {@code canonical} gave another or null. */
    private Node replacement;

    /** {@code id} is the node's in the dump. */
    Rewrite(Node node, int id) {
        this.node = node;
        this.id = id;
        replacement = node;
        edgeModifications = node.graph().getEdgeModificationCount();
        stamp = stampOf(node);
    }

    /** False if the graph has changed at most in the stamps or data of other nodes. */
    boolean hasTouchedGraph() {
        return !node.isAlive()
                || node.graph().getEdgeModificationCount() != edgeModifications
                || stampOf(node) != stamp;
    }

    void noteMade(Node fresh) {
        made.add(fresh);
    }

    /** Notes that a method has returned this truth value or node. */
    void noteReturn(Object value, SourceLine line) {
        if (value instanceof Boolean truth) {
            answers.putLast(line.owner() + "." + line.method(), new Answer(line, truth));
        } else if (value == null) {
            returnedAt.put(null, line);
        } else if (value instanceof Node result) {
            returnedAt.putIfAbsent(result, line);
        }
    }

    void noteReplacement(Node canonical) {
        replacement = canonical;
    }

    /** Writes the stage's {@code rewrite}. */
    void write(NodeMakers makers, Json json) {
        List<SourceLine> calls = calls(makers);
        Set<String> owners = new HashSet<>(Set.of(node.getClass().getName()));
        calls.forEach(call -> owners.add(call.owner()));
        List<Answer> asked =
                answers.values().stream().filter(a -> owners.contains(a.line.owner())).toList();
        json.open('{').key("node").number(id);
        SourceLine.writeAll(calls, json.key("by"));
        json.key("conditions").open('[');
        for (Answer answer :
                asked.subList(Math.max(0, asked.size() - MAX_CONDITIONS), asked.size())) {
            answer.line.write(json.open('['));
            json.bool(answer.value).close(']');
        }
        json.close(']').close('}');
    }

    /** The calls that made the replacement, or else the line that chose an old node for it. */
    private List<SourceLine> calls(NodeMakers makers) {
        if (replacement == node) {
            // Value numbering drops a new node that the graph has already.
            Node last = made.isEmpty() ? null : made.getLast();
            return makers.of(
                    made.reversed().stream().filter(Node::isAlive).findFirst().orElse(last));
        }
        if (made.stream().anyMatch(fresh -> fresh == replacement)) {
            return makers.of(replacement);
        }
        SourceLine line = returnedAt.get(replacement);
        return line == null ? List.of() : List.of(line);
    }

    private static Object stampOf(Node node) {
        return node instanceof ValueNode value ? value.stamp(NodeView.DEFAULT) : null;
    }
}
