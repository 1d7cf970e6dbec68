package jdk.graal.compiler.nodes.calc;

import jdk.graal.compiler.core.common.type.IntegerStamp;
import jdk.graal.compiler.graph.Node;
import jdk.graal.compiler.graph.NodeClass;
import jdk.graal.compiler.nodeinfo.NodeCycles;
import jdk.graal.compiler.nodeinfo.NodeInfo;
import jdk.graal.compiler.nodeinfo.NodeSize;
import jdk.graal.compiler.nodes.ConstantNode;
import jdk.graal.compiler.nodes.LogicNode;
import jdk.graal.compiler.nodes.NodeView;
import jdk.graal.compiler.nodes.ValueNode;
import jdk.graal.compiler.nodes.spi.Canonicalizable;
import jdk.graal.compiler.nodes.spi.CanonicalizerTool;
import jdk.graal.compiler.nodes.spi.Lowerable;
import jdk.graal.compiler.nodes.spi.LoweringTool;
import jdk.vm.ci.meta.ConstantReflectionProvider;
import jdk.vm.ci.meta.JavaKind;

/** A user's node for the order of two integers: -1, 0 or 1. One of its folds is wrong. */
@NodeInfo(cycles = NodeCycles.CYCLES_2, size = NodeSize.SIZE_2)
public final class OrderNode extends FloatingNode implements Canonicalizable, Lowerable {
    public static final NodeClass<OrderNode> TYPE = NodeClass.create(OrderNode.class);

    @Input ValueNode left;
    @Input ValueNode right;
    private final boolean unsigned;

    private OrderNode(ValueNode left, ValueNode right, boolean unsigned) {
        super(TYPE, IntegerStamp.create(32, -1, 1));
        this.left = left;
        this.right = right;
        this.unsigned = unsigned;
    }

    /** Takes the place of {@code IntegerNormalizeCompareNode.create}. */
    public static ValueNode create(
            ValueNode x,
            ValueNode y,
            boolean unsigned,
            JavaKind kind,
            ConstantReflectionProvider constants) {
        return new OrderNode(x, y, unsigned);
    }

    @Override
    public Node canonical(CanonicalizerTool tool) {
        // Wrong: nothing is above the greatest value, but that itself is not below it.
        if (unsigned && right.isJavaConstant() && right.asJavaConstant().asLong() == -1) {
            return ConstantNode.forInt(-1);
        }
        return this;
    }

    @Override
    public void lower(LoweringTool tool) {
        LogicNode isLess =
                unsigned
                        ? IntegerBelowNode.create(left, right, NodeView.DEFAULT)
                        : IntegerLessThanNode.create(left, right, NodeView.DEFAULT);
        ValueNode unequal =
                new ConditionalNode(isLess, ConstantNode.forInt(-1), ConstantNode.forInt(1));
        ValueNode order =
                new ConditionalNode(new SameNode(left, right), ConstantNode.forInt(0), unequal);
        replaceAtUsagesAndDelete(graph().addOrUniqueWithInputs(order));
    }
}
