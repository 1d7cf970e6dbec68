package faulty;

/** Methods for the faults in loop phases, and in the moves on a loop's back edge. */
public final class Loops {
    private Loops() {}

    public static int tally(Cell total, int count) {
        for (int i = 0; i < count; i++) {
            total.value += i + 1;
        }
        return total.value;
    }

    public static int eitherWay(int[] values, int mode) {
        int hash = 0;
        for (int i = 0; i < values.length; i++) {
            if (mode > 0) {
                hash = hash * 31 + values[i];
            } else {
                values[i] = hash--;
            }
        }
        return hash;
    }

    public static int rereads(int[] values, int index, int rounds, int steps) {
        int sum = 0;
        for (int i = 0; i < rounds; i++) {
            sum += values[index];
            for (int k = 0; k < steps; k++) {
                values[k & 3] += values[k >> 1 & 3] * k ^ values[k >> 2 & 7] - (k << 3);
                values[k & 7] ^= values[k + 1 & 3] + (values[k * 3 & 7] >> 2) * (k | 5);
            }
        }
        return sum;
    }

    public static int prefixSum(int[] values, int count) {
        int sum = 0;
        for (int i = 0; i < count; i++) {
            sum += values[i];
        }
        return sum;
    }

    public static int mixed(int count) {
        int hash = 0;
        for (int i = 0; i < count; i++) {
            hash = hash * 31 + i;
        }
        return hash;
    }

    public static int offsets(int count, int first, int second) {
        int hash = 0;
        for (int i = 0; i < count; i++) {
            hash = hash * 31 ^ (i - first - second);
        }
        return hash;
    }

    public static int successors(int[] values, int count) {
        int sum = 0;
        for (int i = 0; i < count; i++) {
            sum += values[i + 4];
        }
        return sum;
    }

    public static int swapped(int a, int b, int rounds) {
        while (rounds != 0) {
            int old = a;
            a = b;
            b = old;
            rounds >>>= 1;
        }
        return a * 1000 + b;
    }
}
