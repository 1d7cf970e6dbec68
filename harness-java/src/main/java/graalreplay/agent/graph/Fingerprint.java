package graalreplay.agent.graph;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import jdk.graal.compiler.core.common.Fields;
import jdk.graal.compiler.graph.Edges;
import jdk.graal.compiler.graph.Node;
import jdk.graal.compiler.nodes.StructuredGraph;

/**
 * A shallow copy of all that a node holds. Graal announces no change of a stamp or a datum, and
 * comparing these is many times cheaper than spelling the node again.
 */
final class Fingerprint {
    private static final Object END_OF_LIST = new Object();

    private final List<Object> parts = new ArrayList<>();
    private int next;
    private boolean differs;

    /** Copies the node, and says whether it differs from the last copy. */
    boolean update(Node node) {
        next = 0;
        differs = false;
        note(node, node.getNodeClass().getInputEdges());
        note(node, node.getNodeClass().getSuccessorEdges());
        Fields data = node.getNodeClass().getData();
        for (int i = 0; i < data.getCount(); i++) {
            noteDatum(data.get(node, i));
        }
        if (next < parts.size()) {
            parts.subList(next, parts.size()).clear();
            differs = true;
        }
        return differs;
    }

    /** Makes the next update differ. */
    void forget() {
        parts.clear();
    }

    private void note(Node node, Edges edges) {
        long[] offsets = edges.getOffsets();
        for (int i = 0; i < edges.getCount(); i++) {
            if (i < edges.getDirectCount()) {
                note(Edges.getNode(node, offsets, i));
            } else {
                noteDatum(Edges.getNodeList(node, offsets, i));
            }
        }
    }

    private void noteDatum(Object datum) {
        switch (datum) {
            case Collection<?> items -> noteAll(items);
            case Object[] items -> noteAll(Arrays.asList(items));
            case int[] items -> noteAll(Arrays.stream(items).boxed().toList());
            // The operation of a vector's node is a graph that phases change in place.
            case StructuredGraph _ -> differs = true;
            case long[] items -> noteAll(Arrays.stream(items).boxed().toList());
            case null, default -> note(datum);
        }
    }

    private void noteAll(Collection<?> items) {
        for (Object item : items) {
            note(item);
        }
        note(END_OF_LIST);
    }

    private void note(Object part) {
        if (next == parts.size()) {
            parts.add(part);
            differs = true;
        } else if (!isSame(parts.get(next), part)) {
            parts.set(next, part);
            differs = true;
        }
        next++;
    }

    private static boolean isSame(Object old, Object part) {
        return old == part
                || (part instanceof Number || part instanceof Character) && part.equals(old);
    }
}
