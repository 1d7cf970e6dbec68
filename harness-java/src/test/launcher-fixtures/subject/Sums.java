package subject;

/** The recorded class. */
public final class Sums {
    private Sums() {}

    public static int add(int a, int b) {
        return a + b;
    }

    public static int divide(int a, int b) {
        return a / b;
    }
}
