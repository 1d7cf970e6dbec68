package triggers;

import faulty.Signal;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.Callable;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * Runs a faulty method against a second thread. Each waits for the other's progress rather than for
 * the clock, so that a busy machine changes no outcome.
 */
final class Races {
    /** A limit that no loop reaches. */
    static final long ENDLESS = Long.MAX_VALUE / 2;

    private static final int MANY_ROUNDS = 100_000;
    private static final int BATCH = 500_000;
    private static final int ENOUGH_INTERLEAVINGS = 200_000;
    private static final Duration PATIENCE = Duration.ofSeconds(30);
    private static final Duration HANG = Duration.ofSeconds(1);

    /** Writes a level to its own signal, and then reads the other's. */
    interface Announcer {
        int announce(Signal own, Signal other, int level);
    }

    private Races() {}

    /** The result of a loop that is disturbed while it runs, and then told to end. */
    static Object duringLoop(Function<Signal, Object> loop, Consumer<Signal> disturbance)
            throws Exception {
        Signal signal = new Signal(false);
        Future<Object> result = start(() -> loop.apply(signal));
        goesOn(signal, result);
        disturbance.accept(signal);
        signal.raised = true;
        return result.get();
    }

    static String endsWhenRaised(Function<Signal, Object> loop) throws InterruptedException {
        Signal signal = new Signal(false);
        Future<Object> result = start(() -> loop.apply(signal));
        goesOn(signal, result);
        signal.raised = true;
        return goesOn(signal, result) ? "spins on" : "ends";
    }

    /** Never returns if the loop has no safepoint; the JVM's own timeout then aborts it. */
    static String collectsDuring(Function<Signal, Object> loop) throws InterruptedException {
        Signal signal = new Signal(false);
        goesOn(signal, start(() -> loop.apply(signal)));
        System.gc();
        return "a collection";
    }

    /** The result of a method that has to wait for the signal's lock during the disturbance. */
    static Object whileBlocked(Function<Signal, Object> locker, Consumer<Signal> disturbance)
            throws Exception {
        Signal signal = new Signal(false);
        FutureTask<Object> result = new FutureTask<>(() -> locker.apply(signal));
        synchronized (signal) {
            Thread thread = Thread.ofPlatform().daemon().start(result);
            while (thread.getState() != Thread.State.BLOCKED && !result.isDone()) {
                Thread.sleep(1);
            }
            disturbance.accept(signal);
        }
        return result.get();
    }

    /** javac's handler retries a failing monitorexit for ever, so a lost lock shows as a hang. */
    static Object unlessItHangs(Callable<Object> call) throws Exception {
        ThreadMXBean threads = ManagementFactory.getThreadMXBean();
        FutureTask<Object> result = new FutureTask<>(call);
        long thread = Thread.ofPlatform().daemon().start(result).threadId();
        while (!result.isDone() && threads.getThreadCpuTime(thread) < HANG.toNanos()) {
            Thread.sleep(10);
        }
        return result.isDone() ? result.get() : "a hang";
    }

    /**
     * Two threads announce rising levels. If one announces i and does not see j yet, the other must
     * see i when it announces j, unless a load has passed the store before it.
     */
    static String storeBuffering(Announcer announcer) throws Exception {
        Instant deadline = Instant.now().plus(PATIENCE);
        int interleavings = 0;
        while (interleavings < ENOUGH_INTERLEAVINGS && Instant.now().isBefore(deadline)) {
            Signal left = new Signal(false);
            Signal right = new Signal(false);
            Future<int[]> other = start(() -> levelsSeen(announcer, right, left));
            int[] seenByLeft = levelsSeen(announcer, left, right);
            int[] seenByRight = other.get();
            for (int i = 1; i < BATCH; i++) {
                int unseen = seenByLeft[i] + 1;
                if (unseen < BATCH && seenByRight[unseen] < i) {
                    return "reordered";
                }
                interleavings += seenByLeft[i] == seenByLeft[i - 1] ? 0 : 1;
            }
        }
        return "in order";
    }

    private static int[] levelsSeen(Announcer announcer, Signal own, Signal other) {
        int[] seen = new int[BATCH];
        own.raised = true;
        while (!other.raised) {
            Thread.onSpinWait();
        }
        for (int level = 1; level < BATCH; level++) {
            seen[level] = announcer.announce(own, other, level);
        }
        return seen;
    }

    /** Waits until the loop has made many more rounds, or has ended. */
    private static boolean goesOn(Signal signal, Future<?> loop) throws InterruptedException {
        long goal = signal.rounds + MANY_ROUNDS;
        while (signal.rounds < goal && !loop.isDone()) {
            Thread.sleep(1);
        }
        return !loop.isDone();
    }

    private static <T> Future<T> start(Callable<T> work) {
        FutureTask<T> task = new FutureTask<>(work);
        Thread.ofPlatform().daemon().start(task);
        return task;
    }
}
