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
}
