package jdk.graal.compiler.nodes.calc;

import jdk.graal.compiler.graph.NodeClass;
import jdk.graal.compiler.nodeinfo.NodeCycles;
import jdk.graal.compiler.nodeinfo.NodeInfo;
import jdk.graal.compiler.nodeinfo.NodeSize;
import jdk.graal.compiler.nodes.LogicNode;
import jdk.graal.compiler.nodes.ValueNode;
import jdk.graal.compiler.nodes.spi.Lowerable;
import jdk.graal.compiler.nodes.spi.LoweringTool;

/** A user's condition that two integers are equal. It lasts until the low tier. */
@NodeInfo(cycles = NodeCycles.CYCLES_1, size = NodeSize.SIZE_1)
public final class SameNode extends LogicNode implements Lowerable {
    public static final NodeClass<SameNode> TYPE = NodeClass.create(SameNode.class);

    @Input ValueNode left;
    @Input ValueNode right;

    SameNode(ValueNode left, ValueNode right) {
        super(TYPE);
        this.left = left;
        this.right = right;
    }

    @Override
    public void lower(LoweringTool tool) {
        if (tool.getLoweringStage() == LoweringTool.StandardLoweringStage.LOW_TIER) {
            replaceAtUsagesAndDelete(graph().unique(new IntegerEqualsNode(left, right)));
        }
    }
}
