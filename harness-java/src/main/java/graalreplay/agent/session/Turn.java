package graalreplay.agent.session;

import graalreplay.agent.fork.Fork;
import graalreplay.agent.vm.OtherThreads;
import graalreplay.agent.vm.StackReserve;
import graalreplay.agent.wire.ProcessLink;
import java.util.Arrays;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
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
    private static final long RESERVED_NANOS = 100_000_000;
    private static final long RESERVED_POLL_NANOS = 100_000;
    private static final int STUCK_SECONDS = 2;

    private transient Thread reservedFor;
    private long reservedUntil;

    /** Waits for the turn, and holds it during the action. */
    void run(Runnable action) {
        StackReserve.require();
        take();
        while (isReservedForAnother()) {
            unlock();
            LockSupport.parkNanos(RESERVED_POLL_NANOS);
            take();
        }
        reservedFor = null;
        try {
            action.run();
        } finally {
            unlock();
        }
    }

    /**
     * Gives the holder the next turn too, if it comes back soon. Other threads' recorded calls then
     * do not fall between the state before its call and the state after.
     */
    void reserve() {
        reservedFor = Thread.currentThread();
        reservedUntil = System.nanoTime() + RESERVED_NANOS;
    }

    AtExit takeAtExit() throws InterruptedException {
        for (int i = 0; i < EXIT_POLLS && !isHeldByExitingThread(); i++) {
            if (tryLock(EXIT_POLL_MILLIS, TimeUnit.MILLISECONDS)) {
                return AtExit.TAKEN;
            }
        }
        return isHeldByExitingThread() ? AtExit.HOLDER_IS_EXITING : AtExit.STUCK;
    }

    private boolean isReservedForAnother() {
        return reservedFor != null
                && reservedFor != Thread.currentThread()
                && reservedUntil - System.nanoTime() > 0;
    }

    /** Throws if the holder is stuck: it may need a class or lock that this thread has. */
    private void take() {
        boolean interrupted = false;
        try {
            while (!tryLock()) {
                Thread holder = getOwner();
                long before = holder == null ? 0 : OtherThreads.processorTime(holder);
                try {
                    if (tryLock(STUCK_SECONDS, TimeUnit.SECONDS)) {
                        return;
                    }
                    if (holder != null && holder == getOwner() && isStuck(holder, before)) {
                        throw new IllegalStateException("it would deadlock with another thread");
                    }
                } catch (InterruptedException e) {
                    interrupted = true;
                }
            }
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    private static boolean isStuck(Thread holder, long timeBefore) {
        return OtherThreads.processorTime(holder) == timeBefore
                && Arrays.stream(holder.getStackTrace()).noneMatch(Turn::awaitsProcess);
    }

    private static boolean awaitsProcess(StackTraceElement frame) {
        return frame.getClassName().equals(ProcessLink.class.getName())
                || frame.getClassName().equals(Fork.class.getName());
    }

    boolean isHeldByExitingThread() {
        Thread owner = getOwner();
        return owner != null
                && Arrays.stream(owner.getStackTrace())
                        .anyMatch(frame -> frame.getClassName().equals("java.lang.Shutdown"));
    }
}
