package graalreplay.agent.vm;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodType;
import java.lang.management.ThreadMXBean;
import java.util.Set;

/**
 * How far the program's other threads have got. A thread that has used no processor time between
 * two looks has written nothing.
 *
 * @param started how many threads the JVM has started
 * @param alive how many others there are
 * @param nanos their processor time, or -1 if the program has turned its measuring off
 */
public record OtherThreads(long started, int alive, long nanos) {
    /** They wake after most collections, and run none of the program's code. */
    private static final Set<String> HOUSEKEEPERS = Set.of("Reference Handler", "Common-Cleaner");

    private static final ThreadMXBean CLOCKS;
    private static final MethodHandle ALL_THREADS;

    static {
        try {
            // The public factory would set up all other management beans too.
            Class<?> helper = Class.forName("sun.management.ManagementFactoryHelper");
            var type = MethodType.methodType(ThreadMXBean.class);
            CLOCKS = (ThreadMXBean) Vm.LOOKUP.findStatic(helper, "getThreadMXBean", type).invoke();
            type = MethodType.methodType(Thread[].class);
            ALL_THREADS = Vm.LOOKUP.findStatic(Thread.class, "getAllThreads", type);
        } catch (Throwable failure) {
            throw new ExceptionInInitializerError(failure);
        }
    }

    /** Looks at them now. */
    public static OtherThreads now() {
        long started = CLOCKS.getTotalStartedThreadCount();
        int alive = 0;
        long nanos = 0;
        for (Thread thread : allThreads()) {
            if (thread != Thread.currentThread() && !HOUSEKEEPERS.contains(thread.getName())) {
                alive++;
                nanos += processorTime(thread);
            }
        }
        return new OtherThreads(started, alive, CLOCKS.isThreadCpuTimeEnabled() ? nanos : -1);
    }

    /** In nanoseconds; -1 if it is not known, as for a virtual thread. */
    public static long processorTime(Thread thread) {
        return CLOCKS.getThreadCpuTime(thread.threadId());
    }

    /** Whether any may have run since this look. */
    public boolean haveRun() {
        OtherThreads now = now();
        return nanos == -1 || now.nanos != nanos || now.alive != alive || now.started != started;
    }

    private static Thread[] allThreads() {
        try {
            return (Thread[]) ALL_THREADS.invokeExact();
        } catch (Throwable failure) {
            throw new IllegalStateException(failure);
        }
    }
}
