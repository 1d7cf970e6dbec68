package vectors;

import java.util.Arrays;

/** Vectors that follow each other, and the arrays that the vectorizer makes and copies. */
public final class Arranged {
    private Arranged() {}

    /** One fold starts from the other's result. */
    public static int twoSums(int rows, int columns) {
        int sum = 0;
        for (int row = 0; row < rows; row++) {
            for (int column = 0; column < columns; column++) {
                sum += column;
            }
            for (int column = 0; column < columns; column++) {
                sum ^= column;
            }
        }
        return sum;
    }

    /** The read may float above the copy, whose writes are to a new array. */
    public static int[] copyThenRead(int[] values, int[] others, int at) {
        int[] copy = Arrays.copyOf(values, at + 3);
        return others[at] > 0 ? copy : values;
    }

    /** The copy deoptimizes where an element does not fit. */
    public static int asTexts(Object[] values) {
        int length = values.length + 1;
        try {
            return Arrays.copyOf(values, length, String[].class).length;
        } catch (ArrayStoreException e) {
            return -1;
        }
    }

    /** Its padding is a vector of nulls. */
    public static Object[] padded(Object[] values) {
        return Arrays.copyOf(values, values.length + 20);
    }

    /** The copy becomes a loop with no safepoint, and so with no state of its own. */
    public static int shifted(int[] from, int[] into, int count) {
        into[0]++;
        System.arraycopy(from, 0, into, 1, count % 9);
        return into[0] + into[1];
    }
}
