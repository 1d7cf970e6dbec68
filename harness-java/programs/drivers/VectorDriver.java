package drivers;

import java.util.Random;
import vectors.Arranged;
import vectors.Folds;
import vectors.Maps;

/** Calls the package {@code vectors} on lengths around those of the machine's vectors. */
public final class VectorDriver {
    private static final int[] LENGTHS = {0, 1, 7, 16, 67};
    private static final Random RANDOM = new Random(25);

    private VectorDriver() {}

    public static void main(String[] args) {
        for (int length : LENGTHS) {
            callMaps(length);
            callFolds(length);
            callArranged(length);
        }
        try {
            int[] places = RANDOM.ints(40, 0, 9).toArray();
            places[21] = 9;
            Maps.gather(new int[40], ints(9), places);
        } catch (ArrayIndexOutOfBoundsException expected) {
            // The elements before that place must have been written.
        }
    }

    private static void callMaps(int n) {
        int[] both = ints(n);
        Maps.add(ints(n), ints(n), ints(n));
        Maps.add(both, both, ints(n));
        Maps.scaleDownwards(longs(n), 3);
        Maps.count(n, -5, 3);
        Maps.mixBytes(bytes(n), bytes(n));
        Maps.widen(ints(n), shorts(n), chars(n));
        Maps.narrow(bytes(n), longs(n));
        Maps.clamp(ints(n), -1 << 29, 1 << 29);
        Maps.chooseDoubles(doubles(n), doubles(n), doubles(n));
        Maps.convert(floats(n), ints(n), doubles(n));
        Maps.truncate(ints(n), floats(n));
        Maps.swap(ints(n), ints(n));
        Maps.shiftLeft(ints(n));
        Maps.carry(ints(n));
        Maps.gather(ints(n), ints(9), RANDOM.ints(n, 0, 9).toArray());
        Maps.shiftEach(longs(n), ints(n));
        Maps.fused(ints(n));
        Maps.fillPart(shorts(n), n / 3, (short) -2);
        Maps.grown(ints(n), 5);
        Maps.copyObjects(objects(n));
    }

    private static void callFolds(int n) {
        Folds.sum(ints(n));
        Folds.dot(ints(n), ints(n));
        Folds.dotOfShorts(shorts(n), shorts(n));
        Folds.hash(bytes(n), 17);
        Folds.hashDownwards(ints(n), 17);
        Folds.remainder(longs(n), 1000);
        Folds.greatest(ints(n));
        Folds.countAbove(ints(n), 0);
        Folds.sumOfDoubles(doubles(n));
        Folds.triangle(n);
        Folds.sumAndDouble(ints(n), ints(n));
        Folds.indexOf(RANDOM.ints(n, 0, 40).toArray(), 3);
        Folds.countNulls(objects(n));
    }

    private static void callArranged(int n) {
        Arranged.twoSums(3, n);
        Arranged.copyThenRead(ints(n), ints(n + 1), n);
        Arranged.asTexts(objects(n));
        Arranged.padded(objects(n));
        Arranged.shifted(ints(9), ints(10), n);
    }

    private static int[] ints(int length) {
        return RANDOM.ints(length).toArray();
    }

    private static long[] longs(int length) {
        return RANDOM.longs(length).toArray();
    }

    private static double[] doubles(int length) {
        return RANDOM.doubles(length, -1e6, 1e6).toArray();
    }

    private static byte[] bytes(int length) {
        byte[] bytes = new byte[length];
        RANDOM.nextBytes(bytes);
        return bytes;
    }

    private static short[] shorts(int length) {
        short[] shorts = new short[length];
        for (int i = 0; i < length; i++) {
            shorts[i] = (short) RANDOM.nextInt();
        }
        return shorts;
    }

    private static char[] chars(int length) {
        char[] chars = new char[length];
        for (int i = 0; i < length; i++) {
            chars[i] = (char) RANDOM.nextInt();
        }
        return chars;
    }

    private static float[] floats(int length) {
        float[] floats = new float[length];
        for (int i = 0; i < length; i++) {
            floats[i] = i % 9 == 5 ? Float.NaN : RANDOM.nextFloat(-3e9f, 3e9f);
        }
        return floats;
    }

    private static Object[] objects(int length) {
        Object[] objects = new Object[length];
        for (int i = 0; i < length; i++) {
            objects[i] = RANDOM.nextBoolean() ? new Object() : null;
        }
        return objects;
    }
}
