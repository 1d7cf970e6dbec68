package faulty;

/** What two threads share. */
public final class Signal {
    public volatile boolean raised;
    public volatile int level;
    public int data;

    /** Tells another thread that a loop is running. */
    public long rounds;

    public Signal(boolean raised) {
        this.raised = raised;
    }
}
