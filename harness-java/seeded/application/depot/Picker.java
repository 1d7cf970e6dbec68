package depot;

final class Picker {
    private int place;
    private long metres;
    private int climbs;
    private Clock clock = Clock.at(6, 0);

    void fetch(Article article) {
        int next = Place.ofArticle(article.number());
        walkTo(next);
        if (Place.needsLadder(next)) {
            climb();
        }
        spend(secondsToLift(article));
    }

    private void walkTo(int next) {
        int way = Place.metres(place, next);
        metres += way;
        place = next;
        spend(way);
    }

    private void climb() {
        climbs++;
        spend(25);
    }

    private static int secondsToLift(Article article) {
        return (article.isFragile() ? 9 : 4) + (article.grams() >> 8);
    }

    private void spend(int seconds) {
        clock = clock.plus(clock.isInBreak() ? seconds + 1800 : seconds);
    }

    void finish() {
        walkTo(Place.of(0, 0, 0));
    }

    boolean isFreeBefore(Picker other) {
        return clock.isBefore(other.clock);
    }

    Money wage() {
        return new Money(clock.quartersSince(Clock.at(6, 0)) * (clock.isLate() ? 480L : 400L));
    }

    void goHome() {
        clock = Clock.at(6, 0);
    }

    long effort() {
        return metres + 10L * climbs;
    }
}
