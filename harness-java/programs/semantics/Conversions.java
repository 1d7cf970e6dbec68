package semantics;

/** Every conversion between primitive types that has a bytecode. */
public final class Conversions {

    private Conversions() {}

    public static byte intToByte(int a) {
        return (byte) a;
    }

    public static short intToShort(int a) {
        return (short) a;
    }

    public static char intToChar(int a) {
        return (char) a;
    }

    public static long intToLong(int a) {
        return a;
    }

    public static long intToUnsignedLong(int a) {
        return a & 0xffffffffL;
    }

    public static float intToFloat(int a) {
        return a;
    }

    public static double intToDouble(int a) {
        return a;
    }

    public static boolean fitsFloat(int a) {
        return (int) (float) a == a;
    }

    public static int longToInt(long a) {
        return (int) a;
    }

    public static byte longToByte(long a) {
        return (byte) a;
    }

    public static float longToFloat(long a) {
        return a;
    }

    public static double longToDouble(long a) {
        return a;
    }

    public static boolean fitsInt(long a) {
        return (int) a == a;
    }

    public static int floatToInt(float a) {
        return (int) a;
    }

    public static long floatToLong(float a) {
        return (long) a;
    }

    public static double floatToDouble(float a) {
        return a;
    }

    public static char floatToChar(float a) {
        return (char) a;
    }

    public static int doubleToInt(double a) {
        return (int) a;
    }

    public static long doubleToLong(double a) {
        return (long) a;
    }

    public static float doubleToFloat(double a) {
        return (float) a;
    }

    public static byte doubleToByte(double a) {
        return (byte) a;
    }

    public static boolean fitsFloat(double a) {
        return (float) a == a;
    }
}
