package subject;

public class Sums {
    public static int add(int a, int b) {
        return a + b;
    }
}
