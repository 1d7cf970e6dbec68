package drivers;

import static drivers.Inputs.attempt;

import optimized.Conditions;
import optimized.CountDown;
import optimized.Escapes;
import optimized.GraalFaults;
import optimized.Inlining;
import optimized.Loops;

/** Calls the programs whose graphs are captured after each phase. */
public final class OptimizedDriver {

    private static final int[][] PAIRS = {
        {0, 0},
        {1, 0},
        {2, 1},
        {2, 5},
        {3, 3},
        {12, -1},
        {15, 300},
        {-1, 2},
        {-8, -3},
        {7, Integer.MAX_VALUE},
        {Integer.MIN_VALUE, -1}
    };

    private OptimizedDriver() {}

    public static void main(String[] args) {
        for (int[] pair : PAIRS) {
            inlining(pair[0], pair[1]);
            loops(pair[0], pair[1]);
            escapes(pair[0], pair[1]);
            conditions(pair[0], pair[1]);
        }
        reads();
        for (int[] pair : new int[][] {{2, 1}, {-4, -1}}) {
            GraalFaults.early(pair[0], pair[1]);
            GraalFaults.late(pair[0], pair[1]);
        }
        for (int[] pair : new int[][] {{70, 0}, {Integer.MAX_VALUE, Integer.MAX_VALUE}}) {
            CountDown.mix(pair[0], pair[1]);
        }
    }

    private static void inlining(int a, int b) {
        Inlining.constantArguments(a, b);
        Inlining.nestedCalls(a, b);
        Inlining.calleeWithLoop(a, b);
        Inlining.exactReceiver(a, b);
        Inlining.twoReceivers(a, b);
        Inlining.calleeThrows(a, b);
        Inlining.synchronizedCallee(a, b);
    }

    private static void loops(int a, int b) {
        Loops.fullyUnrolled(a, b);
        Loops.unrolledWithExit(a, b);
        Loops.unrolledDownwards(a, b);
        Loops.nearOverflow(a, b);
        Loops.unswitched(a, b);
        Loops.unswitchedSwitch(a, b);
        Loops.firstRoundDiffers(a, b);
        attempt(() -> Loops.invariantDivision(a, b));
        Loops.reassociated(a, b);
        Loops.emptyLoop(a, b);
        Loops.derivedCounters(a, b);
        Loops.nested(a, b);
        attempt(() -> Loops.sumPrefix(new int[] {b, 20, 300}, a));
    }

    private static void escapes(int a, int b) {
        Escapes.neverEscapes(a, b);
        Escapes.escapesOnOneBranch(a, b);
        Escapes.mergedObjects(a, b);
        Escapes.updatedInLoop(a, b);
        Escapes.cycleEscapes(a, b);
        Escapes.narrowField(a, b);
        Escapes.virtualArray(a, b);
        Escapes.arrayEscapes(a, b);
        Escapes.virtualIdentity(a, b);
        Escapes.elidedLock(a, b);
        Escapes.staticReadAfterWrite(a, b);
        attempt(() -> Escapes.elementReadAfterWrite(new int[] {b, b}, a));
    }

    private static void conditions(int a, int b) {
        Conditions.impliedComparison(a, b);
        Conditions.impliedRange(a, b);
        Conditions.knownBits(a, b);
        Conditions.switchAfterTest(a, b);
        Conditions.checkedDivisor(a, b);
        Conditions.flagThenBranch(a, b);
        Conditions.cancellation(a, b);
        Conditions.shiftsCombine(a, b);
        Conditions.widenedComparison(a, b);
    }

    private static void reads() {
        Escapes.Point point = Escapes.point(3, 4);
        for (Escapes.Point other : new Escapes.Point[] {Escapes.point(5, 6), point, null}) {
            attempt(() -> Escapes.repeatedRead(point, other));
            attempt(() -> Escapes.readAfterAliasedWrite(point, other));
        }
        for (Object value : new Object[] {null, "text", new int[2], new Object[1]}) {
            Conditions.repeatedTypeCheck(value);
        }
    }
}
