package graalreplay.agent.session;

import graalreplay.agent.graph.HotCode;
import graalreplay.agent.wire.Problems;
import java.util.List;

/**
 * Decides when the machine code makes a call. A copy of the JVM costs more than most calls, so
 * those whose state can be put back wait and share one. No method here throws.
 */
final class Trials {
    private static final int MAX_WAITING = 512;

    private final Jit jit;
    private final Recorder recorder;

    Trials(Jit jit, Recorder recorder) {
        this.jit = jit;
        this.recorder = recorder;
    }

    /** Has the machine code make a call that is about to begin, now or later. */
    void add(Call call, Object[] args, Recorder.Reply needs) {
        try {
            HotCode hot = jit.hotCode(call);
            if (hot.hasCode()) {
                Trial trial = new Trial(call, args, hot, needs.done());
                if (!trial.canWait) {
                    MachineCode.run(List.of(trial), call.round, recorder);
                    return;
                }
                if (call.round.waitingTrials.size() == MAX_WAITING) {
                    runWaiting(call.round);
                }
                call.round.waitingTrials.add(trial);
            }
        } catch (Throwable failure) {
            warn(failure);
        }
    }

    /** Runs the waiting trials of the calls that have become cases. */
    void runWaiting(Round round) {
        try {
            var kept = round.waitingTrials.stream().filter(trial -> trial.call.isKept()).toList();
            round.waitingTrials.clear();
            // Their code would call what has since been redefined.
            if (!kept.isEmpty() && !round.isOutdated()) {
                MachineCode.run(kept, round, recorder);
            }
        } catch (Throwable failure) {
            warn(failure);
        }
    }

    private static void warn(Throwable failure) {
        Problems.warnOnce("trial", "cannot run the machine code: " + Problems.describe(failure));
    }
}
