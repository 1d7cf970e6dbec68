package depot;

import java.util.Arrays;
import java.util.PriorityQueue;

/** A ring of towns with short cuts. The depot is in town 0. */
final class Roads {
    static final int TOWNS = 12;

    private final int[][] kilometres = new int[TOWNS][TOWNS];

    private record Stop(int town, int distance) implements Comparable<Stop> {
        @Override
        public int compareTo(Stop other) {
            return Integer.compare(distance, other.distance);
        }
    }

    static Roads of(Dice dice) {
        Roads roads = new Roads();
        for (int town = 0; town < TOWNS; town++) {
            roads.join(town, (town + 1) % TOWNS, dice.between(20, 120));
            roads.join(town, dice.below(TOWNS), dice.between(60, 300));
        }
        return roads;
    }

    private void join(int from, int to, int length) {
        kilometres[from][to] = kilometres[to][from] = length;
    }

    int distanceTo(int goal) {
        int[] best = new int[TOWNS];
        Arrays.fill(best, Integer.MAX_VALUE);
        PriorityQueue<Stop> open = new PriorityQueue<>();
        for (Stop stop = new Stop(0, 0); ; stop = open.remove()) {
            if (stop.town() == goal) {
                return stop.distance();
            }
            leave(stop, best, open);
        }
    }

    private void leave(Stop stop, int[] best, PriorityQueue<Stop> open) {
        for (int town = 0; town < TOWNS; town++) {
            int length = kilometres[stop.town()][town];
            if (length > 0 && stop.distance() + length < best[town]) {
                best[town] = stop.distance() + length;
                open.add(new Stop(town, best[town]));
            }
        }
    }
}
