package optimized;

/** Allocations that escape analysis removes or delays, and reads that it eliminates. */
public final class Escapes {
    private static Point leaked;
    private static int setting;

    private Escapes() {}

    /** Small enough to live in registers. */
    public static final class Point {
        int x;
        int y;
        byte tag;
        Point link;
    }

    public static Point point(int x, int y) {
        Point point = new Point();
        point.x = x;
        point.y = y;
        return point;
    }

    public static int neverEscapes(int a, int b) {
        Point point = point(a, b);
        return point.x * point.y;
    }

    public static int escapesOnOneBranch(int a, int b) {
        Point point = point(a, b);
        if (a < b) {
            leaked = point;
        }
        return point.x - point.y;
    }

    public static int mergedObjects(int a, int b) {
        Point point = a < b ? point(a, 1) : point(2, b);
        return point.x + point.y;
    }

    public static int updatedInLoop(int n, int b) {
        Point point = point(0, b);
        for (int i = 0; i < n; i++) {
            point.x += point.y--;
        }
        return point.x;
    }

    public static Point cycleEscapes(int a, int b) {
        Point first = point(a, b);
        first.link = point(b, a);
        first.link.link = first;
        return first;
    }

    public static int narrowField(int a, int b) {
        Point point = new Point();
        point.tag = (byte) (a + b);
        return point.tag;
    }

    public static int virtualArray(int a, int b) {
        int[] values = {a, b, 0};
        values[2] = values[0] - values[1];
        return values[2] * values.length;
    }

    public static char[] arrayEscapes(int a, int b) {
        char[] letters = new char[3];
        letters[0] = (char) a;
        letters[2] = (char) b;
        return letters;
    }

    public static boolean virtualIdentity(int a, int b) {
        Point first = point(a, b);
        Point second = a == b ? first : point(a, b);
        return first == second;
    }

    public static int elidedLock(int a, int b) {
        Point point = point(a, b);
        synchronized (point) {
            point.x += b;
        }
        return point.x;
    }

    public static int repeatedRead(Point point, Point other) {
        return point.x * other.y + point.x;
    }

    public static int readAfterAliasedWrite(Point point, Point other) {
        point.x = 1;
        other.x = 2;
        return point.x;
    }

    public static int staticReadAfterWrite(int a, int b) {
        setting = a;
        if (b > 0) {
            setting += b;
        }
        return setting;
    }

    public static int elementReadAfterWrite(int[] values, int index) {
        values[0] = 5;
        values[index] = 6;
        return values[0];
    }
}
