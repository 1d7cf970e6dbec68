package graalreplay.agent.wire;

import java.io.PrintStream;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Puts the agent's own failures into words. */
public final class Problems {
    /** Kept from the start, since tests replace and inspect {@code System.err}. */
    private static final PrintStream ERR = System.err;

    private static final Set<String> SAID = ConcurrentHashMap.newKeySet();
    private static final int MAX_LENGTH = 200;
    private static final int MAX_CAUSES = 16;

    private Problems() {}

    /** Prints the first warning on each topic. */
    public static void warnOnce(String topic, String message) {
        if (SAID.add(topic)) {
            ERR.println("graal-replay: " + message);
        }
    }

    /** The failure and then its causes. */
    public static List<Throwable> causes(Throwable failure) {
        return Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
                .limit(MAX_CAUSES)
                .toList();
    }

    /** Whether the agent's code threw this, directly or by a call into the JDK. */
    public static boolean isAgents(Throwable failure) {
        for (StackTraceElement frame : failure.getStackTrace()) {
            String module = frame.getModuleName();
            if (module == null || module.equals("jdk.graal.compiler")) {
                return frame.getClassName().startsWith("graalreplay.agent.");
            }
        }
        return false;
    }

    /** One line on the root cause, without the addresses that differ from run to run. */
    public static String describe(Throwable failure) {
        Throwable root = causes(failure).getLast();
        String message = root.getMessage() == null ? "" : ": " + root.getMessage();
        String line = (root.getClass().getSimpleName() + message).lines().findFirst().orElse("");
        line = Pattern.compile("/0x\\p{XDigit}+|@\\p{XDigit}{5,}").matcher(line).replaceAll("");
        return line.substring(0, Math.min(line.length(), MAX_LENGTH));
    }
}
