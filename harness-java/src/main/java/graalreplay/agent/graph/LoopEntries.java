package graalreplay.agent.graph;

import graalreplay.agent.wire.Json;
import graalreplay.agent.wire.Template;
import java.util.List;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import jdk.graal.compiler.bytecode.BytecodeStream;
import jdk.graal.compiler.bytecode.Bytecodes;
import jdk.graal.compiler.core.common.type.AbstractObjectStamp;
import jdk.graal.compiler.core.common.type.IntegerStamp;
import jdk.graal.compiler.core.common.type.Stamp;
import jdk.graal.compiler.graph.Node;
import jdk.graal.compiler.nodes.FrameState;
import jdk.graal.compiler.nodes.LoopBeginNode;
import jdk.graal.compiler.nodes.NodeView;
import jdk.graal.compiler.nodes.StructuredGraph;
import jdk.graal.compiler.nodes.ValueNode;
import jdk.graal.compiler.nodes.ValuePhiNode;
import jdk.graal.compiler.nodes.ValueProxyNode;
import jdk.graal.compiler.nodes.util.GraphUtil;
import jdk.vm.ci.meta.JavaKind;
import jdk.vm.ci.meta.ResolvedJavaMethod;

/** The places at which the JVM's interpreter may hand a running method over to compiled code. */
public final class LoopEntries {
    private static final int INFERENCE_PASSES = 3;

    private LoopEntries() {}

    /** The targets of the method's backward branches, in order. HotSpot counts no switch as one. */
    public static List<Integer> of(ResolvedJavaMethod method) {
        SortedSet<Integer> targets = new TreeSet<>();
        if (method.getCode() != null) {
            var code = new BytecodeStream(method.getCode());
            for (; code.currentBC() != Bytecodes.END; code.next()) {
                int opcode = code.currentBC();
                boolean isJump =
                        Bytecodes.isBranch(opcode)
                                && opcode != Bytecodes.JSR
                                && opcode != Bytecodes.JSR_W;
                if (isJump && code.readBranchDest() <= code.currentBCI()) {
                    targets.add(code.readBranchDest());
                }
            }
        }
        return List.copyOf(targets);
    }

    /**
     * Describes the frame at the loop, from a graph of the whole method. Graal's own phase for OSR
     * has no part in it. Null if no frame gets there, or if it has operands on its stack, with
     * which the JVM never enters.
     */
    static Template describe(StructuredGraph whole, int bci) {
        // The parser leaves a loop's phis without a type, and so the elements that are loaded
        // through them.
        for (int pass = 0; pass < INFERENCE_PASSES; pass++) {
            for (ValueNode value : whole.getNodes().filter(ValueNode.class)) {
                if (value instanceof ValuePhiNode phi) {
                    phi.setStamp(stampOfSources(phi));
                } else {
                    value.inferStamp();
                }
            }
        }
        for (LoopBeginNode loop : whole.getNodes(LoopBeginNode.TYPE)) {
            FrameState state = loop.stateAfter();
            if (state != null
                    && state.bci == bci
                    && state.stackSize() == 0
                    && state.outerFrameState() == null) {
                return describe(state, of(whole.method()).indexOf(bci) + 1);
            }
        }
        return null;
    }

    /** What holds of all the values that flow into a phi, by way of other phis too. */
    private static Stamp stampOfSources(ValuePhiNode phi) {
        Stamp stamp = phi.stamp(NodeView.DEFAULT).empty();
        var pending = phi.graph().createNodeFlood();
        pending.add(phi);
        for (Node node : pending) {
            switch (node) {
                case ValuePhiNode other -> pending.addAll(other.values());
                case ValueProxyNode proxy -> pending.add(proxy.value());
                default -> stamp = stamp.meet(((ValueNode) node).stamp(NodeView.DEFAULT));
            }
        }
        return stamp;
    }

    private static Template describe(FrameState state, int number) {
        List<ValueNode> locals =
                IntStream.range(0, state.localsSize()).mapToObj(state::localAt).toList();
        Json json = Json.object().key("bci").number(state.bci).key("number").number(number);
        json.key("locals").array(locals, local -> writeType(local, json));
        json.key("locks").open('[');
        for (int i = 0; i < state.locksSize(); i++) {
            ValueNode object = GraphUtil.unproxify(state.lockAt(i));
            writeType(state.lockAt(i), json.open('{').key("type"));
            json.key("locals").open('[');
            for (int local = 0; local < locals.size(); local++) {
                if (locals.get(local) != null && GraphUtil.unproxify(locals.get(local)) == object) {
                    json.number(local);
                }
            }
            json.close(']').close('}');
        }
        return json.close(']').close('}').finish();
    }

    /** A dead local has no type. */
    private static void writeType(ValueNode value, Json json) {
        switch (value == null ? null : value.stamp(NodeView.DEFAULT)) {
            case null -> json.literal("null");
            case AbstractObjectStamp object when object.alwaysNull() -> json.string("null");
            case AbstractObjectStamp object when object.type() == null -> json.type(Object.class);
            case AbstractObjectStamp object -> json.type(object.type());
            case IntegerStamp integer when integer.getBits() == Integer.SIZE ->
                    json.string(narrowest(integer).getJavaName());
            default -> json.string(value.getStackKind().getJavaName());
        }
    }

    /**
     * The bytecodes may pass a small value on as a boolean or a byte, which any int would not be.
     */
    private static JavaKind narrowest(IntegerStamp stamp) {
        return Stream.of(JavaKind.Boolean, JavaKind.Byte, JavaKind.Char, JavaKind.Short)
                .filter(
                        kind ->
                                kind.getMinValue() <= stamp.lowerBound()
                                        && stamp.upperBound() <= kind.getMaxValue())
                .findFirst()
                .orElse(JavaKind.Int);
    }
}
