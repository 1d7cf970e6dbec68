package graalreplay.agent.graph;

import graalreplay.agent.wire.Template;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import jdk.graal.compiler.api.runtime.GraalJVMCICompiler;
import jdk.graal.compiler.code.CompilationResult;
import jdk.graal.compiler.core.GraalCompiler;
import jdk.graal.compiler.core.common.GraalOptions;
import jdk.graal.compiler.core.target.Backend;
import jdk.graal.compiler.debug.DebugContext;
import jdk.graal.compiler.hotspot.HotSpotGraphBuilderPhase;
import jdk.graal.compiler.hotspot.meta.HotSpotProviders;
import jdk.graal.compiler.hotspot.phases.OnStackReplacementPhase;
import jdk.graal.compiler.lir.asm.CompilationResultBuilderFactory;
import jdk.graal.compiler.nodes.StructuredGraph;
import jdk.graal.compiler.nodes.StructuredGraph.AllowAssumptions;
import jdk.graal.compiler.nodes.graphbuilderconf.GraphBuilderConfiguration;
import jdk.graal.compiler.nodes.graphbuilderconf.GraphBuilderConfiguration.BytecodeExceptionMode;
import jdk.graal.compiler.nodes.graphbuilderconf.GraphBuilderConfiguration.Plugins;
import jdk.graal.compiler.nodes.graphbuilderconf.InvocationPlugins;
import jdk.graal.compiler.nodes.spi.StableProfileProvider;
import jdk.graal.compiler.options.OptionValues;
import jdk.graal.compiler.phases.OptimisticOptimizations;
import jdk.graal.compiler.phases.PhaseSuite;
import jdk.graal.compiler.phases.Speculative;
import jdk.graal.compiler.phases.common.DeadCodeEliminationPhase;
import jdk.graal.compiler.phases.tiers.HighTierContext;
import jdk.graal.compiler.phases.tiers.Suites;
import jdk.graal.compiler.runtime.RuntimeProvider;
import jdk.vm.ci.code.InstalledCode;
import jdk.vm.ci.hotspot.HotSpotSpeculationLog;
import jdk.vm.ci.meta.ResolvedJavaMethod;
import jdk.vm.ci.runtime.JVMCI;

/**
 * The agent's own use of Graal. Unless told to, it reads none of the VM's profiles, which differ
 * from run to run.
 */
public final class Compiler {
    private static final OptimisticOptimizations WHOLE_METHOD =
            OptimisticOptimizations.ALL.remove(
                    OptimisticOptimizations.Optimization.RemoveNeverExecutedCode);

    private final Backend backend;
    private final OptionValues options;
    private final HighTierContext plain;
    private final HighTierContext explicit;
    private final HighTierContext hot;
    private final Map<ResolvedJavaMethod, Template> bytecodeGraphs = new ConcurrentHashMap<>();

    /** Starts Graal. {@code disguise} adds the plugins that hide instrumentation from a parser. */
    public Compiler(Consumer<Plugins> disguise) {
        var runtime = ((GraalJVMCICompiler) JVMCI.getRuntime().getCompiler()).getGraalRuntime();
        backend = runtime.getCapability(RuntimeProvider.class).getHostBackend();
        options = runtime.getCapability(OptionValues.class);
        Plugins standard = ((HotSpotProviders) backend.getProviders()).getGraphBuilderPlugins();
        plain = context(new Plugins(new InvocationPlugins()), disguise, false);
        explicit = context(new Plugins(standard), disguise, false);
        hot = context(new Plugins(standard), disguise, true);
    }

    /** The nodes of the method's {@code bytecode} stage. */
    public Template bytecodeGraph(ResolvedJavaMethod method) {
        Template nodes = bytecodeGraphs.get(method);
        if (nodes == null) {
            nodes = GraphDumper.dumpWithoutStates(parse(coldGraph(method), plain));
            bytecodeGraphs.put(method, nodes);
        }
        return nodes;
    }

    /**
     * Parses the method with every exception explicit, and with no profile, assumption or
     * speculation. It is optimized only if its phases are dumped.
     */
    public Compilation compileCold(ResolvedJavaMethod method, Detail detail) {
        if (method.isNative()) {
            return Compilation.missing("native method");
        }
        StructuredGraph graph = coldGraph(method);
        StageObserver observer = new StageObserver(graph, detail);
        try {
            parse(graph, explicit);
            Suites suites = detail.phases() ? withoutSpeculation(defaultSuites()) : null;
            observer.start(suites);
            if (detail.phases()) {
                GraalCompiler.emitFrontEnd(
                        backend.getProviders(),
                        backend,
                        graph,
                        explicit.getGraphBuilderSuite(),
                        WHOLE_METHOD,
                        graph.getProfilingInfo(),
                        suites);
            }
        } catch (Throwable failure) {
            observer.fail(failure);
        }
        return observer.finish(false);
    }

