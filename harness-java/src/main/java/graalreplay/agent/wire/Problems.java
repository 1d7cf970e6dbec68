package graalreplay.agent.wire;

import java.io.PrintStream;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;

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

    /** One line on the root cause, without the addresses that differ from run to run. */
    public static String describe(Throwable failure) {
        Throwable root = failure;
        for (int i = 0; i < MAX_CAUSES && root.getCause() != null; i++) {
            root = root.getCause();
        }
        String message = root.getMessage() == null ? "" : ": " + root.getMessage();
        String line = (root.getClass().getSimpleName() + message).lines().findFirst().orElse("");
        line = Pattern.compile("/0x\\p{XDigit}+|@\\p{XDigit}{5,}").matcher(line).replaceAll("");
        return line.substring(0, Math.min(line.length(), MAX_LENGTH));
    }
}
