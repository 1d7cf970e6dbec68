package faults;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import jdk.internal.access.SharedSecrets;
import jdk.internal.misc.Unsafe;

/** Intrinsics of the JDK's internal methods, on arguments that the JDK itself does not pass. */
public final class Internals {
    private static final Unsafe UNSAFE = Unsafe.getUnsafe();
    private static final MethodHandle GET_CHARS = findGetChars();

    private static MethodHandle findGetChars() {
        var type = MethodType.fromMethodDescriptorString("([BII[CI)V", null);
        try {
            Class<?> holder = Class.forName("java.lang.StringUTF16");
            return MethodHandles.privateLookupIn(holder, MethodHandles.lookup())
                    .findStatic(holder, "getChars", type);
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException(e);
        }
    }

    /** Copies a zero to this index, which the bytecodes check. */
    public static String chars(char[] target, int index) throws Throwable {
        GET_CHARS.invokeExact(new byte[2], 0, 1, target, index);
        return "copied";
    }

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
