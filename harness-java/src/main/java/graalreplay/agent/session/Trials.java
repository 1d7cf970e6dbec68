package graalreplay.agent.session;

import graalreplay.agent.graph.HotCode;
import graalreplay.agent.wire.Problems;
import java.util.List;

/**
 * Decides when the machine code makes a call. A copy of the JVM costs more than most calls, so
 * those whose state can be put back wait and share one.
 */
final class Trials {
    static final String NO_CODE = "the compiler gave none";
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
            if (!hot.hasCode()) {
                recorder.sendUntried(call, NO_CODE);
                return;
            }
            Trial trial = new Trial(call, args, hot, needs.done());
            if (!trial.canWait) {
                run(List.of(trial), call.round);
                return;
            }
            if (call.round.waitingTrials.size() == MAX_WAITING) {
                runWaiting(call.round);
            }
            call.round.waitingTrials.add(trial);
        } catch (Throwable failure) {
            giveUp(call, failure);
        }
    }

    /** Runs the waiting trials of the calls that have become cases. */
    void runWaiting(Round round) {
        var kept = round.waitingTrials.stream().filter(trial -> trial.call.isKept()).toList();
        round.waitingTrials.clear();
        if (round.isOutdated()) {
            kept.forEach(trial -> recorder.sendUntried(trial.call, "a class was redefined first"));
        } else if (!kept.isEmpty()) {
            run(kept, round);
        }
    }

    /** Runs the trials now. Those whose state can be put back share a copy. */
    void runNow(List<Trial> trials, Round round) {
        trials.stream()
                .filter(trial -> !trial.canWait)
                .forEach(trial -> run(List.of(trial), round));
        List<Trial> sharing = trials.stream().filter(trial -> trial.canWait).toList();
        if (!sharing.isEmpty()) {
            run(sharing, round);
        }
    }

    private void run(List<Trial> trials, Round round) {
        try {
            TrialRunner.run(trials, round, recorder);
        } catch (Throwable failure) {
            trials.forEach(trial -> giveUp(trial.call, failure));
        }
    }

    private void giveUp(Call call, Throwable failure) {
        Problems.warnOnce(
                "trial", "cannot make a call in a copy of the JVM: " + Problems.describe(failure));
        recorder.sendUntried(call, "the agent failed with " + Problems.describe(failure));
    }
}
