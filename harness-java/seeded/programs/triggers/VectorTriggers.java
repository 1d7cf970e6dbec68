package triggers;

import faulty.Vectorized;
import java.util.Arrays;
import java.util.stream.IntStream;

/** The calls for the faults in Graal 25.4. A short array keeps clear of most. */
final class VectorTriggers {
    private VectorTriggers() {}

    static Object call(String fault, int round, boolean reveal) {
        int length = reveal ? 70 : 1 + round % 32 * 3 / 2;
        int[] values = IntStream.range(0, length).map(i -> i * i + 7).toArray();
        return switch (fault) {
            case "sequence-start" -> Arrays.hashCode(Vectorized.numbered(values, reveal ? 5 : 1));
            case "sequence-step" -> Arrays.hashCode(Vectorized.multiples(values));
            case "overlap-test" ->
                    Arrays.hashCode(
                            Vectorized.successors(values, reveal ? values : values.clone()));
            case "hash-sign" -> Vectorized.alternating(reveal || round > 1 ? values : new int[2]);
            case "joined-lanes" -> Vectorized.total(values);
            case "copied-length" -> Arrays.hashCode(Vectorized.padded(values, reveal ? 40 : 0, 60));
            case "moved-arms" -> Vectorized.picked(reveal ? 3 : 5 + round % 2 * 3, 8);
            default -> throw new IllegalArgumentException(fault);
        };
    }
}
