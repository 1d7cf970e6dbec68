package graalreplay.agent.wire;

import java.util.HexFormat;
import jdk.vm.ci.meta.JavaKind;

/** The corpus format's spelling of primitives and text. */
public final class Literals {
    private Literals() {}

    /** A field's type as names give it. */
    public static String kindName(JavaKind kind) {
        return kind == JavaKind.Object ? "ref" : kind.getJavaName();
    }

    /** The JSON of a boxed primitive. */
    public static String primitive(Object value) {
        if (value instanceof Character c) {
            return Integer.toString(c);
        } else if (value instanceof Long l) {
            return "\"" + l + "L\"";
        } else if (value instanceof Float f) {
            int bits = Float.floatToRawIntBits(f);
            boolean plain = bits == Float.floatToIntBits(f);
            return "\"" + (plain ? f : "NaN(0x" + Integer.toHexString(bits) + ")") + "f\"";
        } else if (value instanceof Double d) {
            long bits = Double.doubleToRawLongBits(d);
            boolean plain = bits == Double.doubleToLongBits(d);
            return "\"" + (plain ? d : "NaN(0x" + Long.toHexString(bits) + ")") + "d\"";
        }
        return value.toString();
    }

    /** The JSON of an inline string. */
    public static String text(String text) {
        StringBuilder out = new StringBuilder();
        if (text.codePoints().noneMatch(Literals::isSurrogate)) {
            escape(text, out.append("{\"string\":\""));
            return out.append("\"}").toString();
        }
        out.append("{\"utf16\":[");
        for (int i = 0; i < text.length(); i++) {
            out.append(i == 0 ? "" : ",").append((int) text.charAt(i));
        }
        return out.append("]}").toString();
    }

    /** Reads a primitive of this kind, as the JSON parser gave it. */
    public static Object parse(JavaKind kind, Object json) {
        if (kind == JavaKind.Long || kind.isNumericFloat()) {
            return parseWide(kind, json.toString());
        }
        int value = json instanceof Boolean flag ? (flag ? 1 : 0) : ((Number) json).intValue();
        return switch (kind) {
            case Boolean -> value != 0;
            case Byte -> (byte) value;
            case Short -> (short) value;
            case Char -> (char) value;
            default -> (Object) value;
        };
    }

    static void escape(String text, StringBuilder out) {
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (c == '"' || c == '\\') {
                out.append('\\').append(c);
            } else if (c < ' ') {
                out.append("\\u").append(HexFormat.of().toHexDigits(c));
            } else {
                out.append(c);
            }
        }
    }

    private static Object parseWide(JavaKind kind, String text) {
        if (kind == JavaKind.Long) {
            return Long.parseLong(text.replace("L", ""));
        }
        String number = text.substring(0, text.length() - 1);
        String bitsPrefix = "NaN(0x";
        if (number.startsWith(bitsPrefix)) {
            long bits =
                    Long.parseUnsignedLong(number, bitsPrefix.length(), number.length() - 1, 16);
            return kind == JavaKind.Float
                    ? (Object) Float.intBitsToFloat((int) bits)
                    : (Object) Double.longBitsToDouble(bits);
        }
        return kind == JavaKind.Float ? (Object) Float.valueOf(number) : Double.valueOf(number);
    }

    private static boolean isSurrogate(int codePoint) {
        return codePoint >= Character.MIN_SURROGATE && codePoint <= Character.MAX_SURROGATE;
    }
}
