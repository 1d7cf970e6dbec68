package graalreplay.agent.hook;

import graalreplay.agent.session.Call;
import graalreplay.agent.session.Session;
import graalreplay.agent.vm.Vm;
import jdk.vm.ci.meta.ResolvedJavaMethod;

/** What instrumented driver code calls in record mode. */
public final class CallHooks {
    /** What one thread is doing. */
    private static final class Progress {
        /** Set within a recorded call, and within the agent's own work. */
        boolean inside;

        /** The method that {@link #wants} has just agreed to. */
        ResolvedJavaMethod target;
    }

    private static final ThreadLocal<Progress> PROGRESS = ThreadLocal.withInitial(Progress::new);

    private static Session session;

    private CallHooks() {}

    /** Sets where the hooks report. */
    public static void attach(Session attached) {
        session = attached;
    }

    /**
     * Whether the call at this site should go through its bridge. A static call passes any receiver
     * but null.
     */
    public static boolean wants(Object receiver, int site) {
        Progress progress = null;
        try {
            Progress current = PROGRESS.get();
            if (current.inside || receiver == null || session.isAnswering()) {
                return false;
            }
            progress = current;
            progress.inside = true;
            CallSite call = CallSite.get(site);
            progress.target = call.target(receiver);
            return progress.target != null && call.drives(session.runningClass());
        } catch (Throwable failure) {
            return false;
        } finally {
            if (progress != null) {
                progress.inside = false;
            }
        }
    }

    /** Called by a bridge before the call. It throws only what the callee's initializer does. */
    public static Object enter(Object[] args, int site) {
        Progress progress = PROGRESS.get();
        ResolvedJavaMethod target = progress.target;
        if (target.isStatic() && !target.getDeclaringClass().isInitialized()) {
            Vm.UNSAFE.ensureClassInitialized(Vm.mirror(target.getDeclaringClass()));
        }
        String running = session.runningClass();
        String test = running == null ? CallSite.get(site).test : running;
        Call call = null;
        progress.inside = true;
        try {
            call = session.begin(test, target, args);
            return call;
        } finally {
            progress.inside = call != null;
        }
    }

    /** Called by a bridge after the call returned, with what {@link #enter} gave. */
    public static void returned(Object value, Object call) {
        leave((Call) call, value, null);
    }

    /** Called by a bridge after the call threw. */
    public static void threw(Throwable thrown, Object call) {
        leave((Call) call, null, thrown);
    }

    private static void leave(Call call, Object value, Throwable thrown) {
        Progress progress = PROGRESS.get();
        try {
            if (call != null) {
                session.end(call, value, thrown);
                if (call.isKept()) {
                    session.compile(call, thrown != null);
                }
            }
        } finally {
            progress.inside = false;
        }
    }
}
