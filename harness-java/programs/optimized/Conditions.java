package optimized;

/** Tests that follow from earlier ones, and arithmetic that simplifies. */
public final class Conditions {

    private Conditions() {}

    public static int impliedComparison(int a, int b) {
        if (a < b) {
            return a <= b ? 1 : 2;
        }
        return a == b ? 3 : 4;
    }

    public static int impliedRange(int a, int b) {
        if (a > 10 && a < 20) {
            return a > 5 ? a : b;
        }
        return b;
    }

    public static int knownBits(int a, int b) {
        if ((a & 3) == 0) {
            return (a & 1) == 0 ? b : -b;
        }
        return (a | 8) == 0 ? 1 : 2;
    }

    public static int switchAfterTest(int a, int b) {
        if (a < 1) {
            return b;
        }
        return switch (a) {
            case -1 -> 10;
            case 0 -> 20;
            case 2 -> 30;
            default -> 40;
        };
    }

    public static int checkedDivisor(int a, int b) {
        return b > 0 ? a / b + a % b : 0;
    }

    public static int flagThenBranch(int a, int b) {
        boolean flag = a > b;
        int bonus = flag ? 3 : 5;
        return flag ? a + bonus : b - bonus;
    }

    public static int cancellation(int a, int b) {
        return a + b - b + (a ^ b ^ a) - ~b;
    }

    public static int shiftsCombine(int a, int b) {
        return (a << 3 << 30) + (b >> 20 >> 20) + (a << 24 >> 24);
    }

    public static boolean widenedComparison(int a, int b) {
        return (long) a + b > Integer.MAX_VALUE || (double) a < b;
    }

    public static int repeatedTypeCheck(Object value) {
        if (value instanceof int[] values) {
            return value instanceof Object[] ? -1 : values.length;
        }
        return value == null ? 0 : 1;
    }
}
