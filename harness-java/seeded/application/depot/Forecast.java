package depot;

/** Smooths the daily demand, and counts the days that it did not foresee. */
final class Forecast {
    private double level = 200;
    private double trend;
    private double variance = 100;
    private int today;
    private int surprises;

    void count(int pieces) {
        today += pieces;
    }

    void endDay(Day day) {
        double demand = today / share(day);
        surprises += isSurprise(demand) ? 1 : 0;
        learn(demand);
        today = 0;
    }

    private static double share(Day day) {
        return day.isWeekend() ? 0.3 : 1;
    }

    private double expected() {
        return level + trend;
    }

    private double error(double demand) {
        return demand - expected();
    }

    private double deviation() {
        return Math.sqrt(variance);
    }

    private boolean isSurprise(double demand) {
        return Math.abs(error(demand)) > 2 * deviation();
    }

    private void learn(double demand) {
        double next = blend(expected(), demand, 0.2);
        variance = blend(variance, squared(error(demand)), 0.1);
        trend = blend(trend, next - level, 0.05);
        level = next;
    }

    private static double squared(double x) {
        return x * x + 0.01;
    }

    private static double blend(double old, double recent, double weight) {
        return old + weight * (recent - old);
    }

    String report() {
        return surprises + " surprises\n";
    }
}
