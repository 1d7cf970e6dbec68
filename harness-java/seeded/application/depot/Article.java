package depot;

record Article(int number, Kind kind, Money price, int grams, int litres) {
    enum Kind {
        BOOK,
        TOOL,
        FOOD,
        GLASS
    }

    boolean isFragile() {
        return kind == Kind.GLASS;
    }

    int taxInSixtyFourths() {
        return switch (kind) {
            case BOOK -> 4;
            case FOOD -> 5;
            case TOOL, GLASS -> 12;
        };
    }
}
