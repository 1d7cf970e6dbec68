package jdkuse;

/** Results that Java leaves open. Each may pass or not, but none is a mismatch in any stage. */
public final class Unspecified {

    private Unspecified() {}

    public static long wallClock() {
        return System.currentTimeMillis();
    }

    public static long elapsed() throws InterruptedException {
        long start = System.nanoTime();
        Thread.sleep(1);
        return System.nanoTime() - start;
    }

    public static int race() throws InterruptedException {
        int[] count = new int[1];
        Runnable add =
                () -> {
                    for (int i = 0; i < 20_000; i++) {
                        count[0] = 3 * count[0] + i;
                    }
                };
        Thread thread = new Thread(add);
        thread.start();
        add.run();
        thread.join();
        return count[0];
    }

    public static int line() {
        return new Throwable().getStackTrace()[0].getLineNumber();
    }

    public static long sumOfNans(double x, double y) {
        return Double.doubleToRawLongBits(y + x) ^ Double.doubleToRawLongBits(Math.max(x, y)) >> 1;
    }

    /** Graal folds this to a NaN of its own choice. */
    public static long foldedNan(double x) {
        return Double.doubleToRawLongBits(x % zero());
    }

    public static long invalidQuotient() {
        return Double.doubleToRawLongBits(zero() / zero());
    }

    private static double zero() {
        return 0;
    }
}
