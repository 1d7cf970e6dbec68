package semantics;

/** Booleans, bytes, shorts and chars, which the JVM computes with as ints. */
public final class SmallIntegers {

    private SmallIntegers() {}

    public static byte addBytes(byte a, byte b) {
        return (byte) (a + b);
    }

    public static byte divideBytes(byte a, byte b) {
        return (byte) (a / b);
    }

    public static byte shiftByteUnsigned(byte a, byte distance) {
        return (byte) (a >>> distance);
    }

    public static short multiplyShorts(short a, short b) {
        return (short) (a * b);
    }

    public static boolean shortLess(short a, short b) {
        return a < b;
    }

    public static char subtractChars(char a, char b) {
        return (char) (a - b);
    }

    public static boolean charLess(char a, char b) {
        return a < b;
    }

    public static boolean sameNumber(short a, char b) {
        return a == b;
    }

    public static int unsignedByte(byte a) {
        return a & 0xff;
    }

    public static char byteToChar(byte a) {
        return (char) a;
    }

    public static long byteToLong(byte a) {
        return a;
    }

    public static char shortToChar(short a) {
        return (char) a;
    }

    public static byte shortToByte(short a) {
        return (byte) a;
    }

    public static short charToShort(char a) {
        return (short) a;
    }

    public static long charToLong(char a) {
        return a;
    }

    public static boolean not(boolean a) {
        return !a;
    }

    public static boolean differ(boolean a, boolean b) {
        return a ^ b;
    }

    public static boolean implies(boolean a, boolean b) {
        return !a | b;
    }

    public static boolean majority(boolean a, boolean b, boolean c) {
        return a && b || c && (a || b);
    }
}
