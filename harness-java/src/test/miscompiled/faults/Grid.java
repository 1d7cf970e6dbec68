package faults;

public final class Grid {
    /** The message names the first negative length. */
    public static String describe(int rows, int columns) {
        try {
            return new int[rows][columns].length > 1 ? "tall" : "flat";
        } catch (NegativeArraySizeException e) {
            return e.getMessage();
        }
    }
}
