package graalreplay.agent.session;

import graalreplay.agent.graph.Detail;

/**
 * What is captured of each call.
 *
 * @param maxCases the most cases kept for a method
 * @param detail how much of a compilation is dumped
 * @param machineCode whether the agent runs Graal's machine code on each kept call
 * @param osr whether it also compiles each method for entry at its loops
 * @param madeUpCalls how many more calls of each method it makes up
 */
public record Settings(
        int maxCases, Detail detail, boolean machineCode, boolean osr, int madeUpCalls) {
    /** Only the calls that the program makes, from their start. */
    public Settings(int maxCases, Detail detail, boolean machineCode) {
        this(maxCases, detail, machineCode, false, 0);
    }

    /** Whether Graal's phases must report, if only so that a crash has the right name. */
    public boolean watchesPhases() {
        return detail.phases() || machineCode;
    }
}
