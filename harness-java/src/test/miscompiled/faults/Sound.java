package faults;

/** Code that Graal compiles rightly, but that a careless capture would blame or disturb. */
public final class Sound {
    private static int calls;

    private Sound() {}

    /** No subclass is loaded when {@link #measure} is first compiled. */
    public static class Shape {
        int corners() {
            return 0;
        }
    }

    /** The driver loads it by name, and late. */
    public static final class Square extends Shape {
        @Override
        int corners() {
            return 4;
        }
    }

    public static int measure(Shape shape) {
        return shape.corners();
    }

    public static int count(int[] cells) {
        cells[0] += 10;
        return ++calls;
    }

    public static int crashesTheCompiler(int x) {
        return x + 1;
    }
}
