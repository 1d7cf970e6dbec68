package vectors;

/** Loops that reduce an array to one value or search it, which Graal 25.4 vectorizes. */
public final class Folds {
    private Folds() {}

    public static int sum(int[] values) {
        int sum = 0;
        for (int value : values) {
            sum += value;
        }
        return sum;
    }

    public static long dot(int[] left, int[] right) {
        long sum = 1;
        for (int i = 0; i < left.length; i++) {
            sum += (long) left[i] * right[i];
        }
        return sum;
    }

    public static int dotOfShorts(short[] left, short[] right) {
        int sum = 0;
        for (int i = 0; i < left.length; i++) {
            sum += left[i] * right[i];
        }
        return sum;
    }

    public static int hash(byte[] values, int seed) {
        int hash = seed;
        for (byte value : values) {
            hash = hash * 31 + value;
        }
        return hash;
    }

    public static int hashDownwards(int[] values, int seed) {
        int hash = seed;
        for (int i = values.length - 1; i >= 0; i--) {
            hash = hash * 7 - values[i];
        }
        return hash;
    }

    public static long remainder(long[] values, long total) {
        for (long value : values) {
            total -= value;
        }
        return total;
    }

    public static int greatest(int[] values) {
        int greatest = Integer.MIN_VALUE;
        for (int value : values) {
            greatest = Math.max(greatest, value);
        }
        return greatest;
    }

    public static int countAbove(int[] values, int limit) {
        int count = 0;
        for (int value : values) {
            if (value > limit) {
                count++;
            }
        }
        return count;
    }

    /** The order of these additions matters. */
    public static double sumOfDoubles(double[] values) {
        double sum = 0;
        for (double value : values) {
            sum += value;
        }
        return sum;
    }

    public static int triangle(int count) {
        int sum = 0;
        for (int i = 0; i < count; i++) {
            sum += i * i;
        }
        return sum;
    }

    public static int sumAndDouble(int[] values, int[] doubled) {
        int sum = 0;
        for (int i = 0; i < values.length; i++) {
            sum ^= values[i];
            doubled[i] = values[i] * 2;
        }
        return sum;
    }

    public static int indexOf(int[] values, int wanted) {
        for (int i = 0; i < values.length; i++) {
            if (values[i] == wanted) {
                return i;
            }
        }
        return -1;
    }

    public static int countNulls(Object[] values) {
        int count = 0;
        for (Object value : values) {
            count += value == null ? 1 : 0;
        }
        return count;
    }
}
