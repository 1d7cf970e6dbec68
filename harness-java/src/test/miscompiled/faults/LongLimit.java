package faults;

public final class LongLimit {
    static int total;

    /**
     * An int never reaches a limit beyond its range, so only the array's end or the count stops
     * this.
     */
    public static int count(int[] cells, int first, long limit, int most) {
        int sum = 0;
        int count = 0;
        for (int k = first; k < limit; k++) {
            if ((++count ^ 5) == (most ^ 5)) {
                break;
            }
            sum += cells[k - first];
        }
        total = sum;
        return count;
    }
}
