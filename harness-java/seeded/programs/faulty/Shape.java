package faulty;

/** A hierarchy that compiled code makes assumptions about, until a further subclass is loaded. */
public class Shape {
    public Shape() {}

    public int sides() {
        return 4;
    }

    public static int sidesOfAny(Shape shape) {
        return shape.sides();
    }

    public static int sidesOfLeaf(Square square) {
        return square.sides();
    }

    public static class Square extends Shape {
        public Square() {}
    }
}
