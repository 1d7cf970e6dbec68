package semantics;

/** Single-precision arithmetic, with its signed zeros, infinities and NaN. */
public final class Floats {

    private Floats() {}

    public static float add(float a, float b) {
        return a + b;
    }

    public static float subtract(float a, float b) {
        return a - b;
    }

    public static float multiply(float a, float b) {
        return a * b;
    }

    public static float divide(float a, float b) {
        return a / b;
    }

    public static float remainder(float a, float b) {
        return a % b;
    }

    public static boolean equal(float a, float b) {
        return a == b;
    }

    public static boolean less(float a, float b) {
        return a < b;
    }

    public static boolean notGreater(float a, float b) {
        return !(a > b);
    }

    public static float pickLarger(float a, float b) {
        return a >= b ? a : b;
    }

    public static float identity(float a) {
        return a;
    }

    public static float negate(float a) {
        return -a;
    }

    public static float plusZero(float a) {
        return a + 0.0f;
    }

    public static float timesZero(float a) {
        return a * 0.0f;
    }

    public static float minusItself(float a) {
        return a - a;
    }

    public static boolean isNaN(float a) {
        return a != a;
    }

    public static float roundsEachStep(float a) {
        return a + 16777216f - 16777216f;
    }
}
