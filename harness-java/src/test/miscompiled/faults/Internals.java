package faults;

import jdk.internal.access.SharedSecrets;
import jdk.internal.misc.Unsafe;

/** Intrinsics of the JDK's internal methods, on arguments that the JDK itself does not pass. */
public final class Internals {
    private static final Unsafe UNSAFE = Unsafe.getUnsafe();

    /** The bytecodes read nothing if the sum of start and count overflows. */
    public static int positives(byte[] bytes, int start, int count) {
        return SharedSecrets.getJavaLangAccess().uncheckedCountPositives(bytes, start, count);
    }

    /** The bytecodes take any byte but zero for true. */
    public static boolean swap(byte[] bytes) {
        return UNSAFE.getAndSetBoolean(bytes, Unsafe.ARRAY_BYTE_BASE_OFFSET, true);
    }

    /** The same, for the value that a comparison found. */
    public static boolean exchange(byte[] bytes) {
        return UNSAFE.compareAndExchangeBoolean(bytes, Unsafe.ARRAY_BYTE_BASE_OFFSET, true, true);
    }
}
