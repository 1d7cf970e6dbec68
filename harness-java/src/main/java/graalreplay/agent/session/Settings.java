package graalreplay.agent.session;

import graalreplay.agent.graph.Detail;

/**
 * What is captured of each call.
 *
 * @param maxCases the most cases kept for a method
 * @param detail how much of a compilation is dumped
 * @param machineCode whether the agent runs Graal's machine code on each kept call
 */
public record Settings(int maxCases, Detail detail, boolean machineCode) {
    /** Whether Graal's phases must report, if only so that a crash has the right name. */
    public boolean watchesPhases() {
        return detail.phases() || machineCode;
    }
}
