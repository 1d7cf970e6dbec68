package depot;

import java.util.HashMap;
import java.util.Map;

final class Ledger {
    static final int CUSTOMERS = 500;

    private final Map<Integer, Money> owed = new HashMap<>();
    private Money income = Money.NONE;
    private Money costs = Money.NONE;

    void charge(int customer, Money price) {
        owed.merge(customer, price, Money::plus);
    }

    void pay(Money sum) {
        costs = costs.plus(sum);
    }

    void close(Day day) {
        if (day.weekday() == 4) {
            owed.values().forEach(this::collect);
            owed.clear();
        }
    }

    private void collect(Money sum) {
        income = income.plus(sum);
    }

    String report() {
        return "income " + income.cents() + ", costs " + costs.cents() + "\n";
    }
}
