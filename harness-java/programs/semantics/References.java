package semantics;

/** Identity, type checks and casts, and strings that are passed along untouched. */
public final class References {

    private References() {}

    public static boolean same(Object a, Object b) {
        return a == b;
    }

    public static boolean isNull(Object value) {
        return value == null;
    }

    public static Object identity(Object value) {
        return value;
    }

    public static Object orDefault(Object value) {
        return value != null ? value : "default";
    }

    public static boolean isShape(Object value) {
        return value instanceof Dispatch.Shape;
    }

    public static boolean isRectangle(Object value) {
        return value instanceof Dispatch.Rectangle;
    }

    public static boolean isSquare(Object value) {
        return value instanceof Dispatch.Square;
    }

    public static boolean isText(Object value) {
        return value instanceof CharSequence;
    }

    public static boolean isCloneable(Object value) {
        return value instanceof Cloneable;
    }

    public static boolean isIntArray(Object value) {
        return value instanceof int[];
    }

    public static boolean isObjectArray(Object value) {
        return value instanceof Object[];
    }

    public static boolean isShapeArray(Object value) {
        return value instanceof Dispatch.Shape[];
    }

    public static Dispatch.Shape asShape(Object value) {
        return (Dispatch.Shape) value;
    }

    public static Dispatch.Rectangle asRectangle(Object value) {
        return (Dispatch.Rectangle) value;
    }

    public static String asString(Object value) {
        return (String) value;
    }

    public static int[][] asMatrix(Object value) {
        return (int[][]) value;
    }

    public static int size(Object value) {
        if (value instanceof Dispatch.Shape shape) {
            return shape.area();
        }
        return value instanceof Object[] array ? array.length : -1;
    }

    public static Object constant(int which) {
        return switch (which) {
            case 0 -> "";
            case 1 -> "caf\u00e9 \ud83d\ude00";
            case 2 -> "lone \ud800";
            case 3 -> "</script>\"\\\n\0";
            case 4 -> int[].class;
            case 5 -> References.class;
            default -> null;
        };
    }

    public static boolean isTheLiteral(String text) {
        return text == "literal";
    }

    public static String[] pair(String first, String second) {
        return new String[] {second, first};
    }
}
