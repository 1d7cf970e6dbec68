package graalreplay.agent.session;

import graalreplay.agent.vm.StackReserve;
import java.util.Arrays;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;

/** Whose turn it is to talk to the recorder. */
final class Turn extends ReentrantLock {
    /** What came of waiting for the turn as the JVM exits. */
    enum AtExit {
        TAKEN,
        /** An initializer that the recorder asked for has called {@code System.exit}. */
        HOLDER_IS_EXITING,
        STUCK
    }

    private static final long serialVersionUID = 1;
    private static final int EXIT_POLL_MILLIS = 100;
    private static final int EXIT_POLLS = 300;

    /** Waits for the turn, and holds it during the action. */
    void run(Runnable action) {
        StackReserve.require();
        lock();
        try {
            action.run();
        } finally {
            unlock();
        }
    }

    AtExit takeAtExit() throws InterruptedException {
        for (int i = 0; i < EXIT_POLLS && !isHeldByExitingThread(); i++) {
            if (tryLock(EXIT_POLL_MILLIS, TimeUnit.MILLISECONDS)) {
                return AtExit.TAKEN;
            }
        }
        return isHeldByExitingThread() ? AtExit.HOLDER_IS_EXITING : AtExit.STUCK;
    }

    private boolean isHeldByExitingThread() {
        Thread owner = getOwner();
        return owner != null
                && Arrays.stream(owner.getStackTrace())
                        .anyMatch(frame -> frame.getClassName().equals("java.lang.Shutdown"));
    }
}
