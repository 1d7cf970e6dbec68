package faulty;

import java.lang.invoke.VarHandle;

/** Methods whose faults only another thread can see. A loop's limit lets it end without one. */
public final class Ordering {
    private Ordering() {}

    public static long await(Signal signal, long limit) {
        while (!signal.raised && signal.rounds != limit) {
            signal.rounds++;
        }
        return signal.rounds;
    }

    public static int changeWhileWaiting(Signal signal, long limit) {
        int before = signal.data;
        while (!signal.raised && signal.rounds != limit) {
            signal.rounds++;
        }
        return signal.data - before;
    }

    public static int changeWhileLocking(Signal signal) {
        int before = signal.data;
        synchronized (signal) {
            return signal.data - before;
        }
    }

    public static int announce(Signal own, Signal other, int level) {
        own.level = level;
        return other.level;
    }

    public static int announceFenced(Signal own, Signal other, int level) {
        own.data = level;
        VarHandle.fullFence();
        return other.data;
    }

    public static long count(Signal signal, long limit) {
        for (long i = 0; i < limit; i++) {
            signal.rounds = i;
        }
        return signal.rounds;
    }
}
