package graalreplay.agent.graph;

import graalreplay.agent.wire.Problems;
import graalreplay.agent.wire.Template;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import jdk.graal.compiler.api.runtime.GraalJVMCICompiler;
import jdk.graal.compiler.core.target.Backend;
import jdk.graal.compiler.debug.DebugContext;
import jdk.graal.compiler.hotspot.HotSpotGraphBuilderPhase;
import jdk.graal.compiler.hotspot.meta.HotSpotProviders;
import jdk.graal.compiler.nodes.StructuredGraph;
import jdk.graal.compiler.nodes.graphbuilderconf.GraphBuilderConfiguration;
import jdk.graal.compiler.nodes.graphbuilderconf.GraphBuilderConfiguration.BytecodeExceptionMode;
import jdk.graal.compiler.nodes.graphbuilderconf.GraphBuilderConfiguration.Plugins;
import jdk.graal.compiler.nodes.graphbuilderconf.InvocationPlugins;
import jdk.graal.compiler.nodes.spi.ProfileProvider;
import jdk.graal.compiler.options.OptionValues;
import jdk.graal.compiler.phases.OptimisticOptimizations;
import jdk.graal.compiler.phases.PhaseSuite;
import jdk.graal.compiler.phases.Speculative;
import jdk.graal.compiler.phases.common.DeadCodeEliminationPhase;
import jdk.graal.compiler.phases.tiers.HighTierContext;
import jdk.graal.compiler.phases.tiers.LowTierContext;
import jdk.graal.compiler.phases.tiers.MidTierContext;
import jdk.graal.compiler.phases.tiers.Suites;
import jdk.graal.compiler.runtime.RuntimeProvider;
import jdk.vm.ci.meta.DefaultProfilingInfo;
import jdk.vm.ci.meta.ProfilingInfo;
import jdk.vm.ci.meta.ResolvedJavaMethod;
import jdk.vm.ci.meta.TriState;
import jdk.vm.ci.runtime.JVMCI;

/** The agent's own use of Graal. It takes no profile and makes no assumption. */
public final class Compiler {
    private static final ProfilingInfo NO_PROFILE = DefaultProfilingInfo.get(TriState.UNKNOWN);

    private static final OptimisticOptimizations OPTIMISM =
            OptimisticOptimizations.ALL.remove(
                    OptimisticOptimizations.Optimization.RemoveNeverExecutedCode);

    private static final ProfileProvider NO_PROFILES =
            new ProfileProvider() {
                @Override
                public ProfilingInfo getProfilingInfo(ResolvedJavaMethod method) {
                    return NO_PROFILE;
                }

                @Override
                public ProfilingInfo getProfilingInfo(
                        ResolvedJavaMethod method, boolean includeNormal, boolean includeOsr) {
                    return NO_PROFILE;
                }
            };

    private final Backend backend;
    private final OptionValues options;
    private final HighTierContext plain;
    private final HighTierContext standard;
    private final Map<ResolvedJavaMethod, Template> bytecodeGraphs = new ConcurrentHashMap<>();

    /** Starts Graal. {@code disguise} adds the plugins that hide instrumentation from a parser. */
    public Compiler(Consumer<Plugins> disguise) {
        var runtime = ((GraalJVMCICompiler) JVMCI.getRuntime().getCompiler()).getGraalRuntime();
        backend = runtime.getCapability(RuntimeProvider.class).getHostBackend();
        options = runtime.getCapability(OptionValues.class);
        var providers = (HotSpotProviders) backend.getProviders();
        plain = context(new Plugins(new InvocationPlugins()), disguise);
        standard = context(new Plugins(providers.getGraphBuilderPlugins()), disguise);
    }

    /** The nodes of the method's {@code bytecode} stage. */
    public Template bytecodeGraph(ResolvedJavaMethod method) {
        Template nodes = bytecodeGraphs.get(method);
        if (nodes == null) {
            nodes = new GraphDumper(parse(method, plain)).dump();
            bytecodeGraphs.put(method, nodes);
        }
        return nodes;
    }

    /** Parses the method with the standard plugins, and optimizes it if {@code phases} is set. */
    public Compilation compile(ResolvedJavaMethod method, boolean phases) {
        if (method.isNative()) {
            return Compilation.missing("native method");
        }
        try {
            StructuredGraph graph = parse(method, standard);
            Suites suites = phases ? standardSuites() : null;
            StageObserver observer = new StageObserver(graph, suites);
            try {
                if (phases) {
                    optimize(graph, suites, observer);
                }
            } catch (Throwable failure) {
                observer.fail(failure);
            }
            return observer.finish(false);
        } catch (Throwable failure) {
            return Compilation.missing(Problems.describe(failure));
        }
    }

    private HighTierContext context(Plugins plugins, Consumer<Plugins> disguise) {
        LoadingPlugin loading = new LoadingPlugin();
        plugins.setClassInitializationPlugin(loading);
        plugins.appendTypePlugin(loading);
        plugins.prependInlineInvokePlugin(loading);
        disguise.accept(plugins);
        GraphBuilderConfiguration configuration =
                GraphBuilderConfiguration.getDefault(plugins)
                        .withEagerResolving(true)
                        .withBytecodeExceptionMode(BytecodeExceptionMode.CheckAll)
                        .withNodeSourcePosition(true);
        PhaseSuite<HighTierContext> parser = new PhaseSuite<>();
        parser.appendPhase(new HotSpotGraphBuilderPhase(configuration));
        return new HighTierContext(backend.getProviders(), parser, OPTIMISM);
    }

    private StructuredGraph parse(ResolvedJavaMethod method, HighTierContext context) {
        method.getDeclaringClass().link();
        StructuredGraph graph =
                new StructuredGraph.Builder(options, DebugContext.disabled(options))
                        .method(method)
                        .profileProvider(NO_PROFILES)
                        .trackNodeSourcePosition(true)
                        .build();
        context.getGraphBuilderSuite().apply(graph, context);
        new DeadCodeEliminationPhase().apply(graph);
        return graph;
    }

    private Suites standardSuites() {
        Suites suites =
                backend.getSuites().getDefaultSuites(options, backend.getTarget().arch).copy();
        for (var tier : List.of(suites.getHighTier(), suites.getMidTier(), suites.getLowTier())) {
            tier.removeSubTypePhases(Speculative.class);
        }
        return suites;
    }

    private void optimize(StructuredGraph graph, Suites suites, StageObserver observer) {
        var providers = backend.getProviders();
        suites.getHighTier().apply(graph, standard);
        if (observer.isWatching()) {
            suites.getMidTier()
                    .apply(graph, new MidTierContext(providers, backend, OPTIMISM, NO_PROFILE));
            suites.getLowTier().apply(graph, new LowTierContext(providers, backend));
        }
    }
}
