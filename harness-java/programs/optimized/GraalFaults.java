package optimized;

/** Methods that Graal 25.0.2 miscompiles: for (-4, -1) its code returns false, not true. */
public final class GraalFaults {

    private GraalFaults() {}

    private static final class Cell {
        int i;
    }

    /** Goes wrong in the parser, which sees that the sum must overflow and folds the comparison. */
    public static boolean early(int p, int q) {
        int x = (p | Integer.MIN_VALUE) & ~1;
        return x + (q | 1) < x;
    }

    /** Goes wrong once escape analysis has removed the cell that hides {@code x}. */
    public static boolean late(int p, int q) {
        Cell c = new Cell();
        c.i = (p | Integer.MIN_VALUE) & ~1;
        int x = c.i;
        return x + (q | 1) < x;
    }
}
