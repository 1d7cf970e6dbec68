package graalreplay.agent;

import graalreplay.agent.hook.CallHooks;
import graalreplay.agent.hook.Disguise;
import graalreplay.agent.hook.DriverInstrumenter;
import graalreplay.agent.hook.PhaseInstrumenter;
import graalreplay.agent.hook.RecordedClasses;
import graalreplay.agent.hook.TestHooks;
import graalreplay.agent.hook.TestInstrumenter;
import graalreplay.agent.session.Session;
import graalreplay.agent.wire.Problems;
import graalreplay.agent.wire.ProcessLink;
import java.lang.instrument.Instrumentation;

/** The entry point of {@code -javaagent}. */
public final class Agent {
    private static final int BAD_USAGE = 2;

    private Agent() {}

    /** Called by the JVM before {@code main}. */
    public static void premain(String text, Instrumentation instrumentation)
            throws ReflectiveOperationException {
        AgentOptions options;
        try {
            options = AgentOptions.parse(text);
            ModuleAccess.open(instrumentation);
        } catch (IllegalArgumentException e) {
            // An exception from here would abort the JVM with a native stack trace.
            Problems.warnOnce("usage", e.getMessage());
            System.exit(BAD_USAGE);
            return;
        }
        Session session =
                new Session(
                        () -> new ProcessLink(options.recorderCommand()),
                        Disguise::addTo,
                        options.settings());
        Capture.attach(session);
        Runtime.getRuntime().addShutdownHook(new Thread(session::close, "graal-replay flush"));
        if (options.settings().watchesPhases()) {
            instrumentation.addTransformer(new PhaseInstrumenter());
        }
        if (options.recorded().isEmpty()) {
            TestHooks.attach(session);
            instrumentation.addTransformer(new TestInstrumenter(ModuleAccess::openToTests));
        } else {
            CallHooks.attach(session);
            var recorded = new RecordedClasses(options.recorded(), session::runningClass);
            instrumentation.addTransformer(new DriverInstrumenter(recorded));
        }
    }
}
