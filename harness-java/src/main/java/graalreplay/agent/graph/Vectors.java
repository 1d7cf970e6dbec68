package graalreplay.agent.graph;

import graalreplay.agent.wire.Json;
import java.util.ArrayList;
import java.util.List;
import jdk.graal.compiler.core.common.type.AbstractObjectStamp;
import jdk.graal.compiler.core.common.type.AbstractPointerStamp;
import jdk.graal.compiler.core.common.type.FloatStamp;
import jdk.graal.compiler.core.common.type.IntegerStamp;
import jdk.graal.compiler.core.common.type.Stamp;
import jdk.graal.compiler.graph.Node;
import jdk.graal.compiler.hotspot.nodes.type.KlassPointerStamp;
import jdk.graal.compiler.nodes.NodeView;
import jdk.graal.compiler.nodes.ValueNode;
import jdk.graal.compiler.nodes.type.NarrowOopStamp;
import jdk.graal.compiler.vector.nodes.simd.LogicValueConstant;
import jdk.graal.compiler.vector.nodes.simd.LogicValueStamp;
import jdk.graal.compiler.vector.nodes.simd.MaskedOpMetaData;
import jdk.graal.compiler.vector.nodes.simd.SimdConstant;
import jdk.graal.compiler.vector.nodes.simd.SimdStamp;

/** How the stamps and constants of vectors are spelled. */
final class Vectors {
    private Vectors() {}

    /** The stamp's text, or null if it is not that of a vector. */
    static String text(Stamp stamp) {
        return switch (stamp) {
            case SimdStamp simd ->
                    "simd " + simd.getVectorLength() + " " + laneText(simd.getComponent(0));
            case Stamp vector when isUnsized(vector) -> "vector " + laneText(elementOf(vector));
            case LogicValueStamp _ -> "simd 1 mask";
            case null, default -> null;
        };
    }

    /** Whether the node is one of the vectorizer's vectors, which have no length of their own. */
    static boolean isUnsized(Node node) {
        return node instanceof ValueNode value && isUnsized(value.stamp(NodeView.DEFAULT));
    }

    /** By its name, since the 25.0 line has no such stamp. */
    private static boolean isUnsized(Stamp stamp) {
        return stamp != null
                && stamp.getClass()
                        .getName()
                        .equals("jdk.graal.compiler.vector.nodes.type.VectorStamp");
    }

    private static Stamp elementOf(Stamp vector) {
        try {
            return (Stamp) vector.getClass().getMethod("getElementStamp").invoke(vector);
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException(e);
        }
    }

    /** The lanes of a constant, or null if the datum is no vector. */
    static List<Object> lanes(Object datum) {
        if (datum instanceof LogicValueConstant bit) {
            return List.of(bit.value());
        } else if (!(datum instanceof SimdConstant)) {
            return null;
        }
        List<Object> lanes = new ArrayList<>();
        for (Object lane : ((SimdConstant) datum).getValues()) {
            lanes.add(lane instanceof LogicValueConstant bit ? (Object) bit.value() : lane);
        }
        return lanes;
    }

    /** Writes what an operation of AVX-512 does in the lanes that its mask selects. */
    static void write(MaskedOpMetaData masked, Json json) {
        json.open('{').key("kind").string(masked.op().getSimpleName());
        if (masked.comparisonCondition() != null) {
            json.key("condition").string(masked.comparisonCondition().name());
        }
        json.flag("unorderedIsTrue", masked.comparisonUnordered()).close('}');
    }

    private static String laneText(Stamp lane) {
        return switch (lane) {
            case IntegerStamp integer -> "i" + integer.getBits();
            case FloatStamp real -> "f" + real.getBits();
            case NarrowOopStamp _ -> "ref compressed";
            case AbstractObjectStamp _ -> "ref";
            case KlassPointerStamp hub when hub.isCompressed() -> "ptr compressed";
            case AbstractPointerStamp _ -> "ptr";
            case null, default -> "mask";
        };
    }
}
