/** The objects that a program works on, and the methods that it calls. */
class Box {
    static int total;

    int i;
    int at;
    int caught;
    short narrow;
    long wide;
    volatile int shared;
    Box next;
    Object kept;

    Box(int i) {
        this.i = i;
    }

    /** Whether counting from `first` to `last` takes few steps, and the step after those fits an int. */
    static boolean few(long first, long last, int step) {
        return (step > 0 ? last - first : first - last) < 36 & last + step == (int) (last + step);
    }

    static int clamp(int value, int most) {
        if (value < 0) {
            return 0;
        }
        return value > most ? most : value;
    }

    final int scramble(int value) {
        return (value * 31 + 7) ^ (value >>> 3) ^ (value << 5);
    }

    final void bump(int by) {
        i += by * 3 + 1;
    }

    final int advance(int[] values, Box cursor) {
        at++;
        return values[cursor.at] - at;
    }

    int weigh(int value) {
        return value + i;
    }

    interface Marked {}

    static class Heavy extends Box {
        Heavy(int i) {
            super(i);
        }

        @Override
        int weigh(int value) {
            return value * 5 - i;
        }
    }

    static final class Heavier extends Heavy implements Marked {
        Heavier(int i) {
            super(i);
        }
    }

    static final class Light extends Box implements Marked {
        Light(int i) {
            super(i);
        }

        @Override
        int weigh(int value) {
            return value >> 1;
        }
    }
}
