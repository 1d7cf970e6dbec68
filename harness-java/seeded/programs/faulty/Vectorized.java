package faulty;

import java.util.Arrays;

/** Code that the phases of Graal 25.4 rewrite. */
public final class Vectorized {
    private Vectorized() {}

    public static int[] numbered(int[] into, int from) {
        for (int i = from; i < into.length; i++) {
            into[i] = i;
        }
        return into;
    }

    public static int[] multiples(int[] into) {
        for (int i = 0, value = 5; i < into.length; i++, value += 3) {
            into[i] = value;
        }
        return into;
    }

    public static int[] successors(int[] from, int[] into) {
        for (int i = 0; i < from.length - 1; i++) {
            into[i + 1] = from[i] + 1;
        }
        return into;
    }

    public static int alternating(int[] values) {
        int hash = 0;
        for (int value : values) {
            hash = value - 31 * hash;
        }
        return hash;
    }

    public static int total(int[] values) {
        int total = 0;
        for (int value : values) {
            total += value;
        }
        return total;
    }

    public static int[] padded(int[] values, int from, int length) {
        return Arrays.copyOfRange(values, from, from + length);
    }

    public static int picked(int x, int y) {
        int low;
        int high;
        int gap;
        if (x < y) {
            low = x + 1;
            high = y;
            gap = y - x;
        } else {
            low = y + 1;
            high = x;
            gap = x ^ y;
        }
        return (high * 3 - low) * gap + (x & 1) * low;
    }
}
