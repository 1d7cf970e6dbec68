package graalreplay.agent.vm;

/**
 * Overflows the stack early, where that is harmless. An overflow in the middle of a conversation or
 * of a class's initializer would break the recorder or that class for good.
 */
public final class StackReserve {
    private static final int FRAMES = 3000;

    private StackReserve() {}

    /** Throws a StackOverflowError unless the stack has room for the agent's work. */
    public static void require() {
        descend(FRAMES);
    }

    private static int descend(int frames) {
        return frames == 0 ? 0 : descend(frames - 1) + 1;
    }
}
