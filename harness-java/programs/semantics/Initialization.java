package semantics;

/** Classes that a call is the first to use, so that their initializers run inside it. */
public final class Initialization {
    private static int order;

    private Initialization() {}

    private static final class Table {
        static final int[] CUBES = new int[5];

        static {
            for (int i = 0; i < CUBES.length; i++) {
                CUBES[i] = i * i * i;
            }
        }
    }

    private static class Parent {
        static {
            order = order * 10 + 1;
        }
    }

    private static final class Child extends Parent {
        static {
            order = order * 10 + 2;
        }
    }

    private static final class Counter {
        static long next = 1L << 33;

        static long take() {
            return next++;
        }
    }

    public static int readsStatic(int index) {
        return Table.CUBES[index];
    }

    public static int allocatesSubclass(int n) {
        Parent made = n > 1 ? new Child() : null;
        return made == null ? -order : order;
    }

    public static long callsStatic(int n) {
        return Counter.take() + n;
    }
}
