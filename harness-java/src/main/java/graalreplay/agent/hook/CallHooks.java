package graalreplay.agent.hook;

import graalreplay.agent.session.Call;
import graalreplay.agent.session.Session;
import graalreplay.agent.vm.Vm;
import java.lang.invoke.ConstantCallSite;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandleInfo;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.function.Function;
import jdk.vm.ci.meta.ResolvedJavaMethod;

/** What instrumented code calls in record mode. */
public final class CallHooks {
    /**
     * So many calls within one that cannot be replayed are looked at. A long one makes millions.
     */
    private static final int MOST_NESTED_CALLS = 10_000;

    /** What one thread is doing. */
    private static final class Progress {
        /** Set within a recorded call that can be replayed, and within the agent's own work. */
        boolean inside;

        /**
         * How many of the recorded calls in progress cannot be replayed, so that their own calls
         * are cases.
         */
        int unreplayable;

        int nestedCallsLeft;
    }

    /** A recorded call in progress. {@code byReflection} says that its exception comes wrapped. */
    private record Entered(Call call, boolean isUnreplayable, boolean byReflection) {}

    private static final ThreadLocal<Progress> PROGRESS = ThreadLocal.withInitial(Progress::new);
    private static Session session;
    private static NestedInstrumenter nested;

    private CallHooks() {}

    /**
     * Sets where the hooks report, and what shows them the calls within a call; that may be null.
     */
    public static void attach(Session attached, NestedInstrumenter ofNestedCalls) {
        session = attached;
        nested = ofNestedCalls;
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
            if (progress.unreplayable > 0) {
                return progress.nestedCallsLeft > 0
                        && call.mayBeCase(receiver)
                        && progress.nestedCallsLeft-- > 0;
            }
            return !call.isNested
                    && call.mayBeCase(receiver)
                    && call.drives(session.runningClass());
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
        CallSite call = CallSite.get(site);
        if (!call.isReflective()) {
            return enter(call.target(args.length == 0 ? null : args[0]), args, call, false);
        }
        Method method = (Method) args[0];
        Object[] values =
                ReferenceCall.passedValues(
                        method, args[1], args[2] == null ? new Object[0] : (Object[]) args[2]);
        return values == null
                ? null
                : enter(call.target(method, args[1], true), values, call, true);
    }

    /** Called by a bridge after the call returned, with what {@link #enter} gave. */
    public static void returned(Object value, Object entered) {
        leave(entered, value, null);
    }

    /** Called by a bridge after the call threw. */
    public static void threw(Throwable thrown, Object entered) {
        leave(entered, null, thrown);
    }

    /**
     * Called by a bridge with a handle that {@link #wants} has agreed to. Gives a like one that
     * records its calls.
     */
    public static MethodHandle watched(MethodHandle handle, int site) {
        MethodHandleInfo info = Vm.LOOKUP.revealDirect(handle);
        Method method = info.reflectAs(Method.class, Vm.LOOKUP);
        boolean isVirtual = info.getReferenceKind() != MethodHandleInfo.REF_invokeSpecial;
        CallSite call = CallSite.get(site);
        Function<Object[], Object> entry =
                args ->
                        enter(
                                call.target(method, args.length == 0 ? null : args[0], isVirtual),
                                args,
                                call,
                                false);
        return Around.wrap(handle, entry, CallHooks::leave)
                .withVarargs(handle.isVarargsCollector());
    }

    /** Links the bridge of a class that can gain no method. */
    public static java.lang.invoke.CallSite link(
            MethodHandles.Lookup caller,
            String name,
            MethodType type,
            MethodHandle callee,
            int site) {
        return new ConstantCallSite(
                Around.wrap(
                        callee.asFixedArity().asType(type),
                        args -> enter(args, site),
                        CallHooks::leave));
    }

    private static Entered enter(
            ResolvedJavaMethod target, Object[] args, CallSite site, boolean byReflection) {
        if (target == null) {
            return null;
        }
        if (target.isStatic() && !target.getDeclaringClass().isInitialized()) {
            Vm.UNSAFE.ensureClassInitialized(Vm.mirror(target.getDeclaringClass()));
        }
        String running = session.runningClass();
        String test = running == null ? site.test : running;
        Progress progress = PROGRESS.get();
        Call call = null;
        boolean isUnreplayable = false;
        progress.inside = true;
        try {
            call = session.begin(test, target, args);
            if (call != null && call.isUnreplayable() && nested != null && nested.canOpen(target)) {
                // The call must start afresh, from the code that it will really run.
                session.withdraw(call);
                session.redefine(() -> nested.open(target));
                call = session.begin(test, target, args);
            }
            isUnreplayable = call != null && call.isUnreplayable();
            if (isUnreplayable && progress.unreplayable++ == 0) {
                progress.nestedCallsLeft = MOST_NESTED_CALLS;
            }
            return call == null ? null : new Entered(call, isUnreplayable, byReflection);
        } finally {
            progress.inside = call != null && !isUnreplayable;
        }
    }

    private static void leave(Object token, Object value, Throwable thrown) {
        if (!(token instanceof Entered(Call call, boolean isUnreplayable, boolean byReflection))) {
            return;
        }
        Progress progress = PROGRESS.get();
        progress.inside = true;
        try {
            if (byReflection && thrown != null && !(thrown instanceof InvocationTargetException)) {
                // Reflection has refused the call.
                session.withdraw(call);
                return;
            }
            session.end(call, value, byReflection && thrown != null ? thrown.getCause() : thrown);
            if (call.isKept()) {
                session.compile(call, thrown != null);
            }
        } finally {
            progress.inside = false;
            progress.unreplayable -= isUnreplayable ? 1 : 0;
        }
    }
}
