package faulty;

import faulty.Shape.Square;

/**
 * Methods that are deoptimized from outside, during a call or at a loop's safepoint. A parameter of
 * the type Square makes their code assume that it has no subclass.
 */
public final class Calls {
    private Calls() {}

    /** A flag of the JVM keeps this from being inlined, so whatever is passed to it escapes. */
    static void outOfLine(Runnable action, Cell escaping) {
        if (action != null) {
            action.run();
        }
    }

    public static int raisedBeforeCall(Square square, Runnable action, Cell log, int x) {
        log.value = x;
        x += 40;
        outOfLine(action, log);
        return x + square.sides();
    }

    public static int virtualAcrossCall(Square square, Runnable action) {
        Cell local = new Cell(7);
        synchronized (local) {
            outOfLine(action, null);
        }
        return local.value + square.sides();
    }

    public static int lockedTwiceAcrossCall(Square square, Runnable action) {
        Cell local = new Cell(7);
        synchronized (local) {
            synchronized (local) {
                outOfLine(action, local);
            }
        }
        return square.sides();
    }

    public static long countedTwice(Square square, Signal signal, long limit) {
        long rounds = 0;
        while (!signal.raised && rounds != limit) {
            signal.rounds++;
            rounds++;
        }
        return signal.rounds - rounds + square.sides();
    }
}
