package graalreplay.agent;

/** What a launcher tells the agent. Without the agent, these methods do nothing. */
public final class Capture {
    private static volatile String runningClass;

    private Capture() {}

    /** Says that the test or main class with this binary name is about to run. */
    public static void beginClass(String name) {
        runningClass = name;
    }

    /** Says that the running class has ended, and writes its dumps. */
    public static void endClass() {
        runningClass = null;
    }

    static String runningClass() {
        return runningClass;
    }
}
