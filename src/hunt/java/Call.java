/** Fresh arguments for one call, and afterwards all that the call did. */
final class Call {
    static final int SAME_BOX = 1, SAME_INTS = 2;
    static final int NULL_Q = 4, NULL_NEXT = 8, SHORT_YS = 16, STRING_OS = 32;

    final int a, b, c;
    final long w;
    final double d;
    final int[] xs = new int[40], ys;
    final byte[] bs = new byte[40];
    final char[] cs = new char[40];
    final Box p, q;
    final Object o;
    final Object[] os;

    long result;
    Class<?> thrown;
    int total;

    Call(int a, int b, int c, long w, double d, int kind, int flags) {
        this.a = a;
        this.b = b;
        this.c = c;
        this.w = w;
        this.d = d;
        for (int i = 0; i < xs.length; i++) {
            xs[i] = i * i * 37 - 500;
            bs[i] = (byte) xs[i];
            cs[i] = (char) xs[i];
        }
        ys = (flags & SHORT_YS) != 0 ? new int[3] : (flags & SAME_INTS) != 0 ? xs : xs.clone();
        Box[] boxes = {new Box(5), new Box.Heavy(-6), new Box.Heavier(7), new Box.Light(8)};
        p = new Box(a ^ 3);
        Box other = (flags & SAME_BOX) != 0 ? p : boxes[kind + 1 & 3];
        p.at = other.at = c;
        p.wide = w;
        p.next = (flags & NULL_NEXT) != 0 ? null : other;
        q = (flags & NULL_Q) != 0 ? null : other;
        o = kind < 4 ? boxes[kind] : kind == 4 ? "text" : kind == 5 ? new String[0] : null;
        os = (flags & STRING_OS) != 0 ? new String[4] : new Object[] {boxes[2], "text", null, p};
        Box.total = 0;
    }

    /** A hash of what the call left in its arguments. */
    long heap() {
        return hash(new Object[] {xs, ys, bs, cs, p, q, o, os}, 4) + total;
    }

    private static long hash(Object value, int depth) {
        long sum = value == null ? 0 : 1;
        if (value instanceof int[] values) {
            for (int element : values) sum = sum * 31 + element;
        } else if (value instanceof byte[] values) {
            for (byte element : values) sum = sum * 31 + element;
        } else if (value instanceof char[] values) {
            for (char element : values) sum = sum * 31 + element;
        } else if (value instanceof long[] values) {
            for (long element : values) sum = sum * 31 + element;
        } else if (value instanceof Object[] values) {
            for (Object element : values) sum = sum * 31 + hash(element, depth - 1);
        } else if (value instanceof Box box && depth > 0) {
            sum = hash(new long[] {box.i, box.at, box.caught, box.narrow, box.wide, box.shared}, 0);
            sum = sum * 31 + hash(box.kept, depth - 1);
        }
        return sum;
    }

    boolean sameAs(Call other) {
        return result == other.result && thrown == other.thrown && heap() == other.heap();
    }

    @Override
    public String toString() {
        String outcome = thrown == null ? "returns " + result : "throws " + thrown.getName();
        return outcome + ", heap hash " + Long.toHexString(heap());
    }
}
