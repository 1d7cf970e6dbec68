package graalreplay.agent;

import graalreplay.agent.hook.TestHooks;
import graalreplay.agent.session.Session;

/** What a launcher tells the agent. Without the agent, these methods do nothing. */
public final class Capture {
    private static volatile Session session;

    private Capture() {}

    /** Says that the test or main class with this binary name is about to run. */
    public static void beginClass(String name) {
        if (session != null) {
            TestHooks.settle();
            session.switchTo(name);
        }
    }

    /** Says that the running class has ended, and writes its dumps. */
    public static void endClass() {
        beginClass(null);
    }

    static void attach(Session attached) {
        session = attached;
    }
}
