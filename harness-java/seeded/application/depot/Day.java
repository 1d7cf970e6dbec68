package depot;

/** Counted from a Monday. */
record Day(int number) implements Comparable<Day> {
    int week() {
        return number / 7;
    }

    int weekday() {
        return number - 7 * week();
    }

    boolean isWeekend() {
        return weekday() >= 5;
    }

    boolean isInSale() {
        return (week() & 3) == 3;
    }

    Day plus(int days) {
        return new Day(number + days);
    }

    @Override
    public int compareTo(Day other) {
        return Integer.compare(number, other.number);
    }
}
