package graalreplay.agent.hook;

import graalreplay.agent.graph.Compilation;
import graalreplay.agent.graph.StageObserver;
import graalreplay.agent.session.Call;
import graalreplay.agent.session.Session;
import graalreplay.agent.vm.Vm;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodType;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.Collections;
import java.util.Map;
import java.util.WeakHashMap;
import jdk.graal.compiler.code.CompilationResult;
import jdk.graal.compiler.core.GraalCompiler;
import jdk.graal.compiler.nodes.ParameterNode;
import jdk.graal.compiler.nodes.StructuredGraph;
import jdk.vm.ci.code.InstalledCode;
import jdk.vm.ci.code.InvalidInstalledCodeException;
import jdk.vm.ci.meta.ResolvedJavaMethod;

/**
 * What the instrumented {@code GraalCompilerTest} calls. A hook that is named after the call it
 * replaces also makes that call.
 */
public final class TestHooks {
    /** Where one thread is in the test framework. */
    private static final class Progress {
        /** The reference call that is about to invoke its method. */
        ReferenceCall starting;

        ReferenceCall latest;

        /** The same, unless the latest call was not kept, as when it repeats this one. */
        ReferenceCall latestKept;

        /** What {@code getCode} last gave, until {@code executeActual} runs it. */
        Observed latestCode;

        StructuredGraph boundGraph;
        Object[] boundValues;

        /** The compilation whose code has not been installed yet. */
        Observed uninstalled;

        /** The last method invoked; asking JVMCI each time would be slow. */
        Method reflected;

        ResolvedJavaMethod resolved;
    }

    /**
     * What is known of some compiled code.
     *
     * @param compilation null if it was bound to arguments that no kept call has
     * @param servesAnyCallOf its method, if no parameter can have been bound, even by hand
     */
    private record Observed(Compilation compilation, ResolvedJavaMethod servesAnyCallOf) {}

    private static final Compilation UNOBSERVED =
            Compilation.missing("the test compiled its code outside GraalCompilerTest.compile");

    private static final ThreadLocal<Progress> PROGRESS = ThreadLocal.withInitial(Progress::new);

    private static final Map<InstalledCode, Observed> COMPILATIONS =
            Collections.synchronizedMap(new WeakHashMap<>());

    private static final ClassValue<MethodHandle> REFERENCE_INVOKE =
            new ClassValue<>() {
                @Override
                protected MethodHandle computeValue(Class<?> test) {
                    var type =
                            MethodType.methodType(
                                    Object.class,
                                    ResolvedJavaMethod.class,
                                    Object.class,
                                    Object[].class);
                    try {
                        return Vm.LOOKUP
                                .findVirtual(test, "referenceInvoke", type)
                                .asFixedArity()
                                .asType(type.insertParameterTypes(0, Object.class));
                    } catch (ReflectiveOperationException e) {
                        throw new IllegalStateException("the replaced call must exist", e);
                    }
                }
            };

    private static Session session;
    private static volatile String latestTest;

    private TestHooks() {}

    /** Sets where the hooks report. */
    public static void attach(Session attached) {
        session = attached;
    }

    /** Replaces the call in {@code executeExpected}, which comes after {@code before}. */
    public static Object referenceInvoke(
            Object test, ResolvedJavaMethod method, Object receiver, Object[] args)
            throws Throwable {
        Progress progress = PROGRESS.get();
        settle();
        ReferenceCall reference =
                session.isAnswering()
                        ? null
                        : new ReferenceCall(testName(test), method, receiver, args);
        progress.starting = reference;
        try {
            return REFERENCE_INVOKE.get(test.getClass()).invokeExact(test, method, receiver, args);
        } finally {
            progress.starting = null;
            progress.latest = reference;
            if (reference != null && reference.isKept()) {
                progress.latestKept = reference;
            }
            if (reference != null && !reference.invoked) {
                String reason =
                        method.isConstructor()
                                ? "the reference call runs a constructor"
                                : "the test's reference is not a plain call of the method";
                session.skip(reference.test, method, reason);
            }
        }
    }

    /** Replaces {@code Method.invoke}, whose arguments have their suppliers expanded. */
    public static Object invoke(Method method, Object receiver, Object[] args)
            throws ReflectiveOperationException {
        Progress progress = PROGRESS.get();
        ReferenceCall reference = progress.starting;
        Object[] values =
                reference == null ? null : ReferenceCall.passedValues(method, receiver, args);
        if (values == null || !runs(progress, method, receiver, reference.method)) {
            return method.invoke(receiver, args);
        }
        progress.starting = null;
        Vm.UNSAFE.ensureClassInitialized(method.getDeclaringClass());
        reference.invoked = true;
        Call call = session.begin(reference.test, reference.method, values);
        if (call == null) {
            return method.invoke(receiver, args);
        }
        reference.call = call;
        Object returned;
        try {
            returned = method.invoke(receiver, args);
        } catch (Throwable thrown) {
            boolean wrapped = thrown instanceof InvocationTargetException;
            session.end(call, null, wrapped ? thrown.getCause() : thrown);
            throw thrown;
        }
        session.end(call, returned, null);
        return returned;
    }

    /** Called as the test replaces a graph's parameters by these values. */
    public static void binding(StructuredGraph graph, Object[] values) {
        Progress progress = PROGRESS.get();
        progress.boundGraph = graph;
        progress.boundValues = values.clone();
        int first = graph.method().hasReceiver() ? 1 : 0;
        for (int i = 0; i < values.length; i++) {
            ParameterNode parameter = graph.getParameter(first + i);
            if (parameter == null || parameter.hasNoUsages()) {
                progress.boundValues[i] = ReferenceCall.UNUSED;
            }
        }
    }

