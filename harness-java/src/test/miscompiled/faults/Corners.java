package faults;

/** Rare cases of escape analysis and of a fold. */
public final class Corners {
    static Object escaped;

    /** An empty copy must still start within its source. */
    public static long emptyCopy(long[] source) {
        long[] unseen = {7};
        System.arraycopy(source, 5, unseen, 0, 0);
        return unseen[0];
    }

    /** The root keeps the sign of a zero, and the power drops it. */
    public static double fourthRoot(double x) {
        return Math.pow(Math.sqrt(x), 0.5);
    }

    /** The first round locks the outer object again, and lets it escape while it is held. */
    public static int relocked(int stop) {
        Object held = new Object();
        synchronized (held) {
            for (int round = 0; round < 2; round++) {
                Object lock = round == 0 ? held : new Object();
                synchronized (lock) {
                    if (stop == round) {
                        escaped = lock;
                        return round;
                    }
                }
            }
        }
        return -1;
    }
}
