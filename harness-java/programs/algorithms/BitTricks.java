package algorithms;

/** Branch-free ways with bits, and arithmetic wider than the machine's. */
public final class BitTricks {

    private BitTricks() {}

    public static int parity(int bits) {
        for (int distance = 16; distance > 0; distance >>= 1) {
            bits ^= bits >>> distance;
        }
        return bits & 1;
    }

    public static int roundUpToPowerOfTwo(int n) {
        n--;
        for (int distance = 1; distance < 32; distance <<= 1) {
            n |= n >> distance;
        }
        return n + 1;
    }

    public static int sign(int n) {
        return n >> 31 | -n >>> 31;
    }

    public static int zigZag(int n) {
        return n << 1 ^ n >> 31;
    }

    public static int swapBytes(int n) {
        return n << 24 | (n & 0xff00) << 8 | n >>> 8 & 0xff00 | n >>> 24;
    }

    public static int nextWithSameBitCount(int bits) {
        int lowest = bits & -bits;
        int carried = bits + lowest;
        return carried | (bits ^ carried) / lowest >>> 2;
    }

    public static int leadingZeros(long bits) {
        int zeros = 64;
        for (int distance = 32; distance > 0; distance >>= 1) {
            if (bits >>> distance != 0) {
                zeros -= distance;
                bits >>>= distance;
            }
        }
        return zeros - (int) bits;
    }

    public static boolean hasZeroByte(long bits) {
        return (bits - 0x0101010101010101L & ~bits & 0x8080808080808080L) != 0;
    }

    public static long grayCode(long n) {
        return n ^ n >>> 1;
    }

    public static int saturatingAdd(int a, int b) {
        long sum = (long) a + b;
        return (int) sum == sum ? (int) sum : a < 0 ? Integer.MIN_VALUE : Integer.MAX_VALUE;
    }

    public static int fixedPointProduct(int a, int b) {
        return (int) ((long) a * b + 0x8000 >> 16);
    }

    public static long interleave(int even, int odd) {
        long bits = 0;
        for (int i = 0; i < 32; i++) {
            bits |= (even >>> i & 1L) << 2 * i | (odd >>> i & 1L) << 2 * i + 1;
        }
        return bits;
    }

    public static long highProduct(long a, long b) {
        long low = 0xffffffffL;
        long middle = (a >>> 32) * (b & low) + ((a & low) * (b & low) >>> 32);
        long carried = (a & low) * (b >>> 32) + (middle & low);
        return (a >>> 32) * (b >>> 32) + (middle >>> 32) + (carried >>> 32);
    }

    public static long unsignedQuotient(long a, long b) {
        if (b < 0) {
            return a + Long.MIN_VALUE < b + Long.MIN_VALUE ? 0 : 1;
        }
        long estimate = (a >>> 1) / b << 1;
        long rest = a - estimate * b;
        return rest < 0 || rest >= b ? estimate + 1 : estimate;
    }
}
