package optimized;

/** Loops that Graal peels, unrolls, unswitches or removes. */
public final class Loops {

    private Loops() {}

    public static int fullyUnrolled(int a, int b) {
        for (int i = 0; i < 4; i++) {
            a = a * 31 + b;
        }
        return a;
    }

    public static int unrolledWithExit(int a, int b) {
        for (int i = 0; i < 3; i++) {
            if (a == b) {
                return i;
            }
            a += i + 1;
        }
        return -1;
    }

    public static int unrolledDownwards(int a, int b) {
        for (int i = 9; i > 0; i -= 3) {
            a ^= b << i;
        }
        return a;
    }

    public static int nearOverflow(int a, int b) {
        for (int i = Integer.MAX_VALUE - 3; i < Integer.MAX_VALUE; i++) {
            a += i ^ b;
        }
        return a;
    }

    /**
     * The test comes first in the loop, where Graal, without a profile, thinks it frequent enough.
     */
    public static int unswitched(int n, int mode) {
        int sum = 0;
        int i = 0;
        do {
            if (mode > 0) {
                sum += i;
            } else {
                sum ^= i << 2;
            }
        } while (++i < n);
        return sum;
    }

    public static int unswitchedSwitch(int n, int mode) {
        int sum = 1;
        do {
            switch (mode) {
                case 0 -> sum += n;
                case 1 -> sum *= 3;
                case 5 -> sum -= 7;
                default -> sum ^= n;
            }
        } while (n-- > 0 && n < 20);
        return sum;
    }

    public static int firstRoundDiffers(int n, int b) {
        int sum = 0;
        boolean first = true;
        for (int i = 0; i < n; i++) {
            sum += first ? b : i;
            first = false;
        }
        return sum;
    }

    public static int invariantDivision(int n, int b) {
        int sum = 0;
        for (int i = 0; i < n; i++) {
            sum += 100 / b;
        }
        return sum;
    }

    public static int reassociated(int n, int b) {
        int sum = 0;
        for (int i = 0; i < n; i++) {
            sum ^= n + i + b;
        }
        return sum;
    }

    public static int emptyLoop(int n, int b) {
        int i = 0;
        while (i < n) {
            i++;
        }
        return i + b;
    }

    public static long derivedCounters(int n, int b) {
        long offset = b;
        int scaled = 0;
        for (int i = 0; i < n; i += 2) {
            offset += 8;
            scaled = i * 3 + b;
        }
        return offset + scaled;
    }

    public static int nested(int n, int b) {
        int sum = 0;
        for (int i = 0; i < n; i++) {
            for (int j = 0; j < 2; j++) {
                sum += i * j + b;
            }
        }
        return sum;
    }

    public static int sumPrefix(int[] values, int n) {
        int sum = 0;
        for (int i = 0; i < n; i++) {
            sum += values[i];
        }
        return sum;
    }
}
