package drivers;

/** The boundary values that the drivers share. */
public final class Inputs {
    static final int[] INTS = {
        0,
        1,
        -1,
        2,
        4,
        7,
        -9,
        127,
        128,
        -129,
        32768,
        65535,
        65536,
        16777217,
        0x55555555,
        Integer.MAX_VALUE,
        Integer.MIN_VALUE,
        -2,
        10,
        -128,
        255,
        256,
        32767,
        -32769,
        1 << 30,
        Integer.MAX_VALUE - 1,
        Integer.MIN_VALUE + 1
    };
    static final long[] LONGS = {
        0,
        1,
        -1,
        -17,
        255,
        Integer.MAX_VALUE,
        1L << 31,
        Integer.MIN_VALUE - 1L,
        1L << 32,
        (1L << 53) + 1,
        (1L << 60) + (1L << 36) + 1,
        0x0123456789abcdefL,
        Long.MAX_VALUE,
        Long.MIN_VALUE,
        2,
        -16,
        999_999_999L,
        0xffffffffL,
        -(1L << 32),
        1L << 62,
        Long.MAX_VALUE - 1,
        Long.MIN_VALUE + 1
    };
    static final float[] FLOATS = {
        0f,
        -0f,
        1f,
        -1.5f,
        0.1f,
        2.5f,
        65536.5f,
        0x1p31f,
        -0x1p31f,
        0x1p63f,
        Float.MIN_VALUE,
        Float.MAX_VALUE,
        Float.POSITIVE_INFINITY,
        Float.NEGATIVE_INFINITY,
        Float.NaN,
        -0.9f,
        0x1.fffffep30f,
        -0x1p63f,
        Float.MIN_NORMAL,
        -Float.MAX_VALUE
    };
    static final double[] DOUBLES = {
        0d,
        -0d,
        1d,
        -1.5,
        0.1,
        2.5,
        255.9,
        2147483647.5,
        -2147483649d,
        0x1p63,
        1 + 0x1p-24,
        1e-46,
        Double.MIN_VALUE,
        Double.MAX_VALUE,
        Double.POSITIVE_INFINITY,
        Double.NEGATIVE_INFINITY,
        Double.NaN,
        -0.9,
        -0x1p63,
        0x1.fffffffffffffp62,
        0x1.ffffffp127,
        Double.MIN_NORMAL,
        -Double.MAX_VALUE
    };
    static final int[] COUNTS = {-1, 0, 1, 2, 3, 4, 5, 8, 15};
    static final int[] DISTANCES = {0, 1, 31, 32, 33, 63, 64, -1};
    static final int[][] INT_PAIRS = {
        {0, 0},
        {1, 0},
        {0, -1},
        {1, 1},
        {7, 2},
        {-7, 2},
        {7, -2},
        {-7, -2},
        {2, 7},
        {127, 1},
        {-128, -1},
        {32767, -32768},
        {65535, 65537},
        {46341, 46341},
        {0x55555555, 0xaaaaaaaa},
        {Integer.MAX_VALUE, 1},
        {Integer.MAX_VALUE, Integer.MAX_VALUE},
        {Integer.MAX_VALUE, Integer.MIN_VALUE},
        {Integer.MIN_VALUE, -1},
        {Integer.MIN_VALUE, 1},
        {Integer.MIN_VALUE, Integer.MIN_VALUE},
        {-1, Integer.MIN_VALUE},
        {-1, -1},
        {-1, 1},
        {0, Integer.MIN_VALUE},
        {255, 256},
        {-32768, -1},
        {65536, 65536},
        {1 << 30, 1 << 30},
        {Integer.MAX_VALUE, -1},
        {Integer.MIN_VALUE, 2},
        {Integer.MIN_VALUE + 1, Integer.MAX_VALUE}
    };
    static final long[][] LONG_PAIRS = {
        {0, 0},
        {1, 0},
        {0, -1},
        {7, 2},
        {-7, 2},
        {7, -2},
        {-7, -2},
        {Integer.MAX_VALUE, 1},
        {Integer.MIN_VALUE, -1},
        {1L << 32, 0},
        {5, 1L << 32},
        {1L << 32, 1L << 32},
        {3037000500L, 3037000500L},
        {0x0123456789abcdefL, 0xfedcba9876543210L},
        {Long.MAX_VALUE, 1},
        {Long.MAX_VALUE, Long.MAX_VALUE},
        {Long.MAX_VALUE, Long.MIN_VALUE},
        {Long.MIN_VALUE, -1},
        {Long.MIN_VALUE, 1},
        {Long.MIN_VALUE, Long.MIN_VALUE},
        {-1, -1},
        {-1, 1},
        {-1, Long.MIN_VALUE},
        {0, Long.MIN_VALUE},
        {0xffffffffL, 0xffffffffL},
        {1L << 31, 1L << 31},
        {1L << 62, 1L << 62},
        {Long.MAX_VALUE, -1},
        {Long.MIN_VALUE, 2},
        {Long.MIN_VALUE + 1, Long.MAX_VALUE}
    };

    /** Holds the extremes of both precisions, so that it serves floats too. */
    static final double[][] DOUBLE_PAIRS = {
        {0d, 0d},
        {0d, -0d},
        {-0d, 0d},
        {-0d, -0d},
        {1, 0d},
        {1, -0d},
        {0.1, 0.2},
        {0.1, 10},
        {5.5, -2},
        {-5.5, 2},
        {-4, 2},
        {3, 3},
        {0x1p24, 1},
        {0x1p53, 1},
        {Float.MIN_VALUE, 0.5},
        {Float.MAX_VALUE, Float.MAX_VALUE},
        {Double.MIN_VALUE, 2},
        {Double.MAX_VALUE, 3},
        {1, Double.POSITIVE_INFINITY},
        {Double.POSITIVE_INFINITY, 0},
        {Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY},
        {Double.NaN, 1},
        {1, Double.NaN},
        {Double.NaN, Double.NaN},
        {1, 3},
        {-1, 1},
        {-0d, 5},
        {1e30, 7},
        {Float.MIN_NORMAL, -3},
        {Double.MIN_NORMAL, Double.MIN_VALUE},
        {Double.NEGATIVE_INFINITY, Double.NEGATIVE_INFINITY}
    };

    private Inputs() {}

    /** A call that may throw. */
    interface Call {
        void run() throws Throwable;
    }

    /** Makes a call whose exception is an outcome for the agent to record, and no failure. */
    static void attempt(Call call) {
        try {
            call.run();
        } catch (Throwable recorded) {
            // The agent has seen it.
        }
    }
}
