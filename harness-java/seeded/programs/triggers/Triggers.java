package triggers;

import faulty.Cell;
import faulty.Entries;
import faulty.Loops;
import faulty.Memory;
import faulty.Parsing;
import faulty.States;
import faulty.Values;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Makes the call that reveals each fault of -Dfaults=A,B and prints its outcome. -Dwarm=N first
 * makes N usual calls, and -Dharmless=true makes a usual call in place of the revealing one.
 */
public final class Triggers {
    private static final int REVEALING = -1;
    private static final int LONG_LOOP = 200_000;
    private static long[] litter;

    private Triggers() {}

    public static void main(String[] args) throws Exception {
        // Compiled code would deoptimize at a class that is not ready yet.
        Object[] kinds = {new Cell(0), new Cell.Red(), new Cell.Blue(), "", new Cell.DarkRed()};
        for (String fault : System.getProperty("faults").split(",")) {
            for (int round = Integer.getInteger("warm", 0); round > 0; round--) {
                call(fault, round, kinds);
            }
            String outcome;
            try {
                Object result = call(fault, Boolean.getBoolean("harmless") ? 1 : REVEALING, kinds);
                String listed = Arrays.deepToString(new Object[] {result});
                outcome = listed.substring(1, listed.length() - 1);
            } catch (NullPointerException
                    | IndexOutOfBoundsException
                    | ArrayStoreException
                    | IllegalMonitorStateException e) {
                outcome = e.getClass().getSimpleName();
            }
            System.out.println(fault + ": " + outcome);
        }
    }

    /** The usual calls take every branch, so that the JIT compiles the revealing call's path. */
    private static Object call(String fault, int round, Object[] kinds) throws Exception {
        boolean reveal = round == REVEALING;
        int varied = round % 32;
        Cell cell = new Cell(3);
        Cell index = new Cell(reveal ? 12 : 1);
        int[] values = {11, 22, 33, 44, 55, 66, 77, 88, 99, 110, 121, 132};
        return switch (fault) {
            case "char-cast" -> Parsing.lowHalf(reveal ? 40000 : round);
            case "nan-order" -> Parsing.above(reveal ? Double.NaN : varied, 10);
            case "signed-intrinsic" -> Parsing.unsignedOrder(reveal ? -1 : varied, 10);
            case "constant-sign" -> Values.remaining(reveal ? 20 : round);
            case "range-check" -> Values.inRange(reveal ? 9 : varied - 8, reveal ? -5 : 12);
            case "inlined-null" -> Memory.scrambled(reveal ? null : cell, 5);
            case "else-branch" -> Values.band(reveal ? 25 : varied, 90);
            case "numbered-load" -> Memory.aroundStore(values, reveal ? values : new int[4], 2);
            case "peeled-counter" -> Loops.tally(cell, reveal ? 4 : varied);
            case "unswitched-branch" ->
                    Loops.eitherWay(new int[] {1, 2, 3, 4, 5, 6, 7, 8, 9}, reveal ? 1 : round % 2);
            case "shared-object" -> Memory.changedOnOnePath(cell, 5, reveal ? -1 : varied - 16);
            case "aliased-field" -> Memory.aliased(cell, reveal ? cell : new Cell(0));
            case "signed-bounds" -> Memory.element(values, reveal ? -1 : round % 12);
            case "store-check" -> Memory.stored(new String[1], reveal ? cell : "text");
            case "coarsened-lock" -> Memory.holdsSecond(cell, reveal ? values : cell, cell);
            case "inner-loop-write" -> Loops.rereads(values, 1, 6, reveal ? 8 : varied);
            case "hoisted-check" -> Loops.prefixSum(values, reveal ? 13 : 12);
            case "negated-guard" -> Memory.scrambled(reveal ? null : cell, 6);
            case "exact-type" -> Memory.isRed(kinds[reveal ? 4 : round % 4]);
            case "division-rounding" -> Values.seventh(reveal ? -20 : round);
            case "unrolled-limit" -> Loops.mixed(reveal ? 12 : 100 + varied);
            case "invariant-sign" -> Loops.offsets(reveal ? 5 : varied, reveal ? 2 : 0, 0);
            case "unzeroed-array" -> {
                litter = new long[64];
                Arrays.fill(litter, -1);
                yield Arrays.equals(Memory.blank(reveal ? 40 : 1), new long[40]);
            }
            case "array-length" -> Memory.buffer(reveal ? 300 : varied).length;
            case "copy-position" -> Memory.copied(values, 1, new int[6], reveal ? 3 : 1, 2);
            case "three-way-compare" -> Values.longOrder(reveal ? 2 : 10 + varied, 10);
            case "picked-range" -> Values.pickedHigh(1, reveal ? 129 : round % 16);
            case "trap-elsewhere" -> cell.resetIfThere(reveal ? null : cell);
            case "unscaled-offset" -> Loops.successors(values, reveal ? 3 : round % 4);
            case "store-without-state", "oldest-state" -> States.countedLookUp(cell, values, index);
            case "handler-liveness" ->
                    States.withFallback(cell, values, index, reveal ? 9 : varied);
            case "cached-object-state" -> States.rebuilt(cell, values, index, 2);
            case "logical-shift" -> Values.halved(reveal ? -64 : round, 2);
            case "signed-flag" -> Values.digitWeight(reveal ? -1 : varied - 8, 10);
            case "move-cycle" -> Loops.swapped(1, 2, reveal ? 21 : round);
            case "load-stamp" -> Memory.seventhOfField(new Cell(reveal ? -20 : round));
            case "result-stamp" -> Values.seventhOfResult(reveal ? -20 : round);
            case "overflowing-division" ->
                    Values.byOdd(reveal ? Integer.MIN_VALUE : round, reveal ? -1 : varied);
            case "overlapping-copy" -> {
                int[] from = IntStream.range(0, reveal ? 200 : 4).toArray();
                yield Arrays.hashCode(
                        Memory.shifted(from, reveal ? from : values, from.length - 1));
            }
            case "scanned-zero" -> Values.lowestBit(reveal ? 0 : round);
            case "recursive-unlock" -> Memory.holdsOuter(cell, reveal ? cell : values, index);
            case "osr-long" -> Entries.accumulated(1L << 40, reveal ? LONG_LOOP : 4);
            case "osr-lock" -> Entries.holdsInnerAfterLoop(cell, index, reveal ? LONG_LOOP : 4);
            case "unordered-branch" ->
                    Values.countedIfEqual(cell, reveal ? Double.NaN : round % 3, 2);
            case "stack-location" -> States.withDifference(cell, values, index, 50, 8);
            case "sequence-start",
                    "sequence-step",
                    "overlap-test",
                    "hash-sign",
                    "joined-lanes",
                    "copied-length",
                    "moved-arms" ->
                    VectorTriggers.call(fault, round, reveal);
            default -> reveal ? Scenarios.reveal(fault) : Scenarios.usual(fault, round);
        };
    }
}
