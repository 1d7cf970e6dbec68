package depot;

/** A shelf of the warehouse, packed into an int. */
final class Place {
    private Place() {}

    static int of(int aisle, int bay, int level) {
        return aisle << 10 | bay << 3 | level;
    }

    static int ofArticle(int number) {
        return of(number >> 5, number >> 2 & 7, number & 3);
    }

    static int aisle(int place) {
        return place >> 10;
    }

    static int bay(int place) {
        return place >> 3 & 127;
    }

    static int level(int place) {
        return place & 7;
    }

    static boolean needsLadder(int place) {
        return level(place) > 2;
    }

    static boolean areInOneAisle(int from, int to) {
        return aisle(from) == aisle(to);
    }

    static int metres(int from, int to) {
        return areInOneAisle(from, to)
                ? Math.abs(bay(from) - bay(to))
                : bay(from) + across(from, to) + bay(to);
    }

    private static int across(int from, int to) {
        return 3 * Math.abs(aisle(from) - aisle(to));
    }
}
