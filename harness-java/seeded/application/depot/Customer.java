package depot;

final class Customer {
    enum Rank {
        NEW,
        REGULAR,
        GOLD;

        int bonus() {
            return 1 + 2 * ordinal();
        }

        static Rank forPoints(long points) {
            return points > 900_000 ? GOLD : points > 20_000 ? REGULAR : NEW;
        }
    }

    private long points;
    private int activeWeeks;
    private int lastWeek;
    private int complaints;

    Rank rank() {
        return Rank.forPoints(points);
    }

    void buy(Money price, Day day) {
        points += pointsFor(price) * rank().bonus();
        markActive(day.week());
    }

    private static long pointsFor(Money price) {
        return price.cents() >> 7;
    }

    private void markActive(int week) {
        activeWeeks = aged(activeWeeks, week - lastWeek) | 1;
        lastWeek = week;
    }

    private static int aged(int weeks, int passed) {
        return passed < 32 ? weeks << passed : 0;
    }

    boolean isLoyal() {
        return Integer.bitCount(activeWeeks & 0xfff) > 4;
    }

    boolean isDifficult() {
        return complaints > 3 + activeStreak();
    }

    private int activeStreak() {
        return Integer.numberOfTrailingZeros(~activeWeeks);
    }

    void complain() {
        complaints = complaints + 1 & 7;
    }

    Money goodwill() {
        return isLoyal() && !isDifficult() ? new Money(100L * rank().bonus()) : Money.NONE;
    }
}
