package algorithms;

/** Number theory and numerical methods. */
public final class Numbers {

    private Numbers() {}

    public static long gcd(long a, long b) {
        while (b != 0) {
            long rest = a % b;
            a = b;
            b = rest;
        }
        return a < 0 ? -a : a;
    }

    public static long[] extendedGcd(long a, long b) {
        if (b == 0) {
            return new long[] {a, 1, 0};
        }
        long[] inner = extendedGcd(b, a % b);
        return new long[] {inner[0], inner[2], inner[1] - a / b * inner[2]};
    }

    public static int powerModulo(int base, int exponent, int modulus) {
        long result = 1 % modulus;
        long square = base % modulus;
        for (; exponent > 0; exponent >>= 1) {
            if ((exponent & 1) != 0) {
                result = result * square % modulus;
            }
            square = square * square % modulus;
        }
        return (int) result;
    }

    public static boolean isPrime(int n) {
        for (int divisor = 2; divisor <= n / divisor; divisor++) {
            if (n % divisor == 0) {
                return false;
            }
        }
        return n > 1;
    }

    public static int countPrimesBelow(int limit) {
        boolean[] composite = new boolean[limit];
        int count = 0;
        for (int n = 2; n < limit; n++) {
            if (!composite[n]) {
                count++;
                for (int multiple = n * n; multiple < limit; multiple += n) {
                    composite[multiple] = true;
                }
            }
        }
        return count;
    }

    public static int collatzSteps(long n) {
        int steps = 0;
        for (; n > 1; steps++) {
            n = n % 2 == 0 ? n / 2 : 3 * n + 1;
        }
        return steps;
    }

    public static int squareRoot(int n) {
        if (n < 0) {
            throw new ArithmeticException("negative");
        }
        int root = 0;
        for (int bit = 1 << 15; bit > 0; bit >>= 1) {
            long candidate = root | bit;
            if (candidate * candidate <= n) {
                root |= bit;
            }
        }
        return root;
    }

    public static long[] pascalRow(int n) {
        long[] row = new long[n + 1];
        row[0] = 1;
        for (int i = 1; i <= n; i++) {
            for (int k = i; k > 0; k--) {
                row[k] += row[k - 1];
            }
        }
        return row;
    }

    public static int countBits(long bits) {
        int count = 0;
        for (; bits != 0; bits &= bits - 1) {
            count++;
        }
        return count;
    }

    public static int reverseBits(int bits) {
        int reversed = 0;
        for (int i = 0; i < 32; i++, bits >>>= 1) {
            reversed = reversed << 1 | bits & 1;
        }
        return reversed;
    }

    public static long xorShift(long state) {
        state ^= state << 13;
        state ^= state >>> 7;
        return state ^ state << 17;
    }

    public static double newtonRoot(double x) {
        double guess = x;
        for (int i = 0; i < 20; i++) {
            guess = (guess + x / guess) / 2;
        }
        return guess;
    }

    public static double exponential(double x) {
        double sum = 1;
        double term = 1;
        for (int k = 1; k < 18; k++) {
            term *= x / k;
            sum += term;
        }
        return sum;
    }

    public static int mandelbrot(float real, float imaginary) {
        float x = 0;
        float y = 0;
        int rounds = 0;
        for (; rounds < 40 && x * x + y * y <= 4; rounds++) {
            float nextX = x * x - y * y + real;
            y = 2 * x * y + imaginary;
            x = nextX;
        }
        return rounds;
    }

    public static double compensatedSum(double[] values) {
        double sum = 0;
        double lost = 0;
        for (double value : values) {
            double corrected = value - lost;
            double next = sum + corrected;
            lost = next - sum - corrected;
            sum = next;
        }
        return sum;
    }

    public static double[][] multiply(double[][] left, double[][] right) {
        double[][] product = new double[left.length][right[0].length];
        for (int i = 0; i < left.length; i++) {
            for (int j = 0; j < right[0].length; j++) {
                for (int k = 0; k < right.length; k++) {
                    product[i][j] += left[i][k] * right[k][j];
                }
            }
        }
        return product;
    }
}
