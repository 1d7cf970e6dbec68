package graalreplay.agent.hook;

import graalreplay.agent.graph.StageObserver;
import graalreplay.agent.graph.WatchedCompiler;
import graalreplay.agent.session.Call;
import graalreplay.agent.session.Session;
import graalreplay.agent.vm.Vm;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodType;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.Objects;
import jdk.graal.compiler.code.CompilationResult;
import jdk.graal.compiler.core.GraalCompiler;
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

        final CodeTies ties = new CodeTies();

        /** The last method invoked; asking JVMCI each time would be slow. */
        Method reflected;

        ResolvedJavaMethod resolved;

        /** The method whose machine code ran last. */
        ResolvedJavaMethod entered;
    }

    private static final ThreadLocal<Progress> PROGRESS = ThreadLocal.withInitial(Progress::new);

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
                        : new ReferenceCall(session, testName(test), method, receiver, args);
        progress.starting = reference;
        try {
            return REFERENCE_INVOKE.get(test.getClass()).invokeExact(test, method, receiver, args);
        } finally {
            progress.starting = null;
            progress.ties.called(reference);
            if (reference != null && reference.isKept()) {
                session.compileLoops(reference.call);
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
        PROGRESS.get().ties.bind(graph, values);
    }

    /** Replaces {@code GraalCompiler.compile}. */
    public static CompilationResult compile(GraalCompiler.Request<?> request) {
        return PROGRESS.get().ties.compile(request, session.detail());
    }

    /**
     * Runs a compilation that a test asks of the JVM's JIT. One for OSR goes to the method's next
     * call.
     */
    public static void compileForJvm(GraalCompiler.Request<?> request) {
        ResolvedJavaMethod method = request.graph().method();
        if (request.graph().isOSR() && !StageObserver.isCompiling()) {
            WatchedCompiler.compile(
                    request,
                    session.detail(),
                    stages -> PROGRESS.get().ties.compiledForOsr(method, stages));
        } else {
            GraalCompiler.compile(request);
        }
    }

    /** Called as {@code getCode} returns. */
    public static void installed(InstalledCode code) {
        PROGRESS.get().ties.installed(code);
    }

    /** Gives a call for which the test compiled nothing the code that it had compiled before. */
    public static void settle() {
        if (session != null && !session.isAnswering()) {
            PROGRESS.get().ties.settle();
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
        ReferenceCall reference = progress.ties.running(code, method, receiver, args);
        boolean isOfCase = reference != null && !reference.hasCompiledResult;
        // A test may run one method a million times, and telling the recorder takes far longer.
        if (!isOfCase && method.equals(progress.entered) || session.isAnswering()) {
            return code.executeVarargs(values);
        }
        progress.entered = method;
        String test = Objects.requireNonNullElse(runningTest(), method.format("%H"));
        session.reportRunning(test, method);
        try {
            return isOfCase ? executeCase(code, values, reference) : code.executeVarargs(values);
        } finally {
            session.reportRunning(test, null);
        }
    }

    private static String runningTest() {
        return session.runningClass() != null ? session.runningClass() : latestTest;
    }

    private static Object executeCase(InstalledCode code, Object[] values, ReferenceCall reference)
            throws InvalidInstalledCodeException {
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
                session.switchTo(null, false);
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
}
