package depot;

final class Parcel {
    private static final int LITRES = 20;

    private final boolean isPadded;
    private int grams;
    private int litres;
    private int code;

    Parcel(boolean isPadded) {
        this.isPadded = isPadded;
    }

    int grams() {
        return grams;
    }

    int code() {
        return code;
    }

    Box box() {
        return Box.forLitres(litres);
    }

    int weightLimit() {
        return isPadded ? 2000 : 3000;
    }

    boolean takes(Article article) {
        return article.isFragile() == isPadded && litres + article.litres() <= LITRES;
    }

    void add(Article article) {
        grams += article.grams();
        litres += article.litres();
    }

    void label(int customer, int town, Day day) {
        code = Codes.checked(customer << 12 | town << 3 | day.weekday(), 30 + litres);
    }
}
