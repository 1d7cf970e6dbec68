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
 * @param settings what is captured of each call
 */
record AgentOptions(List<String> recorderCommand, List<String> recorded, Settings settings) {

    private static final String DEFAULT_MAX_CASES = "256";
    private static final List<String> KEYS =
            List.of(
                    "recorder",
                    "out",
                    "max-steps",
                    "log",
                    "record",
                    "graal-from",
                    "phases",
                    "rewrites",
                    "snippets",
                    "machine-code",
                    "max-cases");

    /** Reads {@code KEY=VALUE,…}, or throws an IllegalArgumentException that says what is wrong. */
    static AgentOptions parse(String text) {
        Map<String, String> values = new HashMap<>();
        List<String> recorded = new ArrayList<>();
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
            } else {
                values.put(parts[0], value);
            }
        }
        boolean rewrites = flag(values, "rewrites", false);
        boolean phases = flag(values, "phases", false) || rewrites;
        var detail = new Detail(phases, flag(values, "snippets", true), rewrites);
        // GraalVM's tests run the machine code themselves.
        boolean machineCode = flag(values, "machine-code", false) && !recorded.isEmpty();
        int maxCases = positive(values.getOrDefault("max-cases", DEFAULT_MAX_CASES));
        return new AgentOptions(
                command(values),
                List.copyOf(recorded),
                new Settings(maxCases, detail, machineCode));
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
        for (String key : List.of("out", "max-steps", "log", "graal-from")) {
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

    private static int positive(String value) {
        if (!value.matches("0*[1-9]\\d{0,8}")) {
            throw bad("max-cases", "must be a number from 1 to 999999999");
        }
        return Integer.parseInt(value);
    }

    private static IllegalArgumentException bad(String key, String complaint) {
        return new IllegalArgumentException("the agent option `" + key + "` " + complaint);
    }
}
