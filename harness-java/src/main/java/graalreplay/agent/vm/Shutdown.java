package graalreplay.agent.vm;

import java.util.Arrays;

/** Tells a shutdown hook why it runs. */
public final class Shutdown {
    private Shutdown() {}

    /** Whether a signal such as SIGTERM ends the JVM, and not a call of {@code System.exit}. */
    public static boolean isBySignal() {
        return Thread.getAllStackTraces().values().stream()
                .flatMap(Arrays::stream)
                .anyMatch(frame -> frame.getClassName().startsWith("java.lang.Terminator"));
    }
}
