/** Exits with 1 if a call of Program.run gives another outcome once the JIT has compiled it. */
public class Repro {
    private static final int WARM_UP = 11_000;
    // A counter that wraps around is back within seconds, and may then give the right result.
    private static final long MOST_NANOS = 500_000_000;
    private static volatile int started;

    /** Call 0 is the one that went wrong. The others give the JIT a profile. */
    private static Call arguments(int which) {
        return switch (which) {
            /* calls */
            default -> null;
        };
    }

    private static Call run(int which, boolean interpreted) {
        Call call = arguments(which);
        started++;
        try {
            call.result = interpreted ? Twin.run(/* arguments */) : Program.run(/* arguments */);
        } catch (RuntimeException e) {
            call.thrown = e.getClass();
        }
        call.total = Box.total;
        return call;
    }

    public static void main(String[] args) {
        // Twin makes these first calls, since even one exception in Program would keep the JIT from speculating.
        Call[] interpreted = new Call[32];
        int[] calm = new int[32];
        int calls = 0, calmCalls = 0;
        for (; arguments(calls) != null; calls++) {
            interpreted[calls] = run(calls, true);
            if (calls > 0 && interpreted[calls].thrown == null && interpreted[calls].p.caught == 0) {
                calm[calmCalls++] = calls;
            }
        }
        System.out.println("interpreted: call 0 " + interpreted[0]);
        Thread.ofPlatform().daemon().start(watchdog(Thread.currentThread()));
        // First the JIT speculates that nothing throws. Then it gets to know call 0 as well.
        for (int round = 0; round < WARM_UP; round++) {
            run(calmCalls > 0 ? calm[round % calmCalls] : 1 + round % (calls - 1), false);
        }
        for (int round = 0; round < 2 * WARM_UP; round++) {
            int which = round % 2 == 0 ? 0 : round / 2 % calls;
            Call compiled = run(which, false);
            boolean isChecked = round < 2 * calls || round % 101 == 0;
            if (isChecked && !compiled.sameAs(interpreted[which])) {
                if (which != 0) {
                    System.out.println("interpreted: call " + which + " " + interpreted[which]);
                }
                System.out.println("compiled:    call " + which + " " + compiled);
                System.exit(1);
            }
        }
        System.out.println("no difference");
    }

    /** Counts processor time, so that neither a busy machine nor waiting for the JIT looks like an endless loop. */
    private static Runnable watchdog(Thread caller) {
        var clock = java.lang.management.ManagementFactory.getThreadMXBean();
        return () -> {
            for (long since = 0, seen = -1; ; java.util.concurrent.locks.LockSupport.parkNanos(100_000_000)) {
                long now = clock.getThreadCpuTime(caller.threadId());
                if (seen != started) {
                    seen = started;
                    since = now;
                } else if (now - since > MOST_NANOS) {
                    System.out.println("compiled:    a call of a few loop rounds takes over half a second");
                    Runtime.getRuntime().halt(1);
                }
            }
        };
    }
}
