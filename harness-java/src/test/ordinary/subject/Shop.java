package subject;

public class Shop {
    public static int price(Rates rates, int count) {
        return rates.rate() * count;
    }

    public static String label(java.util.function.Supplier<String> source) {
        return source.get();
    }
}
