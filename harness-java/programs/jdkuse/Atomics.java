package jdkuse;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.atomic.AtomicReference;

/** Atomic variables and VarHandles, used from one thread. */
public final class Atomics {
    private static final VarHandle INTS = MethodHandles.arrayElementVarHandle(int[].class);
    private static final VarHandle BYTES = MethodHandles.arrayElementVarHandle(byte[].class);
    private static final VarHandle BIG_ENDIAN =
            MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.BIG_ENDIAN);
    private static final VarHandle LEVEL;
    private static final VarHandle COUNT;
    private static long count;

    static {
        try {
            LEVEL = MethodHandles.lookup().findVarHandle(Gauge.class, "level", short.class);
            COUNT = MethodHandles.lookup().findStaticVarHandle(Atomics.class, "count", long.class);
        } catch (ReflectiveOperationException e) {
            throw new ExceptionInInitializerError(e);
        }
    }

    private Atomics() {}

    private static final class Gauge {
        volatile short level;
    }

    public static int atomicInt(AtomicInteger cell, int value) {
        return cell.compareAndSet(value, 1) ? cell.incrementAndGet() : cell.getAndAdd(value);
    }

    public static long atomicLong(AtomicLong cell, long value) {
        return cell.getAndSet(value) ^ cell.accumulateAndGet(3, (a, b) -> a * b);
    }

    public static Object atomicReference(int value) {
        AtomicReference<Object> cell = new AtomicReference<>("old");
        cell.compareAndExchange(value < 0 ? "old" : null, "new");
        return cell.get();
    }

    public static long atomicArray(int index) {
        return new AtomicLongArray(3).decrementAndGet(index);
    }

    public static int element(int[] values, int index) {
        INTS.setRelease(values, index, 5);
        return (int) INTS.getAndBitwiseXor(values, index, -1);
    }

    public static boolean narrowElement(byte[] values, int index) {
        return BYTES.compareAndSet(values, index, (byte) -1, (byte) 7);
    }

    public static long viewOfBytes(byte[] bytes, int index) {
        return (long) BIG_ENDIAN.get(bytes, index);
    }

    public static int buffer(byte[] bytes, int index) {
        return ByteBuffer.wrap(bytes)
                .order(ByteOrder.LITTLE_ENDIAN)
                .putShort(index, (short) -2)
                .getInt(1);
    }

    public static int narrowField(int value) {
        Gauge gauge = new Gauge();
        LEVEL.setVolatile(gauge, (short) value);
        VarHandle.fullFence();
        return (short) LEVEL.getAndAdd(gauge, (short) 1) + gauge.level;
    }

    public static long staticField(long value) {
        return (long) COUNT.getAndAdd(value) + count;
    }
}
