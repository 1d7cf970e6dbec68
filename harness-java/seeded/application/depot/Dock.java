package depot;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.TreeMap;

/** Parcels wait here for the day of their lorry. */
final class Dock {
    private final TreeMap<Day, Deque<Parcel>> lorries = new TreeMap<>();
    private int codes;
    private int wrapped;

    void load(Parcel parcel, Day day) {
        lorries.computeIfAbsent(day, first -> new ArrayDeque<>()).add(parcel);
    }

    void departAll(Day today, Statistics statistics) {
        while (!lorries.isEmpty() && lorries.firstKey().compareTo(today) <= 0) {
            for (Parcel parcel : lorries.pollFirstEntry().getValue()) {
                scan(parcel);
                statistics.weigh(parcel.grams());
            }
        }
    }

    private void scan(Parcel parcel) {
        codes = 31 * codes + parcel.code();
        wrapped += Codes.returnNumberWraps(parcel.code(), parcel.grams()) ? 1 : 0;
    }

    String report() {
        return "codes " + codes + ", of which " + wrapped + " wrap";
    }
}