    /**
     * Compiles the method as the JIT would once it is hot, down to machine code that no call of the
     * program's enters. {@code assume} lets it rely on the classes that are loaded now.
     */
    public HotCode compileHot(
            ResolvedJavaMethod method, Receivers receivers, boolean assume, Detail detail) {
        GuessedProfiles profiles = new GuessedProfiles(receivers);
        if (method.isNative()) {
            return new HotCode(Compilation.missing("native method"), null, null, null, profiles);
        }
        var assumptions =
                AllowAssumptions.ifTrue(assume && GraalOptions.OptAssumptions.getValue(options));
        StructuredGraph graph =
                builder(method, assumptions)
                        .profileProvider(profiles)
                        .speculationLog(new HotSpotSpeculationLog())
                        .compilationId(backend.getCompilationIdentifier(method))
                        .build();
        StageObserver observer = new StageObserver(graph, detail);
        InstalledCode code = null;
        HotCode.Installation installAgain = null;
        try {
            parse(graph, hot);
            Suites suites = defaultSuites();
            observer.start(suites);
            CompilationResult result = GraalCompiler.compile(request(graph, suites));
            code = Installer.install(backend, graph, result);
            installAgain =
                    () -> {
                        result.setAssumptions(null);
                        return Installer.install(backend, graph, result);
                    };
        } catch (Throwable failure) {
            observer.fail(failure);
        }
        return new HotCode(observer.finish(false), code, installAgain, graph, profiles);
    }

    /**
     * Compiles the method as the JIT would, but for the back end.
     *
     * @param entryBci a loop's, or {@link JVMCICompiler#INVOCATION_ENTRY_BCI}
     * @param receivers what profiles are guessed from; null for those that the VM has gathered
     */
    public Compilation optimize(
            ResolvedJavaMethod method,
            int entryBci,
            Receivers receivers,
            boolean assume,
            Detail detail) {
        var assumptions =
                AllowAssumptions.ifTrue(assume && GraalOptions.OptAssumptions.getValue(options));
        StructuredGraph graph =
                builder(method, assumptions)
                        .entryBCI(entryBci)
                        .profileProvider(
                                receivers == null
                                        ? new StableProfileProvider()
                                        : new GuessedProfiles(receivers))
                        .speculationLog(new HotSpotSpeculationLog())
                        .build();
        StageObserver observer = new StageObserver(graph, detail);
        try {
            parse(graph, hot);
            Suites suites = defaultSuites();
            observer.start(suites);
            GraalCompiler.emitFrontEnd(
                    backend.getProviders(),
                    backend,
                    graph,
                    hot.getGraphBuilderSuite(),
                    hot.getOptimisticOptimizations(),
                    graph.getProfilingInfo(),
                    suites);
        } catch (Throwable failure) {
            observer.fail(failure);
        }
        return observer.finish(false);
    }

    /** The frame with which the method's interpreter enters this loop, or null if it never does. */
    public Template loopEntry(ResolvedJavaMethod method, int bci) {
        return LoopEntries.describe(parse(coldGraph(method), plain), bci);
    }

    private GraalCompiler.Request<CompilationResult> request(StructuredGraph graph, Suites suites) {
        return new GraalCompiler.Request<>(
                graph,
                graph.method(),
                backend.getProviders(),
                backend,
                hot.getGraphBuilderSuite(),
                hot.getOptimisticOptimizations(),
                graph.getProfilingInfo(),
                suites,
                backend.getSuites().getDefaultLIRSuites(options),
                new CompilationResult(graph.compilationId()),
                CompilationResultBuilderFactory.Default,
                false);
    }

    private HighTierContext context(Plugins plugins, Consumer<Plugins> disguise, boolean isHot) {
        LoadingPlugin loading = new LoadingPlugin();
        plugins.setClassInitializationPlugin(loading);
        plugins.appendTypePlugin(loading);
        plugins.prependInlineInvokePlugin(loading);
        disguise.accept(plugins);
        var exceptions = isHot ? BytecodeExceptionMode.Profile : BytecodeExceptionMode.CheckAll;
        GraphBuilderConfiguration configuration =
                GraphBuilderConfiguration.getDefault(plugins)
                        .withEagerResolving(true)
                        .withBytecodeExceptionMode(exceptions)
                        .withNodeSourcePosition(true);
        PhaseSuite<HighTierContext> parser = new PhaseSuite<>();
        parser.appendPhase(new HotSpotGraphBuilderPhase(configuration));
        var optimism = isHot ? OptimisticOptimizations.ALL : WHOLE_METHOD;
        return new HighTierContext(backend.getProviders(), parser, optimism);
    }

    private StructuredGraph.Builder builder(ResolvedJavaMethod method, AllowAssumptions allowed) {
        return new StructuredGraph.Builder(options, DebugContext.disabled(options), allowed)
                .method(method)
                .trackNodeSourcePosition(true);
    }

    private StructuredGraph coldGraph(ResolvedJavaMethod method) {
        return builder(method, AllowAssumptions.NO).profileProvider(GuessedProfiles.NONE).build();
    }

    private static StructuredGraph parse(StructuredGraph graph, HighTierContext context) {
        graph.method().getDeclaringClass().link();
        context.getGraphBuilderSuite().apply(graph, context);
        if (graph.isOSR()) {
            new OnStackReplacementPhase().apply(graph, context);
        }
        new DeadCodeEliminationPhase().apply(graph);
        return graph;
    }

    private Suites defaultSuites() {
        return backend.getSuites().getDefaultSuites(options, backend.getTarget().arch);
    }

    private static Suites withoutSpeculation(Suites standard) {
        Suites suites = standard.copy();
        for (var tier : List.of(suites.getHighTier(), suites.getMidTier(), suites.getLowTier())) {
            tier.removeSubTypePhases(Speculative.class);
        }
        return suites;
    }
}
