package faulty;

/** Methods that the faults of the parser and its intrinsics get wrong. */
public final class Parsing {
    private Parsing() {}

    public static int lowHalf(int x) {
        return (char) x;
    }

    public static boolean above(double x, double y) {
        return x > y;
    }

    public static int unsignedOrder(int x, int y) {
        return Integer.compareUnsigned(x, y);
    }
}
