package graalreplay.agent.hook;

import graalreplay.agent.graph.Compilation;
import graalreplay.agent.graph.Detail;
import graalreplay.agent.graph.StageObserver;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.WeakHashMap;
import jdk.graal.compiler.code.CompilationResult;
import jdk.graal.compiler.core.GraalCompiler;
import jdk.graal.compiler.nodes.ParameterNode;
import jdk.graal.compiler.nodes.StructuredGraph;
import jdk.vm.ci.code.InstalledCode;
import jdk.vm.ci.meta.ResolvedJavaMethod;

/** Works out which of one thread's compilations belongs to which of its reference calls. */
final class CodeTies {
    /**
     * What is known of some compiled code.
     *
     * @param compilation null if it was bound to arguments that no kept call has
     * @param servesAnyCallOf its method, if no parameter can have been bound, even by hand
     */
    private record Observed(Compilation compilation, ResolvedJavaMethod servesAnyCallOf) {}

    private static final Compilation UNOBSERVED =
            Compilation.missing("the test compiled its code outside GraalCompilerTest.compile");

    private static final Map<InstalledCode, Observed> COMPILATIONS =
            Collections.synchronizedMap(new WeakHashMap<>());

    /** The latest compilation for each loop of a method. The JVM keeps its code for later calls. */
    private final Map<ResolvedJavaMethod, Map<Integer, Compilation>> forOsr = new HashMap<>();

    private ReferenceCall latest;

    /** The same, unless the latest call was not kept, as when it repeats this one. */
    private ReferenceCall latestKept;

    /** What {@code getCode} last gave, until {@code executeActual} runs it. */
    private Observed latestCode;

    private StructuredGraph boundGraph;
    private Object[] boundValues;

    /** The compilation whose code has not been installed yet. */
    private Observed uninstalled;

    /** Notes a reference call that has ended; null stands for one that was not the user's. */
    void called(ReferenceCall reference) {
        latest = reference;
        if (reference != null && reference.isKept()) {
            latestKept = reference;
            forOsr.getOrDefault(reference.method, Map.of()).values().forEach(reference::add);
        }
    }

    /** Notes that a test has had the JIT compile a method for entry at a loop. */
    void compiledForOsr(ResolvedJavaMethod method, Compilation compilation) {
        forOsr.computeIfAbsent(method, _ -> new TreeMap<>())
                .put(compilation.entryBci(), compilation);
    }

    /** Notes that the graph's parameters are about to be replaced by these values. */
    void bind(StructuredGraph graph, Object[] values) {
        boundGraph = graph;
        boundValues = values.clone();
        int first = graph.method().hasReceiver() ? 1 : 0;
        for (int i = 0; i < values.length; i++) {
            ParameterNode parameter = graph.getParameter(first + i);
            if (parameter == null || parameter.hasNoUsages()) {
                boundValues[i] = ReferenceCall.UNUSED;
            }
        }
    }

    /** Runs the compiler, and watches it if some call may want the stages. */
    CompilationResult compile(GraalCompiler.Request<?> request, Detail detail) {
        boolean bound = boundGraph == request.graph();
        boundGraph = null;
        // Other code may be cached, and then serve calls that are yet to come.
        if (bound && !wantsBound()) {
            uninstalled = new Observed(null, null);
            return GraalCompiler.compile(request);
        }
        ResolvedJavaMethod method = bound ? null : methodIfGeneral(request.graph());
        StageObserver observer = new StageObserver(request.graph(), detail);
        observer.start(request.suites());
        boolean failed = false;
        try {
            return GraalCompiler.compile(request);
        } catch (Throwable failure) {
            observer.fail(failure);
            failed = true;
            throw failure;
        } finally {
            uninstalled = new Observed(observer.finish(bound), method);
            // No code will run, so this is the call's last chance to show what went wrong.
            if (failed && isLatestKeptCallOf(request.graph().method())) {
                latest.add(uninstalled.compilation());
            }
            // A test may install the code itself.
            offer(uninstalled);
        }
    }

    /** Notes the code that the test has got, newly compiled or from its cache. */
    void installed(InstalledCode code) {
        if (uninstalled != null) {
            COMPILATIONS.putIfAbsent(code, uninstalled);
            uninstalled = null;
        }
        // Some tests go on to run the code themselves, where no hook sees its arguments.
        latestCode = COMPILATIONS.get(code);
        offer(latestCode);
    }

    /** Offers the latest code to the latest call. */
    void settle() {
        offer(latestCode);
    }

    /** Notes that code is about to run. Returns the kept call that it repeats, or null. */
    ReferenceCall running(
            InstalledCode code, ResolvedJavaMethod method, Object receiver, Object[] args) {
        latestCode = null;
        if (!isLatestKeptCallOf(method)) {
            return null;
        }
        boolean sameArguments = latest.hasArguments(receiver, args);
        Observed observed = COMPILATIONS.get(code);
        if (observed == null) {
            latest.addIfFirst(UNOBSERVED);
        } else if (observed.compilation() != null
                && (sameArguments || !observed.compilation().bound())) {
            latest.add(observed.compilation());
        }
        return sameArguments ? latest : null;
    }

    private boolean isLatestKeptCallOf(ResolvedJavaMethod method) {
        return latest != null && latest.isKept() && latest.method.equals(method);
    }

    private boolean wantsBound() {
        return latest != null
                && latest.isKept()
                && latest.wantsAnother()
                && latest.canBind(boundValues);
    }

    /** Ties code that suits any call of its method to the latest such call, if that has none. */
    private void offer(Observed observed) {
        if (latestKept != null
                && observed != null
                && latestKept.method.equals(observed.servesAnyCallOf())) {
            latestKept.addIfFirst(observed.compilation());
        }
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
}
