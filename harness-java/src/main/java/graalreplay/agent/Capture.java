package graalreplay.agent;

import graalreplay.agent.hook.TestHooks;
import graalreplay.agent.session.Session;
import java.util.function.Consumer;

/** What a launcher tells the agent. Without the agent, these methods do nothing. */
public final class Capture {
    private static volatile Session session;
    private static volatile UnmatchedPatterns patterns;

    private Capture() {}

    /** Says that the test or main class with this binary name is about to run. */
    public static void beginClass(String name, boolean isMain) {
        if (session != null) {
            TestHooks.settle();
            session.switchTo(name, isMain);
        }
    }

    /** Compiles each method of the running class. {@code listener} hears of each method first. */
    public static void compile(Class<?> type, Consumer<String> listener) {
        if (session != null) {
            session.uncalledMethods().compileClass(type, listener);
        }
    }

    /** Says that the running class has ended, and writes its dumps. */
    public static void endClass() {
        beginClass(null, false);
    }

    /** Has {@code listener} hear once of each pattern of {@code --record} that a call matches. */
    public static void onMatch(Consumer<String> listener) {
        if (patterns != null) {
            patterns.reportMatchesTo(listener);
        }
    }

    static void attach(Session attached, UnmatchedPatterns unmatched) {
        patterns = unmatched;
        session = attached;
    }
}
