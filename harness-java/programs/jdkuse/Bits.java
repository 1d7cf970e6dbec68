package jdkuse;

/** Bit intrinsics, exact arithmetic and the bits of floating-point numbers. */
public final class Bits {

    private Bits() {}

    public static int[] countInt(int a) {
        return new int[] {
            Integer.bitCount(a), Integer.numberOfLeadingZeros(a), Integer.numberOfTrailingZeros(a)
        };
    }

    public static int[] countLong(long a) {
        return new int[] {
            Long.bitCount(a), Long.numberOfLeadingZeros(a), Long.numberOfTrailingZeros(a)
        };
    }

    public static int[] reverseInt(int a) {
        return new int[] {
            Integer.reverse(a),
            Integer.reverseBytes(a),
            Short.reverseBytes((short) a),
            Character.reverseBytes((char) a)
        };
    }

    public static long[] reverseLong(long a) {
        return new long[] {Long.reverse(a), Long.reverseBytes(a)};
    }

    public static int[] mixInts(int a, int b) {
        return new int[] {
            Integer.rotateLeft(a, b),
            Integer.compress(a, b),
            Integer.expand(a, b),
            Integer.compareUnsigned(a, b),
            Math.min(a, b),
            Math.max(a, b),
            Math.abs(a)
        };
    }

    public static long[] mixLongs(long a, long b) {
        return new long[] {
            Long.rotateRight(a, (int) b),
            Long.compress(a, b),
            Long.expand(a, b),
            Long.compareUnsigned(a, b),
            Math.multiplyHigh(a, b),
            Math.unsignedMultiplyHigh(a, b),
            Math.min(a, b),
            Math.abs(a)
        };
    }

    public static int[] divideInts(int a, int b) {
        return new int[] {
            Integer.divideUnsigned(a, b),
            Integer.remainderUnsigned(a, b),
            Math.floorDiv(a, b),
            Math.floorMod(a, b)
        };
    }

    public static long[] divideLongs(long a, long b) {
        return new long[] {
            Long.divideUnsigned(a, b),
            Long.remainderUnsigned(a, b),
            Math.floorDiv(a, b),
            Math.floorMod(a, b)
        };
    }

    public static int addExact(int a, int b) {
        return Math.addExact(a, b);
    }

    public static long addExact(long a, long b) {
        return Math.addExact(a, b);
    }

    public static int subtractExact(int a, int b) {
        return Math.subtractExact(a, b);
    }

    public static long subtractExact(long a, long b) {
        return Math.subtractExact(a, b);
    }

    public static int multiplyExact(int a, int b) {
        return Math.multiplyExact(a, b);
    }

    public static long multiplyExact(long a, long b) {
        return Math.multiplyExact(a, b);
    }

    public static int stepExact(int a) {
        return Math.incrementExact(a) ^ Math.negateExact(a);
    }

    public static long stepExact(long a) {
        return Math.decrementExact(a) ^ Math.toIntExact(a);
    }

    public static float floatOf(int bits) {
        return Float.intBitsToFloat(bits);
    }

    public static double doubleOf(long bits) {
        return Double.longBitsToDouble(bits);
    }

    public static float widenHalf(int bits) {
        return Float.float16ToFloat((short) bits);
    }

    public static int[] bitsOf(float a) {
        return new int[] {
            Float.floatToRawIntBits(a), Float.floatToIntBits(a), Float.floatToFloat16(a)
        };
    }

    public static long[] bitsOf(double a) {
        return new long[] {Double.doubleToRawLongBits(a), Double.doubleToLongBits(a)};
    }
}
