package graalreplay.agent.graph;

import graalreplay.agent.wire.Template;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import jdk.graal.compiler.graph.Node;
import jdk.graal.compiler.nodes.StructuredGraph;

/** Tells how a graph has changed. A node keeps its id, even when Graal renumbers the graph. */
final class GraphTracker {
    /** The nodes that are new or different, and the ids of those that are gone. */
    record Change(List<Template> nodes, List<Integer> removed) {
        static final Change NONE = new Change(List.of(), List.of());

        boolean isEmpty() {
            return nodes.isEmpty() && removed.isEmpty();
        }
    }

    private static final class Tracked {
        final Node node;
        final int id;
        final Fingerprint fingerprint = new Fingerprint();

        /** Null unless the node is in the latest graph. */
        Template text;

        Tracked(Node node, int id) {
            this.node = node;
            this.id = id;
        }
    }

    private static final LiveNodes LIVE = LiveNodes.WITH_STATES;

    private final StructuredGraph graph;
    private final GraphDumper dumper;
    private final Map<Node, Tracked> tracked = new IdentityHashMap<>();
    private final BitSet takenIds = new BitSet();
    private final int compressions;
    private List<Tracked> latest = List.of();

    GraphTracker(StructuredGraph graph, NodeMakers makers) {
        this.graph = graph;
        compressions = graph.getCompressions();
        dumper = new GraphDumper(LIVE, node -> track(node).id, makers);
    }

    /** The number of nodes in the latest graph. */
    int size() {
        return latest.size();
    }

    /** The id that the dump has for a node of the graph. */
    int id(Node node) {
        return track(node).id;
    }

    /** Notes that the phase which splits vectors into chunks has begun. */
    void noteChunking() {
        dumper.noteChunking();
        latest.forEach(known -> known.fingerprint.forget());
    }

    /** The change since the last call; the first gives the whole graph. */
    Change advance() {
        BitSet live = LIVE.of(graph);
        List<Integer> removed = new ArrayList<>();
        for (Tracked old : latest) {
            if (!old.node.isAlive() || !live.get(LiveNodes.id(old.node))) {
                removed.add(old.id);
                old.text = null;
            }
        }
        latest = new ArrayList<>(live.cardinality());
        for (int id = live.nextSetBit(0); id >= 0; id = live.nextSetBit(id + 1)) {
            latest.add(track(graph.getNode(id)));
        }
        List<Template> nodes = new ArrayList<>();
        for (Tracked now : latest) {
            // The start also has the data of the whole graph.
            if (now.fingerprint.update(now.node) || now.text == null || now.node == graph.start()) {
                Template text = dumper.dump(now.node);
                if (!text.equals(now.text)) {
                    nodes.add(text);
                    now.text = text;
                }
            }
        }
        return new Change(nodes, removed);
    }

    private Tracked track(Node node) {
        Tracked known = tracked.get(node);
        if (known == null) {
            int id = node.isAlive() ? GraphDumper.startFirst(graph, node) : -1;
            // Lowering gives a graph for OSR a new start, which takes over the id of the old.
            if (node != graph.start()
                    && (id < 0 || graph.getCompressions() != compressions || takenIds.get(id))) {
                id = takenIds.length();
            }
            takenIds.set(id);
            known = new Tracked(node, id);
            tracked.put(node, known);
        }
        return known;
    }
}
