package jdkuse;

import jdk.internal.misc.Unsafe;

/** Unsafe on fields and arrays, with reads and writes of another width than the storage's. */
public final class RawMemory {
    private static final Unsafe UNSAFE = Unsafe.getUnsafe();
    private static final long WIDE = UNSAFE.objectFieldOffset(Holder.class, "wide");
    private static final long REAL = UNSAFE.objectFieldOffset(Holder.class, "real");
    private static final long REFERENCE = UNSAFE.objectFieldOffset(Holder.class, "reference");
    private static final long BYTES = Unsafe.ARRAY_BYTE_BASE_OFFSET;
    private static final long INTS = Unsafe.ARRAY_INT_BASE_OFFSET;

    private RawMemory() {}

    private static final class Holder {
        long wide;
        double real;
        Object reference;

        Holder(long wide) {
            this.wide = wide;
        }
    }

    public static long[] partsOfField(long value) {
        Holder holder = new Holder(value);
        return new long[] {
            UNSAFE.getByte(holder, WIDE + 7),
            UNSAFE.getShort(holder, WIDE + 2),
            UNSAFE.getChar(holder, WIDE + 6),
            UNSAFE.getInt(holder, WIDE + 4),
            UNSAFE.getLongVolatile(holder, WIDE)
        };
    }

    public static Object overwriteParts(long value) {
        Holder holder = new Holder(-1);
        UNSAFE.putByte(holder, WIDE + 1, (byte) value);
        UNSAFE.putInt(holder, WIDE + 4, (int) value);
        return holder;
    }

    public static double punField(long value) {
        Holder holder = new Holder(0);
        UNSAFE.putLong(holder, REAL, value >>> 2);
        return holder.real;
    }

    public static Object compareAndSwap(long value) {
        Holder holder = new Holder(value);
        if (UNSAFE.compareAndSetLong(holder, WIDE, -1, 5)) {
            UNSAFE.putReference(holder, REFERENCE, "swapped");
        }
        UNSAFE.compareAndExchangeReference(holder, REFERENCE, null, holder);
        return holder;
    }

    public static long fetchAndAdd(long value) {
        Holder holder = new Holder(value);
        return UNSAFE.getAndAddInt(holder, WIDE, 1) + UNSAFE.getAndSetLong(holder, WIDE, 0);
    }

    public static byte[] longIntoBytes(long value) {
        byte[] bytes = new byte[11];
        UNSAFE.putLongUnaligned(bytes, BYTES + 3, value);
        return bytes;
    }

    public static long longAcrossInts(long value) {
        return UNSAFE.getLong(new int[] {(int) value, (int) (value >> 8)}, INTS);
    }

    public static float floatInInts(long value) {
        return UNSAFE.getFloat(new int[] {0, (int) value >>> 2}, INTS + 4);
    }

    public static Object[] referenceElement(long value) {
        Object[] array = new Object[2];
        UNSAFE.putReference(
                array,
                Unsafe.ARRAY_OBJECT_BASE_OFFSET + (value & 1) * Unsafe.ARRAY_OBJECT_INDEX_SCALE,
                "stored");
        return array;
    }

    public static byte[] copyAndFill(long value) {
        byte[] bytes = new byte[8];
        UNSAFE.setMemory(bytes, BYTES, 7, (byte) value);
        UNSAFE.copyMemory(new int[] {(int) value}, INTS, bytes, BYTES + 1, 4);
        return bytes;
    }

    public static Object withoutConstructor() throws InstantiationException {
        return UNSAFE.allocateInstance(Holder.class);
    }
}
