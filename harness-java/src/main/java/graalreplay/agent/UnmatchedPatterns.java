package graalreplay.agent;

import graalreplay.agent.wire.Problems;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArraySet;
import java.util.function.Consumer;

/** The patterns of {@code --record} that no call has matched yet. */
final class UnmatchedPatterns {
    private final Set<String> left;
    private volatile Consumer<String> launcher;

    UnmatchedPatterns(List<String> patterns) {
        left = new CopyOnWriteArraySet<>(patterns);
    }

    /** Leaves the warnings to a launcher, which knows what other JVMs have matched. */
    void reportMatchesTo(Consumer<String> listener) {
        launcher = listener;
    }

    void matched(String pattern) {
        if (left.remove(pattern) && launcher != null) {
            launcher.accept(pattern);
        }
    }

    void warn() {
        if (launcher != null) {
            return;
        }
        for (String pattern : left) {
            Problems.warnOnce(
                    "record " + pattern,
                    "warning: --record "
                            + pattern
                            + " matched no call in this JVM. It takes the full name of the class"
                            + " that is called, or a prefix and *.");
        }
    }
}
