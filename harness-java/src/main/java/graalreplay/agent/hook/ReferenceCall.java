package graalreplay.agent.hook;

import graalreplay.agent.graph.Compilation;
import graalreplay.agent.session.Call;
import graalreplay.agent.session.Session;
import java.lang.reflect.Array;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import jdk.vm.ci.meta.JavaKind;
import jdk.vm.ci.meta.ResolvedJavaMethod;

/** A reference call of a {@code GraalCompilerTest}, and what has been tied to it. */
final class ReferenceCall {
    /** Stands for a bound value that the graph does not use. */
    static final Object UNUSED = new Object();

    final String test;
    final ResolvedJavaMethod method;

    /** Whether the method itself was invoked, which an override may prevent. */
    boolean invoked;

    /** Null until then. */
    Call call;

    boolean hasCompiledResult;

    private final Session session;
    private final List<Compilation> compilations = new ArrayList<>(0);
    private final Object receiver;
    private final Object[] args;

    /** The arguments are as the test gave them, with suppliers unexpanded. */
    ReferenceCall(
            Session session,
            String test,
            ResolvedJavaMethod method,
            Object receiver,
            Object[] args) {
        this.session = session;
        this.test = test;
        this.method = method;
        this.receiver = receiver;
        this.args = args == null ? new Object[0] : args.clone();
    }

    boolean isKept() {
        return call != null && call.isKept();
    }

    /** Whether a further compilation would be added. */
    boolean wantsAnother() {
        return session.detail().phases() || compilations.isEmpty();
    }

    void add(Compilation compilation) {
        if (wantsAnother() && !compilations.contains(compilation)) {
            compilations.add(compilation);
            session.addCompilation(call, compilation);
        }
    }

    void addIfFirst(Compilation compilation) {
        if (compilations.stream().allMatch(Compilation::isOsr)) {
            add(compilation);
        }
    }

    /** Whether a run of compiled code has this call's receiver and arguments. */
    boolean hasArguments(Object otherReceiver, Object[] others) {
        return (method.isStatic() || otherReceiver == receiver) && hasArguments(others);
    }

    /** Whether constants made of these values are the very objects that this call got. */
    boolean canBind(Object[] values) {
        return hasArguments(values) && Arrays.stream(args).noneMatch(ReferenceCall::isArgSupplier);
    }

    private boolean hasArguments(Object[] others) {
        if (others == null || others.length != args.length) {
            return false;
        }
        for (int i = 0; i < args.length; i++) {
            boolean primitive = method.getSignature().getParameterKind(i) != JavaKind.Object;
            if (args[i] != others[i]
                    && others[i] != UNUSED
                    && !(primitive && isBox(args[i]) && args[i].equals(others[i]))) {
                return false;
            }
        }
        return true;
    }

    /**
     * The values that {@code Method.invoke} would pass, receiver first and primitives widened, or
     * null if it would refuse them.
     */
    static Object[] passedValues(Method method, Object receiver, Object[] args) {
        Class<?>[] types = method.getParameterTypes();
        int first = Modifier.isStatic(method.getModifiers()) ? 0 : 1;
        if (types.length != args.length
                || first == 1 && !method.getDeclaringClass().isInstance(receiver)) {
            return null;
        }
        Object[] values = new Object[first + args.length];
        if (first == 1) {
            values[0] = receiver;
        }
        for (int i = 0; i < args.length; i++) {
            Object value = args[i];
            boolean fits =
                    types[i].isPrimitive()
                            ? value != null && value.getClass() == boxOf(types[i])
                            : value == null || types[i].isInstance(value);
            try {
                values[first + i] = fits ? value : widen(value, types[i]);
            } catch (IllegalArgumentException e) {
                return null;
            }
        }
        return values;
    }

    /** Reflective arrays convert by the same rules as reflective calls. */
    private static Object widen(Object value, Class<?> type) {
        if (value == null) {
            throw new IllegalArgumentException("null is no " + type);
        }
        Object cell = Array.newInstance(type, 1);
        Array.set(cell, 0, value);
        return Array.get(cell, 0);
    }

    private static Class<?> boxOf(Class<?> primitive) {
        return JavaKind.fromJavaClass(primitive).toBoxedJavaClass();
    }

    private static boolean isBox(Object value) {
        return value != null && value.getClass().getClassLoader() == null;
    }

    private static boolean isArgSupplier(Object value) {
        return value instanceof Supplier<?>
                && Arrays.stream(value.getClass().getInterfaces())
                        .anyMatch(type -> type.getName().endsWith("GraalCompilerTest$ArgSupplier"));
    }
}
