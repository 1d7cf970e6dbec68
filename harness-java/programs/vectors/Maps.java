package vectors;

import java.util.Arrays;

/** Loops that write each element of an array, which Graal 25.4 vectorizes. */
public final class Maps {
    private Maps() {}

    public static void add(int[] sums, int[] left, int[] right) {
        for (int i = 0; i < sums.length; i++) {
            sums[i] = left[i] + right[i];
        }
    }

    public static void scaleDownwards(long[] values, long factor) {
        for (int i = values.length - 1; i >= 0; i--) {
            values[i] = values[i] * factor + i;
        }
    }

    public static int[] count(int length, int first, int step) {
        int[] counted = new int[length];
        for (int i = 0; i < length; i++) {
            counted[i] = first + i * step;
        }
        return counted;
    }

    public static void mixBytes(byte[] into, byte[] from) {
        for (int i = 0; i < into.length; i++) {
            into[i] = (byte) ((into[i] ^ from[i]) + (from[i] << 2));
        }
    }

    public static void widen(int[] wide, short[] narrow, char[] letters) {
        for (int i = 0; i < wide.length; i++) {
            wide[i] = (narrow[i] >> 1) + letters[i];
        }
    }

    public static void narrow(byte[] bytes, long[] longs) {
        for (int i = 0; i < bytes.length; i++) {
            bytes[i] = (byte) (longs[i] >>> 9);
        }
    }

    public static void clamp(int[] values, int low, int high) {
        for (int i = 0; i < values.length; i++) {
            values[i] = values[i] < low ? low : Math.min(values[i], high);
        }
    }

    public static void chooseDoubles(double[] into, double[] left, double[] right) {
        for (int i = 0; i < into.length; i++) {
            into[i] = left[i] < right[i] ? left[i] * 2 : Math.sqrt(Math.abs(right[i]));
        }
    }

    public static void convert(float[] floats, int[] ints, double[] doubles) {
        for (int i = 0; i < floats.length; i++) {
            floats[i] = ints[i] * 0.5f + (float) doubles[i];
        }
    }

    public static void truncate(int[] ints, float[] floats) {
        for (int i = 0; i < ints.length; i++) {
            ints[i] = (int) floats[i];
        }
    }

    public static void swap(int[] left, int[] right) {
        for (int i = 0; i < left.length; i++) {
            int kept = left[i];
            left[i] = right[i];
            right[i] = kept;
        }
    }

    public static void shiftLeft(int[] values) {
        for (int i = 0; i < values.length - 1; i++) {
            values[i] = values[i + 1] + 1;
        }
    }

    /** Each round needs the one before, so this one must stay scalar. */
    public static void carry(int[] values) {
        for (int i = 0; i < values.length - 1; i++) {
            values[i + 1] = values[i] + 1;
        }
    }

    public static void gather(int[] into, int[] table, int[] places) {
        for (int i = 0; i < into.length; i++) {
            into[i] = table[places[i]];
        }
    }

    public static void shiftEach(long[] values, int[] distances) {
        for (int i = 0; i < values.length; i++) {
            values[i] <<= distances[i];
        }
    }

    public static int[] fused(int[] values) {
        int[] between = new int[values.length];
        for (int i = 0; i < values.length; i++) {
            between[i] = values[i] + 1;
        }
        int[] result = new int[values.length];
        for (int i = 0; i < values.length; i++) {
            result[i] = between[i] * 3;
        }
        return result;
    }

    public static void fillPart(short[] values, int from, short value) {
        for (int i = from; i < values.length; i++) {
            values[i] = value;
        }
    }

    public static int[] grown(int[] values, int more) {
        return Arrays.copyOf(values, values.length + more);
    }

    public static Object[] copyObjects(Object[] values) {
        Object[] copy = new Object[values.length];
        for (int i = 0; i < values.length; i++) {
            copy[i] = values[i];
        }
        return copy;
    }
}
