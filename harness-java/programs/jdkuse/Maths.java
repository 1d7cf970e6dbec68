package jdkuse;

/** The floating-point methods of Math and StrictMath. */
public final class Maths {

    private Maths() {}

    public static double sqrt(double a) {
        return Math.sqrt(a);
    }

    public static double cbrt(double a) {
        return Math.cbrt(a);
    }

    public static double sin(double a) {
        return Math.sin(a);
    }

    public static double cos(double a) {
        return Math.cos(a);
    }

    public static double tan(double a) {
        return Math.tan(a);
    }

    public static double tanh(double a) {
        return Math.tanh(a);
    }

    public static double exp(double a) {
        return Math.exp(a);
    }

    public static double log(double a) {
        return Math.log(a);
    }

    public static double log10(double a) {
        return Math.log10(a);
    }

    public static double pow(double a, double b) {
        return Math.pow(a, b);
    }

    public static double[] strict(double a) {
        return new double[] {
            StrictMath.sin(a),
            StrictMath.log(a),
            StrictMath.expm1(a),
            StrictMath.asin(a),
            StrictMath.sqrt(a)
        };
    }

    public static double[] strict(double a, double b) {
        return new double[] {
            StrictMath.pow(a, b),
            StrictMath.atan2(a, b),
            StrictMath.hypot(a, b),
            StrictMath.IEEEremainder(a, b)
        };
    }

    public static double[] rounded(double a) {
        return new double[] {
            Math.floor(a),
            Math.ceil(a),
            Math.rint(a),
            Math.abs(a),
            Math.signum(a),
            Math.ulp(a),
            Math.nextUp(a)
        };
    }

    public static long[] roundedToWhole(double a) {
        return new long[] {Math.round(a), Math.round((float) a), Math.getExponent(a)};
    }

    public static boolean[] classified(double a) {
        return new boolean[] {
            Double.isInfinite(a),
            Double.isFinite(a),
            Float.isInfinite((float) a),
            Float.isNaN((float) a)
        };
    }

    public static double[] combined(double a, double b) {
        return new double[] {
            Math.min(a, b), Math.max(a, b), Math.copySign(a, b), Double.compare(a, b)
        };
    }

    public static float[] combined(float a, float b) {
        return new float[] {
            Math.min(a, b), Math.max(a, b), Math.copySign(a, b), Math.abs(a), Math.signum(b)
        };
    }

    public static double[] fused(double a, double b) {
        return new double[] {Math.fma(a, b, -1.0), Math.fma((float) a, (float) b, -1f)};
    }
}
