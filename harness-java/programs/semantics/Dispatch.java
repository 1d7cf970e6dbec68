package semantics;

/** Static, virtual, interface, default and super calls, and recursion. */
public final class Dispatch {

    private Dispatch() {}

    /** Has an abstract, a default, a private and a static method. */
    public interface Shape {
        int area();

        default int corners() {
            return 0;
        }

        default int score() {
            return doubled() + corners();
        }

        private int doubled() {
            return 2 * area();
        }

        static Shape larger(Shape a, Shape b) {
            return a.area() >= b.area() ? a : b;
        }
    }

    /** Overrides a default method. */
    public interface Quadrilateral extends Shape {
        @Override
        default int corners() {
            return Shape.super.corners() + 4;
        }
    }

    /** Leaves an interface method to its subclasses. */
    public abstract static class Figure implements Shape {
        int copies = 1;

        abstract int perimeter();

        int ink() {
            return copies * perimeter() + area();
        }
    }

    /** Inherits the more specific of two default methods. */
    public static class Rectangle extends Figure implements Quadrilateral {
        int width;
        int height;

        Rectangle(int width, int height) {
            this.width = width;
            this.height = height;
        }

        @Override
        public int area() {
            return width * height;
        }

        @Override
        int perimeter() {
            return 2 * (width + height);
        }

        Rectangle scaled(int factor) {
            return new Rectangle(width * factor, height * factor);
        }
    }

    /** Calls its superclass, and narrows a return type, which takes a bridge method. */
    public static final class Square extends Rectangle {
        Square(int side) {
            super(side, side);
        }

        @Override
        int ink() {
            return super.ink() + 1;
        }

        @Override
        Square scaled(int factor) {
            return new Square(width * factor);
        }
    }

    private static final class Circle extends Figure {
        final int radius;

        Circle(int radius) {
            this.radius = radius;
        }

        @Override
        public int area() {
            return 355 * radius * radius / 113;
        }

        @Override
        int perimeter() {
            return 710 * radius / 113;
        }
    }

    public static Figure create(int kind, int size) {
        return switch (kind) {
            case 0 -> new Circle(size);
            case 1 -> new Rectangle(size, size + 1);
            case 2 -> new Square(size);
            default -> null;
        };
    }

    public static int interfaceCall(Shape shape) {
        return shape.area();
    }

    public static int defaultCall(Shape shape) {
        return shape.score();
    }

    public static int abstractCall(Figure figure) {
        return figure.perimeter();
    }

    public static int inheritedInterfaceCall(Figure figure) {
        return figure.corners();
    }

    public static int superCall(Figure figure) {
        return figure.ink();
    }

    public static Rectangle bridgeCall(Figure figure) {
        return ((Rectangle) figure).scaled(3);
    }

    public static Shape staticInterfaceCall(Shape a, Shape b) {
        return Shape.larger(a, b);
    }

    public static int totalArea(Shape[] shapes) {
        int total = 0;
        for (Shape shape : shapes) {
            total += shape.area();
        }
        return total;
    }

    public static double argumentsOfEveryWidth(int seed) {
        return weigh(
                (byte) seed, seed * 3L, (char) seed, seed / 4.0, seed < 0, seed / 8f, (short) seed);
    }

    private static double weigh(byte a, long b, char c, double d, boolean e, float f, short g) {
        return a + 2 * b + 3 * c + 5 * d + (e ? 7 : 11) * f + 13 * g;
    }

    public static long factorial(int n) {
        return n <= 1 ? 1 : n * factorial(n - 1);
    }

    public static int fibonacci(int n) {
        return n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2);
    }

    public static int ackermann(int m, int n) {
        if (m == 0) {
            return n + 1;
        }
        return ackermann(m - 1, n == 0 ? 1 : ackermann(m, n - 1));
    }

    public static boolean isEven(int n) {
        return n == 0 || isOdd(n - 1);
    }

    private static boolean isOdd(int n) {
        return n != 0 && isEven(n - 1);
    }
}
