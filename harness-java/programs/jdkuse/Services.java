package jdkuse;

import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.lang.reflect.Proxy;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.time.Instant;
import java.util.function.IntSupplier;
import java.util.logging.Logger;
import java.util.zip.Adler32;
import java.util.zip.CRC32;
import java.util.zip.CRC32C;
import java.util.zip.Checksum;

/** What the VM does for a program: checksums, native memory, classes by name, clocks and traces. */
public final class Services {
    @Retention(RetentionPolicy.RUNTIME)
    private @interface Label {
        String value();
    }

    @Label("late")
    private static final class Late {
        static final int[] READY = {7};
    }

    private Services() {}

    private static final class Equipped {
        static final Logger LOGGER = Logger.getLogger("equipped");
        static final VarHandle COUNT;
        int count = 3;

        static {
            try {
                COUNT = MethodHandles.lookup().findVarHandle(Equipped.class, "count", int.class);
            } catch (ReflectiveOperationException e) {
                throw new IllegalStateException(e);
            }
        }
    }

    /** The first call initializes a class that makes a logger and a handle. */
    public static int equipped() {
        return (int) Equipped.COUNT.get(new Equipped()) + Equipped.LOGGER.getName().length();
    }

    public static long crc(byte[] bytes) {
        CRC32 crc = new CRC32();
        crc.update(bytes.length);
        crc.update(bytes, 1, bytes.length - 1);
        return crc.getValue();
    }

    public static long[] checksums(ByteBuffer buffer) {
        Checksum[] kinds = {new CRC32(), new CRC32C(), new Adler32()};
        long[] sums = new long[kinds.length];
        for (int i = 0; i < sums.length; i++) {
            kinds[i].update(-2);
            kinds[i].update(buffer.duplicate());
            sums[i] = kinds[i].getValue();
        }
        return sums;
    }

    public static byte[] digest(String algorithm, byte[] bytes) throws NoSuchAlgorithmException {
        return MessageDigest.getInstance(algorithm).digest(bytes);
    }

    public static int overwrite(ByteBuffer buffer, byte[] bytes) {
        int old = buffer.getInt(5);
        buffer.putLong(3, 31L * old).put(12, bytes);
        return old;
    }

    public static long throughNewBuffer(byte[] bytes) {
        return ByteBuffer.allocateDirect(bytes.length + 8).put(bytes).getLong(0);
    }

    public static Class<?> named(String name) throws ClassNotFoundException {
        return Class.forName(name);
    }

    public static String label() {
        return Late.class.getAnnotation(Label.class).value() + Late.READY[0];
    }

    public static int proxied(int value) {
        Class<?>[] types = {IntSupplier.class};
        Object proxy = Proxy.newProxyInstance(null, types, (self, method, args) -> value);
        return ((IntSupplier) proxy).getAsInt();
    }

    public static boolean isLaterThan(long millis) {
        return System.currentTimeMillis() >= millis && Instant.now().toEpochMilli() >= millis;
    }

    public static String thrower(int[] array) {
        try {
            return "length " + length(array);
        } catch (RuntimeException e) {
            StackTraceElement[] trace = e.getStackTrace();
            return trace[0].getMethodName() + " " + trace[1].getClassName();
        }
    }

    private static int length(int[] array) {
        if (array != null && array.length == 0) {
            throw new java.util.NoSuchElementException();
        }
        return array.length;
    }
}
