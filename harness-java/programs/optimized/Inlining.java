package optimized;

/** Calls that Graal inlines, and what it can fold afterwards. */
public final class Inlining {

    private Inlining() {}

    private interface Step {
        int apply(int value);
    }

    private static final class Doubling implements Step {
        @Override
        public int apply(int value) {
            return value * 2;
        }
    }

    private static final class Adding implements Step {
        int amount;

        @Override
        public int apply(int value) {
            return value + amount;
        }
    }

    private static int clamp(int value, int low, int high) {
        if (value < low) {
            return low;
        }
        return value > high ? high : value;
    }

    private static int power(int base, int exponent) {
        int result = 1;
        for (int i = 0; i < exponent; i++) {
            result *= base;
        }
        return result;
    }

    private static int quotient(int a, int b) {
        if (b == 1) {
            return a;
        }
        return b == -1 ? -a : a / b;
    }

    private static synchronized int guardedSum(int a, int b) {
        return a + b;
    }

    public static int constantArguments(int a, int b) {
        return clamp(a, 0, 255) + clamp(7, b, 100);
    }

    public static int nestedCalls(int a, int b) {
        return clamp(clamp(a, -10, b), clamp(b, -5, 5), 20);
    }

    public static int calleeWithLoop(int a, int b) {
        return power(a, 3) - power(b, 2);
    }

    public static int exactReceiver(int a, int b) {
        Adding adding = new Adding();
        adding.amount = b;
        Step step = adding;
        return step.apply(a);
    }

    public static int twoReceivers(int a, int b) {
        Step step = a < b ? new Doubling() : new Adding();
        return step.apply(a);
    }

    public static int calleeThrows(int a, int b) {
        try {
            return quotient(a, b);
        } catch (ArithmeticException e) {
            return 0;
        }
    }

    public static int synchronizedCallee(int a, int b) {
        return guardedSum(a, b) * 2;
    }
}
