package semantics;

/** Arithmetic, bit operations and comparisons on 32-bit integers. */
public final class Ints {

    private Ints() {}

    public static int add(int a, int b) {
        return a + b;
    }

    public static int subtract(int a, int b) {
        return a - b;
    }

    public static int multiply(int a, int b) {
        return a * b;
    }

    public static int divide(int a, int b) {
        return a / b;
    }

    public static int remainder(int a, int b) {
        return a % b;
    }

    public static int and(int a, int b) {
        return a & b;
    }

    public static int or(int a, int b) {
        return a | b;
    }

    public static int xor(int a, int b) {
        return a ^ b;
    }

    public static int shiftLeft(int a, int distance) {
        return a << distance;
    }

    public static int shiftRight(int a, int distance) {
        return a >> distance;
    }

    public static int shiftRightUnsigned(int a, int distance) {
        return a >>> distance;
    }

    public static int rotateLeft(int a, int distance) {
        return a << distance | a >>> -distance;
    }

    public static boolean equal(int a, int b) {
        return a == b;
    }

    public static boolean less(int a, int b) {
        return a < b;
    }

    public static boolean lessOrEqual(int a, int b) {
        return a <= b;
    }

    public static boolean below(int a, int b) {
        return a + Integer.MIN_VALUE < b + Integer.MIN_VALUE;
    }

    public static boolean shareNoBit(int a, int b) {
        return (a & b) == 0;
    }

    public static int max(int a, int b) {
        return a > b ? a : b;
    }

    public static int average(int a, int b) {
        return (a & b) + ((a ^ b) >> 1);
    }

    public static int negate(int a) {
        return -a;
    }

    public static int not(int a) {
        return ~a;
    }

    public static int abs(int a) {
        return a < 0 ? -a : a;
    }

    public static int increment(int a) {
        a += 1000;
        return ++a;
    }

    public static int timesEight(int a) {
        return a * 8;
    }

    public static int timesMinusSeven(int a) {
        return a * -7;
    }

    public static int overEight(int a) {
        return a / 8;
    }

    public static int overSeven(int a) {
        return a / 7;
    }

    public static int overMinusOne(int a) {
        return a / -1;
    }

    public static int moduloEight(int a) {
        return a % 8;
    }

    public static int moduloMinusTen(int a) {
        return a % -10;
    }

    public static int shiftPastWidth(int a) {
        return a << 33 ^ a >> 63 ^ a >>> -2;
    }

    public static boolean incrementWraps(int a) {
        return a + 1 < a;
    }

    public static boolean isDigit(int a) {
        return a >= 0 && a < 10;
    }

    /** Each line uses the last one twice, so evaluating the graph as a tree takes 2^n steps. */
    public static int sharedSubexpressions(int x) {
        x += x >> 3;
        x ^= x << 5;
        x += x >>> 7;
        x ^= x << 11;
        x -= x >> 13;
        x ^= x << 17;
        x += x >>> 19;
        x ^= x << 2;
        return x * x;
    }
}
