package graalreplay.agent;

import graalreplay.agent.graph.Detail;
import graalreplay.agent.session.Settings;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The options after {@code -javaagent:agent.jar=}.
 *
 * @param recorderCommand the command that starts the recorder
 * @param recorded the patterns of the recorded classes; none for GraalVM's own tests
 * @param meanings each {@code NODE=CLASS.METHOD}
 * @param settings what is captured of each call
 * @param mode whose compilations are dumped
 * @param catchUpSeconds the time for hot methods that the JIT has left; -1 if it is not given
 */
record AgentOptions(
        List<String> recorderCommand,
        List<String> recorded,
        List<String> meanings,
        Settings settings,
        Mode mode,
        int catchUpSeconds) {
    /** Whose compilations are dumped. */
    enum Mode {
        /** Those of GraalVM's tests. */
        TESTS,
        /** The agent's own, of recorded methods or of whole classes. */
        AGENT,
        /** Those of the JVM's JIT. */
        JIT
    }

    private static final int DEFAULT_MAX_CASES = 256;
    private static final List<String> KEYS =
            List.of(
                    "recorder",
                    "out",
                    "max-steps",
                    "log",
                    "record",
                    "meaning",
                    "graal-from",
                    "phases",
                    "rewrites",
                    "snippets",
                    "machine-code",
                    "max-cases",
                    "jit",
                    "max-disk",
                    "catch-up",
                    "compile",
                    "osr",
                    "explore");

    /** Reads {@code KEY=VALUE,…}, or throws an IllegalArgumentException that says what is wrong. */
    static AgentOptions parse(String text) {
        Map<String, String> values = new HashMap<>();
        List<String> recorded = new ArrayList<>();
        List<String> meanings = new ArrayList<>();
        for (String option : text == null || text.isEmpty() ? new String[0] : text.split(",")) {
            String[] parts = option.split("=", 2);
            if (parts.length < 2 || !KEYS.contains(parts[0])) {
                throw new IllegalArgumentException(
                        "unknown agent option `"
                                + option
                                + "`; write KEY=VALUE for one of "
                                + KEYS);
            }
            String value = decode(parts[0], parts[1]);
            if (parts[0].equals("record")) {
                recorded.add(value);
            } else if (parts[0].equals("meaning")) {
                meanings.add(value);
            } else {
                values.put(parts[0], value);
            }
        }
        boolean rewrites = flag(values, "rewrites", false);
        boolean compiles = flag(values, "compile", false);
        boolean osr = flag(values, "osr", false);
        Mode mode =
                flag(values, "jit", false)
                        ? Mode.JIT
                        : compiles || !recorded.isEmpty() ? Mode.AGENT : Mode.TESTS;
        boolean phases =
                flag(values, "phases", false) || rewrites || compiles || osr || mode == Mode.JIT;
        var detail = new Detail(phases, flag(values, "snippets", true), rewrites);
        // GraalVM's tests run the machine code themselves.
        boolean machineCode = flag(values, "machine-code", false) && mode == Mode.AGENT;
        int maxCases = number(values, "max-cases", 1, DEFAULT_MAX_CASES);
        var settings =
                new Settings(maxCases, detail, machineCode, osr, number(values, "explore", 0, 0));
        return new AgentOptions(
                command(values),
                List.copyOf(recorded),
                List.copyOf(meanings),
                settings,
                mode,
                number(values, "catch-up", 0, -1));
    }

    private static boolean flag(Map<String, String> values, String key, boolean otherwise) {
        return switch (values.getOrDefault(key, String.valueOf(otherwise))) {
            case "true" -> true;
            case "false" -> false;
            default -> throw bad(key, "must be true or false");
        };
    }

    private static List<String> command(Map<String, String> values) {
        for (String key : List.of("recorder", "out")) {
            if (values.getOrDefault(key, "").isEmpty()) {
                throw bad(key, "is missing; use the flags that `graal-replay agent-flags` prints");
            }
        }
        List<String> command = new ArrayList<>(List.of(values.get("recorder"), "recorder"));
        for (String key : List.of("out", "max-steps", "log", "graal-from", "max-disk")) {
            if (values.containsKey(key)) {
                command.addAll(List.of("--" + key, values.get(key)));
            }
        }
        return List.copyOf(command);
    }

    private static String decode(String key, String value) {
        try {
            // Only forms spell a space as a plus.
            return URLDecoder.decode(value.replace("+", "%2B"), StandardCharsets.UTF_8);
        } catch (IllegalArgumentException e) {
            throw bad(key, "is not percent-encoded; write % as %25");
        }
    }

    private static int number(Map<String, String> values, String key, int least, int otherwise) {
        String value = values.get(key);
        if (value != null && (!value.matches("0*\\d{1,9}") || Integer.parseInt(value) < least)) {
            throw bad(key, "must be a number from " + least + " to 999999999");
        }
        return value == null ? otherwise : Integer.parseInt(value);
    }

    private static IllegalArgumentException bad(String key, String complaint) {
        return new IllegalArgumentException("the agent option `" + key + "` " + complaint);
    }
}
