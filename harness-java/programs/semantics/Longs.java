package semantics;

/** Arithmetic, bit operations and comparisons on 64-bit integers. */
public final class Longs {

    private Longs() {}

    public static long add(long a, long b) {
        return a + b;
    }

    public static long subtract(long a, long b) {
        return a - b;
    }

    public static long multiply(long a, long b) {
        return a * b;
    }

    public static long divide(long a, long b) {
        return a / b;
    }

    public static long remainder(long a, long b) {
        return a % b;
    }

    public static long and(long a, long b) {
        return a & b;
    }

    public static long or(long a, long b) {
        return a | b;
    }

    public static long xor(long a, long b) {
        return a ^ b;
    }

    public static long shiftLeft(long a, int distance) {
        return a << distance;
    }

    public static long shiftRight(long a, int distance) {
        return a >> distance;
    }

    public static long shiftRightUnsigned(long a, int distance) {
        return a >>> distance;
    }

    public static int shiftIntByLong(int a, long distance) {
        return a << distance;
    }

    public static boolean equal(long a, long b) {
        return a == b;
    }

    public static boolean less(long a, long b) {
        return a < b;
    }

    public static boolean greaterOrEqual(long a, long b) {
        return a >= b;
    }

    public static int compare(long a, long b) {
        return a < b ? -1 : a == b ? 0 : 1;
    }

    public static long min(long a, long b) {
        return a < b ? a : b;
    }

    public static boolean sumOverflows(long a, long b) {
        long sum = a + b;
        return ((a ^ sum) & (b ^ sum)) < 0;
    }

    public static long negate(long a) {
        return -a;
    }

    public static long not(long a) {
        return ~a;
    }

    public static long lowestBit(long a) {
        return a & -a;
    }

    public static long overSixteen(long a) {
        return a / 16;
    }

    public static long overBillion(long a) {
        return a / 1_000_000_000L;
    }

    public static long moduloThree(long a) {
        return a % 3;
    }

    public static long swapHalves(long a) {
        return a << 32 | a >>> 32;
    }

    public static int foldHalves(long a) {
        return (int) (a ^ a >>> 32);
    }

    public static long widenedProduct(int a, int b) {
        return (long) a * b;
    }

    public static long pack(int high, int low) {
        return (long) high << 32 | low & 0xffffffffL;
    }
}
