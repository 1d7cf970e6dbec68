import faults.Corners;
import faults.Grid;
import faults.Internals;
import faults.LongLimit;
import faults.LowByte;
import faults.ShiftedRead;
import faults.WideTrip;
import optimized.CountDown;
import optimized.GraalFaults;

/** Warms up the method of one known fault, and prints the outcome of the call that shows it. */
public final class HotCalls {
    private static final int MAX = Integer.MAX_VALUE;

    private static Object call(String fault, int round, boolean shows) throws Throwable {
        int[] cells = new int[40];
        byte[] bytes = {(byte) (shows ? 2 : 1), 0, 0, 0};
        return switch (fault) {
            case "early" -> GraalFaults.early(-4, shows ? -1 : 1);
            case "late" -> GraalFaults.late(-4, shows ? -1 : 1);
            case "CountDown" -> shows ? CountDown.mix(MAX, MAX) : CountDown.mix(100, 0);
            case "WideTrip" ->
                    shows
                            ? WideTrip.walk(cells, ~MAX, MAX, 44)
                            : WideTrip.walk(cells, 0, 30, 25 + round % 64);
            case "LongLimit" ->
                    shows
                            ? LongLimit.count(cells, MAX - 9, MAX + 1L, 44)
                            : LongLimit.count(cells, 0, 30, 25 + round % 64);
            case "ShiftedRead" -> ShiftedRead.read(cells, 10, 40, shows ? -5 : 0);
            case "LowByte" -> LowByte.patch(shows ? 0x1234 : 0, 1);
            // Only an exception that the JIT has seen is compiled.
            case "Grid" -> Grid.describe(2, 2) + Grid.describe(-1, -2);
            case "positives" ->
                    Internals.positives(new byte[8], shows ? 1 << 30 : 0, shows ? 1 << 30 : 8);
            case "chars" -> Internals.chars(new char[4], shows ? -1 : 1);
            case "swap" -> Internals.swap(bytes);
            case "exchange" -> Internals.exchange(bytes);
            case "emptyCopy" -> Corners.emptyCopy(new long[shows ? 4 : 6]);
            case "fourthRoot" -> Corners.fourthRoot(shows ? -0.0 : round);
            case "relocked" -> Corners.relocked(shows ? 0 : round % 3);
            default -> throw new IllegalArgumentException("no such fault: " + fault);
        };
    }

    public static void main(String[] args) throws Throwable {
        for (int round = 0; round < 12_000; round++) {
            call(args[0], round, false);
        }
        try {
            System.out.println(call(args[0], 0, true));
        } catch (IndexOutOfBoundsException e) {
            System.out.println(e.getClass().getSimpleName());
        }
    }
}
