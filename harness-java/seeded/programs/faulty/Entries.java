package faulty;

/** Loops that the JIT enters in their middle, with the locals and locks of the interpreter. */
public final class Entries {
    private Entries() {}

    public static long accumulated(long start, int count) {
        long sum = start;
        for (int i = 0; i < count; i++) {
            sum += i;
        }
        return sum;
    }

    public static boolean holdsInnerAfterLoop(Cell outer, Cell inner, int count) {
        synchronized (outer) {
            synchronized (inner) {
                for (int i = 0; i < count; i++) {
                    inner.value += i;
                }
            }
            return Thread.holdsLock(inner);
        }
    }
}
