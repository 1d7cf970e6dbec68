package faulty;

/** Methods that read, write, allocate and lock. */
public final class Memory {
    private Memory() {}

    public static int scrambled(Cell cell, int x) {
        return cell.scramble(x);
    }

    public static int aroundStore(int[] from, int[] to, int index) {
        int before = from[index];
        to[index] = before + 5;
        return before * 100 + from[index];
    }

    public static int changedOnOnePath(Cell log, int x, int y) {
        Cell local = new Cell(x);
        if (y > 0) {
            local.value += 7;
            log.value = y;
        } else {
            local.value *= 3;
        }
        return local.value;
    }

    public static int aliased(Cell a, Cell b) {
        a.value = 1;
        b.value = 2;
        return a.value;
    }

    public static int element(int[] values, int index) {
        return values[index];
    }

    public static int stored(Object[] slots, Object item) {
        slots[0] = item;
        return slots.length;
    }

    public static boolean holdsSecond(Object first, Object second, Cell count) {
        synchronized (first) {
            count.value++;
        }
        synchronized (second) {
            return Thread.holdsLock(second);
        }
    }

    public static boolean isRed(Object item) {
        return item instanceof Cell.Red;
    }

    public static long[] blank(int length) {
        return new long[length];
    }

    public static byte[] buffer(int length) {
        return new byte[length];
    }

    public static int[] copied(int[] from, int start, int[] to, int at, int length) {
        System.arraycopy(from, start, to, at, length);
        return to;
    }

    public static int seventhOfField(Cell cell) {
        return cell.value / 7;
    }

    public static int[] shifted(int[] from, int[] to, int length) {
        System.arraycopy(from, 0, to, 1, length);
        return to;
    }

    public static boolean holdsOuter(Object outer, Object inner, Cell count) {
        synchronized (outer) {
            synchronized (inner) {
                count.value++;
            }
            return Thread.holdsLock(outer);
        }
    }
}
