package depot;

/** Repeatable random numbers. */
final class Dice {
    private long state;

    Dice(long seed) {
        state = seed;
    }

    private long next() {
        state ^= state << 13;
        state ^= state >>> 7;
        return state ^= state << 17;
    }

    int below(int limit) {
        return (int) ((next() >>> 33) * limit >>> 31);
    }

    int between(int least, int most) {
        return least + below(most - least + 1);
    }

    boolean oneIn(int times) {
        return below(times) == 0;
    }
}
