package jdk.graal.compiler.core.test;

import graalreplay.agent.vm.Vm;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import jdk.graal.compiler.code.CompilationResult;
import jdk.graal.compiler.core.GraalCompiler;
import jdk.graal.compiler.core.target.Backend;
import jdk.graal.compiler.debug.DebugContext;
import jdk.graal.compiler.hotspot.HotSpotGraalCompiler;
import jdk.graal.compiler.hotspot.HotSpotGraalRuntimeProvider;
import jdk.graal.compiler.lir.asm.CompilationResultBuilderFactory;
import jdk.graal.compiler.nodes.ConstantNode;
import jdk.graal.compiler.nodes.StructuredGraph;
import jdk.graal.compiler.options.OptionValues;
import jdk.graal.compiler.phases.OptimisticOptimizations;
import jdk.graal.compiler.phases.tiers.HighTierContext;
import jdk.vm.ci.code.InstalledCode;
import jdk.vm.ci.meta.ResolvedJavaMethod;

/**
 * A stand-in for GraalVM's class of this name, with only the methods and calls that the agent
 * instruments. Parameters of type {@code Void} keep the real methods' arities.
 */
public class GraalCompilerTest {
    /** An argument that is made anew for each run. */
    public interface ArgSupplier extends Supplier<Object> {}

    /** The arguments that the next compilation takes for constants, or null. */
    public Object[] constants;

    /** Whether the compiler gives up after parsing. */
    public boolean bailsOut;

    private final HotSpotGraalRuntimeProvider runtime =
            ((HotSpotGraalCompiler) Vm.JVMCI.getCompiler()).getGraalRuntime();
    private final Backend backend = runtime.getHostBackend();
    private final OptionValues options = runtime.getOptions();
    private final Map<ResolvedJavaMethod, InstalledCode> cache = new HashMap<>();

    public Object executeExpected(ResolvedJavaMethod method, Object receiver, Object... args)
            throws ReflectiveOperationException {
        try {
            return referenceInvoke(method, receiver, args);
        } catch (InvocationTargetException e) {
            return e.getCause();
        }
    }

    public Object executeActual(
            Void none, ResolvedJavaMethod method, Object receiver, Object... args)
            throws Exception {
        return getCode(method, null, null, null, null).executeVarargs(expand(args));
    }

    protected Object referenceInvoke(ResolvedJavaMethod method, Object receiver, Object... args)
            throws ReflectiveOperationException {
        return invoke(method, receiver, args);
    }

    Object invoke(ResolvedJavaMethod method, Object receiver, Object... args)
            throws ReflectiveOperationException {
        return ((Method) Vm.JVMCI.getMirror(method)).invoke(receiver, expand(args));
    }

    public InstalledCode getCode(ResolvedJavaMethod method, Void b, Void c, Void d, Void e) {
        if (constants == null && cache.containsKey(method)) {
            return cache.get(method);
        }
        DebugContext debug = DebugContext.disabled(options);
        var id = backend.getCompilationIdentifier(method);
        var cancelled = new AtomicBoolean();
        var graph =
                new StructuredGraph.Builder(options, debug)
                        .method(method)
                        .compilationId(id)
                        .cancellable(cancelled::get)
                        .speculationLog(backend.getCodeCache().createSpeculationLog())
                        .build();
        var parser = backend.getSuites().getDefaultGraphBuilderSuite();
        var context =
                new HighTierContext(backend.getProviders(), parser, OptimisticOptimizations.NONE);
        parser.apply(graph, context);
        cancelled.set(bailsOut);
        if (constants != null) {
            bindArguments(graph, constants);
        }
        var code = backend.addInstalledCode(debug, method, null, compile(graph, context, b, c, d));
        cache.putIfAbsent(method, code);
        return code;
    }

    void bindArguments(StructuredGraph graph, Object[] values) {
        graph.getParameter(0).replaceAtUsages(ConstantNode.forInt((int) expand(values)[0], graph));
    }

    CompilationResult compile(
            StructuredGraph graph, HighTierContext context, Void c, Void d, Void e) {
        return GraalCompiler.compile(
                new GraalCompiler.Request<>(
                        graph,
                        graph.method(),
                        backend.getProviders(),
                        backend,
                        context.getGraphBuilderSuite(),
                        context.getOptimisticOptimizations(),
                        graph.getProfilingInfo(),
                        backend.getSuites().getDefaultSuites(options, backend.getTarget().arch),
                        backend.getSuites().getDefaultLIRSuites(options),
                        new CompilationResult(graph.compilationId()),
                        CompilationResultBuilderFactory.Default,
                        null,
                        null,
                        false));
    }

    private static Object[] expand(Object[] args) {
        return Arrays.stream(args).map(a -> a instanceof ArgSupplier s ? s.get() : a).toArray();
    }
}
