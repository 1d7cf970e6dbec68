package semantics;

/** Double-precision arithmetic, with its signed zeros, infinities and NaN. */
public final class Doubles {

    private Doubles() {}

    public static double add(double a, double b) {
        return a + b;
    }

    public static double subtract(double a, double b) {
        return a - b;
    }

    public static double multiply(double a, double b) {
        return a * b;
    }

    public static double divide(double a, double b) {
        return a / b;
    }

    public static double remainder(double a, double b) {
        return a % b;
    }

    public static boolean notEqual(double a, double b) {
        return a != b;
    }

    public static boolean lessOrEqual(double a, double b) {
        return a <= b;
    }

    public static boolean greater(double a, double b) {
        return a > b;
    }

    public static int order(double a, double b) {
        return a < b ? -1 : a > b ? 1 : a == b ? 0 : 2;
    }

    public static double unfusedMultiplyAdd(double a, double b) {
        return a * b + -1.0;
    }

    public static double identity(double a) {
        return a;
    }

    public static double negate(double a) {
        return -a;
    }

    public static double zeroMinus(double a) {
        return 0.0 - a;
    }

    public static double plusNegativeZero(double a) {
        return a + -0.0;
    }

    public static double half(double a) {
        return a / 2;
    }

    public static boolean isNegativeZero(double a) {
        return a == 0 && 1 / a < 0;
    }
}
