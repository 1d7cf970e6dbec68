package faulty;

/**
 * Methods that deoptimize at an index out of bounds, so that their result rests on a frame state.
 * The index is read after a store that might change it, which keeps its check below that store.
 */
public final class States {
    private States() {}

    public static int countedLookUp(Cell calls, int[] values, Cell index) {
        calls.value++;
        try {
            return values[index.value];
        } catch (ArrayIndexOutOfBoundsException e) {
            return -calls.value;
        }
    }

    public static int withFallback(Cell log, int[] values, Cell index, int seed) {
        int fallback = seed * 3 + 1;
        if (seed > 0) {
            log.value = seed;
        }
        try {
            return values[index.value];
        } catch (ArrayIndexOutOfBoundsException e) {
            return fallback;
        }
    }

    public static int rebuilt(Cell log, int[] values, Cell index, int x) {
        Cell local = new Cell(x);
        log.value = x;
        local.value = x + 40;
        log.value = 0;
        try {
            return values[index.value];
        } catch (ArrayIndexOutOfBoundsException e) {
            return local.value;
        }
    }

    /** The state after the store has both operands of the difference on its stack. */
    public static int withDifference(Cell log, int[] values, Cell index, int x, int y) {
        int difference = x - (log.value = y);
        try {
            return values[index.value];
        } catch (ArrayIndexOutOfBoundsException e) {
            return difference;
        }
    }
}
