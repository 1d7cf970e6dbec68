package depot;

/** The arithmetic of the bar codes on parcels. */
final class Codes {
    private Codes() {}

    static int checked(int number, int rounds) {
        return number << 4 | checkDigit(rounds, number & 3) & 15;
    }

    private static int checkDigit(int top, int bottom) {
        int digit = 0;
        for (int k = top; k >= bottom; k--) {
            digit = (digit ^ k) + 1;
        }
        return digit;
    }

    /** Returns are numbered from the lowest int up, in steps of two. */
    static boolean returnNumberWraps(int code, int step) {
        int[] number = {(code | Integer.MIN_VALUE) & ~1};
        return number[0] + (step | 1) < number[0];
    }
}
