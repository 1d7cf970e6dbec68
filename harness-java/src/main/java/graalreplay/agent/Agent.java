package graalreplay.agent;

import graalreplay.agent.graph.AppliedPhases;
import graalreplay.agent.graph.Meanings;
import graalreplay.agent.hook.CallHooks;
import graalreplay.agent.hook.Disguise;
import graalreplay.agent.hook.DriverInstrumenter;
import graalreplay.agent.hook.JitInstrumenter;
import graalreplay.agent.hook.NestedInstrumenter;
import graalreplay.agent.hook.PhaseInstrumenter;
import graalreplay.agent.hook.RecordedClasses;
import graalreplay.agent.hook.RewriteInstrumenter;
import graalreplay.agent.hook.TestHooks;
import graalreplay.agent.hook.TestInstrumenter;
import graalreplay.agent.session.JitWatch;
import graalreplay.agent.session.MainMethods;
import graalreplay.agent.session.Session;
import graalreplay.agent.start.Preflight;
import graalreplay.agent.start.Refusal;
import graalreplay.agent.start.Transformers;
import graalreplay.agent.vm.LoadedClasses;
import graalreplay.agent.vm.Redefinitions;
import graalreplay.agent.vm.Restraint;
import graalreplay.agent.wire.Problems;
import graalreplay.agent.wire.ProcessLink;
import java.io.IOException;
import java.lang.instrument.ClassFileTransformer;
import java.lang.instrument.Instrumentation;
import java.util.ArrayList;
import java.util.List;

/** The entry point of {@code -javaagent}. */
public final class Agent {
    private static final int BAD_USAGE = 2;

    private Agent() {}

    /** Called by the JVM before {@code main}. */
    public static void premain(String text, Instrumentation instrumentation) throws Exception {
        try {
            AgentOptions options = AgentOptions.parse(text);
            ModuleAccess.open(instrumentation);
            LoadedClasses.attach(instrumentation);
            if (!Boolean.getBoolean("graalreplay.idle")
                    && Preflight.acceptsFlags(options.settings().machineCode())) {
                Preflight.checkJdk();
                Preflight.checkLinkage(Preflight.isKnownToFit());
                options.meanings().forEach(Meanings::declare);
                Session session =
                        new Session(
                                () -> new ProcessLink(options.recorderCommand()),
                                Disguise::addTo,
                                options.settings());
                List<ClassFileTransformer> transformers = wire(session, options, instrumentation);
                Preflight.checkHooks(transformers, Preflight.isKnownToFit());
                boolean mayBeLoaded =
                        options.settings().detail().rewrites()
                                || options.mode() == AgentOptions.Mode.JIT;
                Transformers.install(instrumentation, transformers, mayBeLoaded);
                Preflight.startGraal();
                instrumentation.addTransformer(new Redefinitions(), true);
                if (options.mode() == AgentOptions.Mode.AGENT) {
                    session.warmUp();
                }
            }
        } catch (IllegalArgumentException | IOException | Refusal e) {
            // An exception from here would abort the JVM with a native stack trace.
            e.getMessage().lines().forEach(line -> Problems.warnOnce(line, line));
            Runtime.getRuntime().halt(BAD_USAGE);
        }
    }

    /** Attaches the session, and returns the transformers that feed it. */
    private static List<ClassFileTransformer> wire(
            Session session, AgentOptions options, Instrumentation instrumentation)
            throws ReflectiveOperationException {
        UnmatchedPatterns unmatched = new UnmatchedPatterns(options.recorded());
        Capture.attach(session, unmatched);
        Runtime.getRuntime().addShutdownHook(new Thread(session::close, "graal-replay flush"));
        Runtime.getRuntime().addShutdownHook(new Thread(unmatched::warn, "graal-replay warn"));
        Runtime.getRuntime()
                .addShutdownHook(new Thread(Meanings::warnOfUnused, "graal-replay meanings"));
        List<ClassFileTransformer> transformers = new ArrayList<>();
        if (options.settings().watchesPhases()) {
            var applied = new AppliedPhases(session.detail(), session::addUncalled);
            boolean watchesTests = options.mode() == AgentOptions.Mode.TESTS;
            transformers.add(
                    new PhaseInstrumenter(
                            (phase, graph) -> {
                                if (watchesTests && !session.isAnswering()) {
                                    applied.beforePhase(graph);
                                }
                            }));
        }
        if (options.settings().detail().rewrites()) {
            transformers.add(new RewriteInstrumenter());
        }
        var recorded = new RecordedClasses(options.recorded(), session::runningClass);
        recorded.onMatch(unmatched::matched);
        switch (options.mode()) {
            case TESTS -> {
                TestHooks.attach(session);
                transformers.add(new TestInstrumenter(ModuleAccess::openToTests));
                if (session.detail().phases()) {
                    transformers.add(new JitInstrumenter(TestHooks::compileForJvm));
                }
            }
            case AGENT -> {
                var drivers = new DriverInstrumenter(recorded);
                var nested = new NestedInstrumenter(instrumentation, drivers, recorded);
                CallHooks.attach(session, nested);
                if (!options.recorded().isEmpty()) {
                    transformers.addAll(List.of(drivers, nested));
                }
                if (options.settings().osr()) {
                    session.atEndOfClass(new MainMethods(session, recorded::selects)::compileLoops);
                }
            }
            case JIT -> {
                Restraint.onlyWatch();
                var watch =
                        new JitWatch(
                                session,
                                options.recorded().isEmpty() ? null : recorded::selects,
                                options.catchUpSeconds());
                session.atEndOfClass(watch::endClass);
                session.letSignalsEndMain();
                transformers.add(new JitInstrumenter(watch::compile));
            }
        }
        return transformers;
    }
}
