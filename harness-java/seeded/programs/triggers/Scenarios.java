package triggers;

import faulty.Calls;
import faulty.Cell;
import faulty.Link;
import faulty.Ordering;
import faulty.Shape;
import faulty.Shape.Square;
import faulty.Signal;

/** The calls for the faults that only another thread, the collector or a new class reveals. */
final class Scenarios {
    private Scenarios() {}

    static Object usual(String fault, int round) {
        int varied = round % 32;
        Square square = new Square();
        Signal signal = new Signal(varied == 0);
        return switch (fault) {
            case "call-state" -> Calls.raisedBeforeCall(square, null, new Cell(0), round);
            case "virtual-at-call" -> Calls.virtualAcrossCall(square, null);
            case "lock-at-call" -> Calls.lockedTwiceAcrossCall(square, null);
            case "safepoint-state" -> Calls.countedTwice(square, signal, varied + 2);
            case "unique-method" -> Shape.sidesOfAny(square);
            case "leaf-type" -> Shape.sidesOfLeaf(square);
            case "volatile-read", "uncounted-poll" -> Ordering.await(signal, varied + 2);
            case "volatile-write" -> Ordering.announce(signal, new Signal(false), round);
            case "weak-fence" -> Ordering.announceFenced(signal, new Signal(false), round);
            case "load-across-volatile" -> Ordering.changeWhileWaiting(signal, varied + 2);
            case "load-across-lock" -> Ordering.changeWhileLocking(signal);
            case "long-loop-poll" -> Ordering.count(signal, varied + 2);
            case "post-barrier", "card-mark", "barrier-type-g1", "barrier-type-serial" ->
                    Link.renew(new Link(null), round);
            case "element-card" -> Link.renewElement(new Cell[4], round % 4, round);
            case "pre-barrier" -> Link.take(new Link("text"));
            default -> throw new IllegalArgumentException("no fault is named " + fault);
        };
    }

    /** May leave a class loaded or a thread running, so it needs a JVM of its own. */
    static Object reveal(String fault) throws Exception {
        Square square = new Square();
        return switch (fault) {
            case "call-state" -> Calls.raisedBeforeCall(square, Latecomer::load, new Cell(0), 2);
            case "virtual-at-call" -> Calls.virtualAcrossCall(square, Latecomer::load);
            case "lock-at-call" ->
                    Races.unlessItHangs(() -> Calls.lockedTwiceAcrossCall(square, Latecomer::load));
            case "safepoint-state" ->
                    Races.duringLoop(
                            signal -> Calls.countedTwice(square, signal, Races.ENDLESS),
                            signal -> Latecomer.load());
            case "unique-method" -> Shape.sidesOfAny(Latecomer.load());
            case "leaf-type" -> Shape.sidesOfLeaf(Latecomer.load());
            case "volatile-read" ->
                    Races.endsWhenRaised(signal -> Ordering.await(signal, Races.ENDLESS));
            case "volatile-write" -> Races.storeBuffering(Ordering::announce);
            case "weak-fence" -> Races.storeBuffering(Ordering::announceFenced);
            case "load-across-volatile" ->
                    Races.duringLoop(
                            signal -> Ordering.changeWhileWaiting(signal, Races.ENDLESS),
                            signal -> signal.data = 42);
            case "load-across-lock" ->
                    Races.whileBlocked(Ordering::changeWhileLocking, signal -> signal.data = 42);
            case "uncounted-poll" ->
                    Races.collectsDuring(signal -> Ordering.await(signal, Races.ENDLESS));
            case "long-loop-poll" ->
                    Races.collectsDuring(signal -> Ordering.count(signal, Races.ENDLESS));
            case "post-barrier", "card-mark", "barrier-type-g1", "barrier-type-serial" ->
                    Collector.youngInOldField();
            case "element-card" -> Collector.youngInOldArray();
            case "pre-barrier" -> Collector.takenDuringMarking();
            default -> throw new IllegalArgumentException("no fault is named " + fault);
        };
    }
}
