package graalreplay.agent.graph;

import graalreplay.agent.vm.Addresses;
import graalreplay.agent.vm.Vm;
import graalreplay.agent.wire.Json;
import jdk.graal.compiler.core.common.type.AbstractObjectStamp;
import jdk.graal.compiler.core.common.type.AbstractPointerStamp;
import jdk.graal.compiler.core.common.type.FloatStamp;
import jdk.graal.compiler.core.common.type.IntegerStamp;
import jdk.graal.compiler.core.common.type.Stamp;
import jdk.graal.compiler.hotspot.nodes.type.MethodPointerStamp;

/** Writes stamps as the corpus format's text. */
final class Stamps {
    private Stamps() {}

    /** Whether the stamp is that of a value the format can describe. */
    static boolean hasText(Stamp stamp) {
        return stamp instanceof IntegerStamp
                || stamp instanceof FloatStamp
                || stamp instanceof AbstractPointerStamp
                || Vectors.text(stamp) != null;
    }

    static void write(Stamp stamp, Json json) {
        if (stamp instanceof IntegerStamp integer) {
            json.string("i" + integer.getBits() + limits(integer));
        } else if (stamp instanceof FloatStamp real) {
            json.string("f" + real.getBits() + limits(real));
        } else if (stamp instanceof AbstractObjectStamp object) {
            writeObject(object, json);
        } else if (Vectors.text(stamp) != null) {
            json.string(Vectors.text(stamp));
        } else {
            json.string(stamp instanceof MethodPointerStamp ? "ptr method" : "ptr");
        }
    }

    private static String limits(IntegerStamp stamp) {
        if (stamp.isEmpty()) {
            return " empty";
        }
        if (stamp.isUnrestricted() && stamp.contains(0)) {
            return "";
        }
        if (stamp.lowerBound() == stamp.upperBound()) {
            long only = Addresses.fixed(stamp.lowerBound());
            return " " + only + ".." + only;
        }
        String text = " " + stamp.lowerBound() + ".." + stamp.upperBound();
        IntegerStamp range =
                IntegerStamp.create(stamp.getBits(), stamp.lowerBound(), stamp.upperBound());
        if (range.mustBeSet() != stamp.mustBeSet() || range.mayBeSet() != stamp.mayBeSet()) {
            text += " bits 0x" + Long.toHexString(stamp.mustBeSet());
            text += "..0x" + Long.toHexString(stamp.mayBeSet());
        }
        boolean onlyZeroIsBarred =
                range.contains(0) && stamp.mustBeSet() == 0 && !stamp.contains(0);
        return onlyZeroIsBarred ? text + " non-zero" : text;
    }

    private static String limits(FloatStamp stamp) {
        if (stamp.isEmpty()) {
            return " empty";
        }
        boolean unbounded =
                stamp.lowerBound() == Double.NEGATIVE_INFINITY
                        && stamp.upperBound() == Double.POSITIVE_INFINITY;
        String range = unbounded ? "" : " " + stamp.lowerBound() + ".." + stamp.upperBound();
        return stamp.isNonNaN() ? range + " non-nan" : range;
    }

    private static void writeObject(AbstractObjectStamp stamp, Json json) {
        String text = stamp.nonNull() ? "ref non-null" : "ref";
        if (stamp.isEmpty()) {
            json.string("ref empty");
        } else if (stamp.alwaysNull()) {
            json.string("ref null");
        } else if (stamp.type() == null
                || stamp.type().isJavaLangObject() && !stamp.isExactType()) {
            json.string(text);
        } else {
            text += stamp.isExactType() ? " exact type " : " type ";
            json.named(text, Vm.mirror(stamp.type()), "");
        }
    }
}
