package jdkuse;

import java.lang.reflect.Array;
import java.security.MessageDigest;

/** Methods in whose place HotSpot runs code of its own, where that differs from the JDK's. */
public final class Replaced {

    private Replaced() {}

    public static Object grid(Class<?> type, int[] sizes) {
        return Array.newInstance(type, sizes);
    }

    public static int narrow(float value) {
        return Float.floatToFloat16(value);
    }

    public static int widen(short half) {
        return Float.floatToRawIntBits(Float.float16ToFloat(half));
    }

    public static void feed(MessageDigest digest, byte[] bytes) {
        digest.update(bytes);
    }
}
