package graalreplay.agent;

import java.lang.instrument.Instrumentation;

/** The entry point of {@code -javaagent}. */
public final class Agent {
    private Agent() {}

    /** Called by the JVM before {@code main}. */
    public static void premain(String options, Instrumentation instrumentation) {
        ModuleAccess.open(instrumentation);
    }
}
