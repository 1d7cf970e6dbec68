package faulty;

/** Methods without loops or memory, for the faults in arithmetic and conditions. */
public final class Values {
    private Values() {}

    public static int remaining(int used) {
        return 100 - (used + 3);
    }

    public static int inRange(int index, int limit) {
        if (index < 0 || index >= limit) {
            return -1;
        }
        return index * 5 / (limit | 1);
    }

    public static int band(int x, int y) {
        if (x < 10) {
            return y / 3;
        }
        return x < 20 ? y * y : y % (x | 1);
    }

    public static int seventh(int x) {
        return x / 7;
    }

    public static int longOrder(long x, long y) {
        return Long.compareUnsigned(x, y);
    }

    public static int pickedHigh(int x, int y) {
        int small = x & 15;
        int large = y & 255;
        return ((small & large) == 0 ? small : large) >> 4;
    }

    public static long halved(long x, int times) {
        return x >> times;
    }

    public static int digitWeight(int x, int y) {
        return x >= 0 && x < 10 ? y - x : 3 * x - y;
    }

    public static int seventhOfResult(int x) {
        return outOfLine(x) / 7;
    }

    /** A flag of the JVM keeps this from being inlined. */
    static int outOfLine(int x) {
        return x;
    }

    public static int byOdd(int x, int y) {
        return x / (y | 1);
    }

    public static int lowestBit(int x) {
        return Integer.numberOfTrailingZeros(x);
    }

    public static int countedIfEqual(Cell matches, double x, double y) {
        if (x == y) {
            matches.value++;
        }
        return matches.value;
    }
}
