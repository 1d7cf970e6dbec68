/** Long-running methods for scripts/benchmark. The argument, or the property "kernel", names the one to run. */
public final class Kernels {
    private Kernels() {}

    public static void main(String[] args) {
        String name = args.length > 0 ? args[0] : System.getProperty("kernel");
        for (int seed = 1; seed <= 4; seed++) {
            long result =
                    switch (name) {
                        case "integers" -> integers(seed, 12_000_000);
                        case "arrays" -> arrays(seed, 4_000);
                        case "doubles" -> doubles(seed, 8_000_000);
                        case "recursion" -> recursion(seed, 32);
                        case "interfaces" -> interfaces(seed, 5_000_000);
                        case "allocation" -> allocation(seed, 4_000_000);
                        case "matrices" -> matrices(seed, 190);
                        case "trees" -> trees(seed, 60);
                        case "tables" -> tables(seed, 2_500_000);
                        case "switches" -> switches(seed, 6_000_000);
                        default -> throw new IllegalArgumentException(name);
                    };
            System.out.println(result);
        }
    }

    static long integers(int seed, int rounds) {
        int state = seed;
        long sum = 0;
        for (int i = 0; i < rounds; i++) {
            state ^= state << 13;
            state ^= state >>> 17;
            state ^= state << 5;
            sum += (state & 1) == 0 ? state % 7 : i;
        }
        return sum;
    }

    /** Insertion sort, then a sieve. */
    static long arrays(int seed, int size) {
        int[] values = new int[size];
        for (int i = 0; i < size; i++) {
            values[i] = (i + seed) * 1_103_515_245;
        }
        for (int i = 1; i < size; i++) {
            int moving = values[i];
            int j = i;
            for (; j > 0 && values[j - 1] > moving; j--) {
                values[j] = values[j - 1];
            }
            values[j] = moving;
        }
        boolean[] composite = new boolean[size * 1_000];
        long primes = 0;
        for (int i = 2; i < composite.length; i++) {
            if (!composite[i]) {
                primes++;
                for (int multiple = 2 * i; multiple < composite.length; multiple += i) {
                    composite[multiple] = true;
                }
            }
        }
        return primes + values[size / 2];
    }

    /** A body in orbit. */
    static long doubles(int seed, int steps) {
        double x = seed;
        double y = 0;
        double vx = 0;
        double vy = 0.7;
        for (int i = 0; i < steps; i++) {
            double squared = x * x + y * y;
            double pull = 1e-3 / (squared * Math.sqrt(squared));
            vx -= x * pull;
            vy -= y * pull;
            x += vx * 1e-3;
            y += vy * 1e-3;
        }
        return (long) (x * 1e9);
    }

    static long recursion(int seed, int n) {
        return n < 2 ? seed : recursion(seed, n - 1) + recursion(seed, n - 2);
    }

    interface Step {
        int apply(int value);
    }

    static final class Add implements Step {
        private final int amount;

        Add(int amount) {
            this.amount = amount;
        }

        @Override
        public int apply(int value) {
            return value + amount;
        }
    }

    static final class Triple implements Step {
        @Override
        public int apply(int value) {
            return value * 3;
        }
    }

    static final class Fold implements Step {
        @Override
        public int apply(int value) {
            return value ^ value >>> 9;
        }
    }

    static long interfaces(int seed, int rounds) {
        Step[] steps = {new Add(seed), new Triple(), new Fold(), new Add(-5)};
        int value = seed;
        for (int i = 0; i < rounds; i++) {
            value = steps[i & 3].apply(value);
        }
        return value;
    }

    static final class Link {
        final int value;
        final Link next;

        Link(int value, Link next) {
            this.value = value;
            this.next = next;
        }
    }

    /** Makes short lists and drops them. */
    static long allocation(int seed, int count) {
        long sum = 0;
        Link head = null;
        for (int i = 0; i < count; i++) {
            head = new Link(i + seed, head);
            if ((i & 63) == 63) {
                for (; head != null; head = head.next) {
                    sum += head.value;
                }
            }
        }
        return sum;
    }

    /** Multiplies two square matrices. */
    static long matrices(int seed, int size) {
        int[][] left = new int[size][size];
        int[][] right = new int[size][size];
        int[][] product = new int[size][size];
        for (int row = 0; row < size; row++) {
            for (int column = 0; column < size; column++) {
                left[row][column] = row * seed + column;
                right[row][column] = row - column;
            }
        }
        for (int row = 0; row < size; row++) {
            for (int column = 0; column < size; column++) {
                for (int k = 0; k < size; k++) {
                    product[row][column] += left[row][k] * right[k][column];
                }
            }
        }
        return product[size / 2][size / 3];
    }

    static final class Tree {
        final Tree left;
        final Tree right;

        Tree(Tree left, Tree right) {
            this.left = left;
            this.right = right;
        }

        static Tree grow(int depth) {
            return depth == 0 ? new Tree(null, null) : new Tree(grow(depth - 1), grow(depth - 1));
        }

        int count() {
            return left == null ? 1 : 1 + left.count() + right.count();
        }
    }

    /** Builds and drops trees while a large one stays alive. */
    static long trees(int seed, int rounds) {
        Tree lasting = Tree.grow(16);
        long sum = seed;
        for (int i = 0; i < rounds; i++) {
            sum += Tree.grow(14).count();
        }
        return sum + lasting.count();
    }

    /** Stores objects in an array, which checks their class each time. */
    static long tables(int seed, int rounds) {
        Link[] buckets = new Link[1024];
        long sum = 0;
        for (int i = 0; i < rounds; i++) {
            int at = (i * 0x9E3779B9 + seed) >>> 22;
            Link first = buckets[at];
            sum += first == null ? 0 : first.value;
            buckets[at] = new Link(i, (i & 3) == 0 ? null : first);
        }
        return sum;
    }

    /** A small machine that runs a list of bytes. */
    static long switches(int seed, int steps) {
        byte[] program = {0, 3, 1, 4, 2, 0, 5, 1};
        long value = seed;
        for (int i = 0; i < steps; i++) {
            switch (program[i & 7]) {
                case 0 -> value += i;
                case 1 -> value ^= value >> 7;
                case 2 -> value *= 5;
                case 3 -> value -= 11;
                case 4 -> value = ~value;
                default -> value <<= 1;
            }
        }
        return value;
    }
}