    /** Replaces {@code GraalCompiler.compile}. */
    public static CompilationResult compile(GraalCompiler.Request<?> request) {
        Progress progress = PROGRESS.get();
        boolean bound = progress.boundGraph == request.graph();
        progress.boundGraph = null;
        // Other code may be cached, and then serve calls that are yet to come.
        if (bound && !wantsBound(progress)) {
            progress.uninstalled = new Observed(null, null);
            return GraalCompiler.compile(request);
        }
        ResolvedJavaMethod method = bound ? null : methodIfGeneral(request.graph());
        StageObserver observer = new StageObserver(request.graph(), request.suites());
        try {
            return GraalCompiler.compile(request);
        } finally {
            progress.uninstalled = new Observed(observer.finish(bound), method);
            // A test may install the code itself, or expect a bailout.
            offer(progress.latestKept, progress.uninstalled);
        }
    }

    /** Called as {@code getCode} returns. */
    public static void installed(InstalledCode code) {
        Progress progress = PROGRESS.get();
        if (progress.uninstalled != null) {
            COMPILATIONS.putIfAbsent(code, progress.uninstalled);
            progress.uninstalled = null;
        }
        // Some tests go on to run the code themselves, where no hook sees its arguments.
        Observed observed = COMPILATIONS.get(code);
        offer(progress.latestKept, observed);
        progress.latestCode = observed;
    }

    /** Gives a call for which the test compiled nothing the code that it had compiled before. */
    public static void settle() {
        Progress progress = PROGRESS.get();
        if (progress.latestKept != null && !session.isAnswering()) {
            offer(progress.latestKept, progress.latestCode);
        }
    }

    /** Replaces the run of compiled code in {@code executeActual}. */
    public static Object executeVarargs(
            InstalledCode code,
            Object[] values,
            ResolvedJavaMethod method,
            Object receiver,
            Object[] args)
            throws InvalidInstalledCodeException {
        Progress progress = PROGRESS.get();
        progress.latestCode = null;
        ReferenceCall reference = progress.latest;
        if (reference == null || !reference.isKept() || !reference.method.equals(method)) {
            return code.executeVarargs(values);
        }
        boolean sameArguments = reference.hasArguments(receiver, args);
        tie(reference, COMPILATIONS.get(code), sameArguments);
        if (!sameArguments || reference.hasCompiledResult) {
            return code.executeVarargs(values);
        }
        reference.hasCompiledResult = true;
        Object returned;
        try {
            returned = code.executeVarargs(values);
        } catch (Throwable thrown) {
            if (!(thrown instanceof InvalidInstalledCodeException)) {
                session.addCompiled(reference.call, null, thrown);
            }
            throw thrown;
        }
        session.addCompiled(reference.call, returned, null);
        return returned;
    }

    /** Without a launcher that names the classes, a new name is the sign that a class has ended. */
    private static String testName(Object test) {
        String name = session.runningClass();
        if (name == null) {
            name = test.getClass().getName();
            if (!name.equals(latestTest)) {
                latestTest = name;
                session.switchTo(null);
            }
        }
        return name;
    }

    /** Whether invoking {@code method} runs {@code wanted}, and not an override of it. */
    private static boolean runs(
            Progress progress, Method method, Object receiver, ResolvedJavaMethod wanted) {
        if (progress.reflected != method) {
            progress.resolved = Vm.META.lookupJavaMethod(method);
            progress.reflected = method;
        }
        return wanted.equals(progress.resolved)
                && (wanted.isStatic()
                        || receiver.getClass() == method.getDeclaringClass()
                        || wanted.equals(Vm.dispatch(receiver.getClass(), wanted)));
    }

    private static boolean wantsBound(Progress progress) {
        ReferenceCall reference = progress.latest;
        return reference != null
                && reference.isKept()
                && wantsAnother(reference)
                && reference.canBind(progress.boundValues);
    }

    private static boolean wantsAnother(ReferenceCall reference) {
        return session.dumpsPhases() || reference.compilations.isEmpty();
    }

    private static ResolvedJavaMethod methodIfGeneral(StructuredGraph graph) {
        ResolvedJavaMethod method = graph.method();
        if (method == null) {
            return null;
        }
        // The receiver is the test, which is the same for all its calls.
        int first = method.hasReceiver() ? 1 : 0;
        int used = 0;
        for (ParameterNode parameter : graph.getNodes(ParameterNode.TYPE)) {
            used += parameter.index() >= first && parameter.hasUsages() ? 1 : 0;
        }
        return used == method.getSignature().getParameterCount(false) ? method : null;
    }

    /** Ties code that suits any call of its method to such a call, if that has none yet. */
    private static void offer(ReferenceCall reference, Observed observed) {
        if (reference != null
                && observed != null
                && reference.compilations.isEmpty()
                && reference.method.equals(observed.servesAnyCallOf())) {
            tie(reference, observed, false);
        }
    }

    private static void tie(ReferenceCall reference, Observed observed, boolean sameArguments) {
        Compilation compilation = observed == null ? UNOBSERVED : observed.compilation();
        boolean belongs =
                observed == null
                        ? reference.compilations.isEmpty()
                        : compilation != null && (sameArguments || !compilation.bound());
        if (belongs && wantsAnother(reference) && !reference.compilations.contains(compilation)) {
            reference.compilations.add(compilation);
            session.addCompilation(reference.call, compilation);
        }
    }
}
