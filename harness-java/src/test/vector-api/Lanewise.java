import static jdk.incubator.vector.VectorOperators.*;

import java.util.Random;
import jdk.incubator.vector.*;

/** The Vector API's arithmetic, masks, permutations, conversions, reductions and accesses. */
public final class Lanewise {
    private static final VectorSpecies<Integer> INTS = IntVector.SPECIES_128;
    private static final VectorSpecies<Long> LONGS = LongVector.SPECIES_128;
    private static final VectorSpecies<Byte> BYTES = ByteVector.SPECIES_128;
    private static final VectorSpecies<Short> SHORTS = ShortVector.SPECIES_128;
    private static final VectorSpecies<Float> FLOATS = FloatVector.SPECIES_128;

    private static IntVector load(int[] values, int from) {
        return IntVector.fromArray(INTS, values, from);
    }

    static void arithmetic(int[] a, int[] b) {
        load(a, 0).mul(load(b, 1)).sub(7).abs().lanewise(LSHR, 3).max(load(b, 0)).intoArray(a, 2);
    }

    static int sum(int[] a) {
        IntVector sums = IntVector.zero(INTS);
        for (int i = 0; i < INTS.loopBound(a.length); i += INTS.length()) {
            sums = sums.add(load(a, i));
        }
        return sums.reduceLanes(ADD);
    }

    static void blend(int[] a, int[] b) {
        load(a, 0).blend(load(b, 0), load(a, 0).lt(load(b, 4))).intoArray(a, 0);
    }

    static long maskBits(int[] a) {
        VectorMask<Integer> positive = load(a, 0).compare(GT, 0);
        return positive.toLong() * 100 + positive.trueCount() * 10 + (positive.anyTrue() ? 1 : 0);
    }

    static void masked(int[] a, int[] b) {
        VectorMask<Integer> odd = load(b, 0).and(1).eq(1);
        IntVector.fromArray(INTS, a, 0, odd).add(5, odd.not()).intoArray(b, 4, odd);
    }

    static void reverse(int[] a) {
        load(a, 0).rearrange(VectorShuffle.iota(INTS, 3, -1, true)).intoArray(a, 0);
    }

    static int lanes(int[] a, int value) {
        IntVector changed = load(a, 0).withLane(2, value);
        return changed.lane(2) - changed.lane(1);
    }

    static void convert(int[] a, float[] f, long[] l) {
        ((FloatVector) load(a, 0).convert(I2F, 0)).mul(0.5f).intoArray(f, 0);
        ((LongVector) load(a, 0).convertShape(I2L, LONGS, 0)).intoArray(l, 0);
    }

    static void reinterpret(int[] a, byte[] b) {
        load(a, 0).reinterpretAsBytes().add((byte) 1).intoArray(b, 0);
    }

    static byte bytes(byte[] b) {
        ByteVector some = ByteVector.fromArray(BYTES, b, 0);
        return some.lanewise(ASHR, 2).lanewise(SADD, some).reduceLanes(XOR);
    }

    static void shorts(short[] s) {
        ShortVector some = ShortVector.fromArray(SHORTS, s, 0);
        some.lanewise(LSHR, 5).min(some).neg().intoArray(s, 1);
    }

    static void floats(float[] f) {
        FloatVector some = FloatVector.fromArray(FLOATS, f, 0);
        some.abs().sqrt().add(some.div(3f)).intoArray(f, 4);
    }

    /** The calls. */
    public static final class Calls {
        public static void main(String[] args) {
            Random random = new Random(4);
            for (int round = 0; round < 3; round++) {
                int[] a = random.ints(12).toArray();
                int[] b = random.ints(12).toArray();
                float[] f = new float[8];
                byte[] bytes = new byte[16];
                arithmetic(a.clone(), b);
                sum(a);
                blend(a.clone(), b);
                maskBits(a);
                masked(a, b.clone());
                reverse(a);
                lanes(a, round);
                convert(a, f, new long[2]);
                reinterpret(a, bytes);
                bytes(bytes);
                shorts(new short[] {1, -2, 300, -4000, 5, 6, Short.MIN_VALUE, (short) a[0], 9});
                floats(f);
            }
        }
    }
}
