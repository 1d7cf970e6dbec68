package graalreplay.agent.graph;

import java.lang.StackWalker.StackFrame;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import jdk.graal.compiler.graph.Node;

/** For each node that a phase has made, the calls in Graal that led to it, the innermost first. */
final class NodeMakers {
    private static final int MAX_CALLS = 8;
    private static final StackWalker STACK = StackWalker.getInstance();

    private final Map<Node, List<SourceLine>> calls = new IdentityHashMap<>();

    /** Called within the node's constructor, or as it is cloned. */
    void note(Node node) {
        calls.put(node, STACK.walk(NodeMakers::telling));
    }

    /** Empty for a node of the parser. */
    List<SourceLine> of(Node node) {
        return calls.getOrDefault(node, List.of());
    }

    private static List<SourceLine> telling(Stream<StackFrame> frames) {
        return frames.filter(frame -> !isPlumbing(frame))
                .takeWhile(frame -> !isDispatch(frame))
                .limit(MAX_CALLS)
                .map(frame -> SourceLine.of(frame.toStackTraceElement()))
                .filter(SourceLine::isKnown)
                .toList();
    }

    /** Code that decides nothing about the node. */
    private static boolean isPlumbing(StackFrame frame) {
        String owner = frame.getClassName();
        return frame.getMethodName().equals("<init>") && owner.endsWith("Node")
                || owner.startsWith("graalreplay.")
                || owner.startsWith("java.")
                || owner.startsWith("jdk.graal.compiler.graph.")
                || owner.startsWith("jdk.graal.compiler.nodes.spi.Canonicalizable")
                || owner.endsWith("ConstantNode") && owner.startsWith("jdk.graal.compiler.nodes.");
    }

    /** The calls from here outwards are the same for every node. */
    private static boolean isDispatch(StackFrame frame) {
        String method = frame.getMethodName();
        return frame.getClassName().endsWith(".BasePhase")
                || method.equals("tryCanonicalize")
                || method.equals("processWorkSet");
    }
}
