package graalreplay.agent.session;

import graalreplay.agent.answer.Questions;
import graalreplay.agent.fork.Channel;
import graalreplay.agent.fork.Fork;
import graalreplay.agent.vm.ExactCall;
import graalreplay.agent.vm.Snapshot;
import graalreplay.agent.vm.Vm;
import graalreplay.agent.wire.Json;
import graalreplay.agent.wire.Names;
import graalreplay.agent.wire.Problems;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import jdk.graal.compiler.util.json.JsonParser;
import jdk.vm.ci.code.InstalledCode;
import jdk.vm.ci.meta.JavaKind;
import jdk.vm.ci.meta.ResolvedJavaMethod;

/**
 * Runs {@link Trial}s in a {@link Fork}, from which the recorder reads what they did. A copy serves
 * one trial after another until something goes wrong, and a fault counts only in a fresh one.
 */
final class TrialRunner {
    private static final int ATTEMPTS = 5;
    private static final long PAUSE_NANOS = 100_000_000;

    /** Each hang takes seconds, and more of one method would tell nothing new. */
    private static final int MAX_HANGS = 2;

    private static boolean rehearsed;

    private final Recorder recorder;
    private final Round round;
    private final Questions questions;
    private final List<Trial> trials;
    private final List<InstalledCode> codes = new ArrayList<>();

    private TrialRunner(List<Trial> trials, Round round, Recorder recorder) {
        this.recorder = recorder;
        this.round = round;
        this.trials = trials;
        questions = recorder.questions(round.names);
    }

    /** Sends the outcome of each trial with a conclusive run, else {@code untried}. */
    static void run(List<Trial> trials, Round round, Recorder recorder) throws Throwable {
        if (!Fork.isAvailable()) {
            Problems.warnOnce(
                    "fork", "--machine-code and --explore need Linux; their calls are not made");
            trials.forEach(trial -> recorder.sendUntried(trial.call, "it needs Linux"));
        } else {
            new TrialRunner(trials, round, recorder).runAll();
        }
    }

    private void runAll() throws Throwable {
        rehearse();
        int generation = recorder.generation();
        for (int next = 0; next < trials.size() && recorder.generation() == generation; ) {
            codes.clear();
            for (Trial trial : trials) {
                codes.add(trial.hot == null ? null : trial.hot.enterableCode());
            }
            try (Fork fork = Fork.run(this::serve)) {
                next = runFrom(next, fork);
            }
        }
    }

    /** Returns the index of the first trial that needs another copy. */
    private int runFrom(int first, Fork fork) {
        boolean fresh = true;
        for (int index = first; index < trials.size(); index++) {
            Trial trial = trials.get(index);
            if (trial.call.subject.hangs >= MAX_HANGS) {
                recorder.sendUntried(trial.call, "two earlier calls of the method hung or stalled");
                continue;
            }
            String event = fork.exchange(Integer.toString(index));
            boolean differs = event != null && recorder.relay(round, event, q -> ask(fork, q));
            if (fork.hasEnded()) {
                return isSettled(trial, fork.end(), fresh) ? index + 1 : index;
            }
            trial.hasRun = true;
            trial.differs = differs;
            if (differs) {
                return fresh ? index + 1 : index;
            }
            fresh = false;
        }
        return trials.size();
    }

    private String ask(Fork fork, String question) {
        String answer = fork.exchange(question);
        return answer == null ? questions.error("the JVM's copy has ended") : answer;
    }

    /** A failure counts when it repeats, as a copy may be born in a bad moment. */
    private boolean isSettled(Trial trial, Fork.End end, boolean fresh) {
        if (end == Fork.End.UNCONFINED) {
            recorder.sendUntried(
                    trial.call, "a copy of the JVM would share memory with the program");
            return true;
        }
        boolean repeats = end == trial.failure && fresh;
        trial.failure = end;
        if (repeats && end != Fork.End.INCONCLUSIVE && trial.hot == null) {
            recorder.sendUntried(trial.call, "the JVM itself crashed or hung on it");
            return true;
        }
        if (repeats && end != Fork.End.INCONCLUSIVE) {
            String what = "crashed the JVM";
            if (end == Fork.End.OUT_OF_TIME) {
                trial.call.subject.hangs++;
                what = "did not end within " + trial.millis / 1000.0 + " s of processor time";
            }
            recorder.send(round, Events.machineCodeFailure(trial.call, what));
            return true;
        }
        if (++trial.attempts == ATTEMPTS) {
            trial.call.subject.hangs++;
            recorder.sendUntried(trial.call, "it needs more of the JVM than a copy has");
            return true;
        }
        if (repeats && trial.attempts == 2) {
            // The copy may be waiting for a collection.
            System.gc();
        }
        if (end == Fork.End.INCONCLUSIVE) {
            // On a busy machine, a thread of the JVM may hold a lock through several forks.
            LockSupport.parkNanos(trial.attempts * PAUSE_NANOS);
        }
        return false;
    }

    /** The copy's side: a line is either a question or the index of a trial to run. */
    private void serve(Channel parent) {
        for (String line = parent.receive(); line != null; line = parent.receive()) {
            String reply;
            if (line.startsWith("{")) {
                reply = answer(questions, line);
            } else {
                int index = Integer.parseInt(line);
                reply = trials.get(index).run(codes.get(index));
            }
            if (reply == null) {
                return;
            }
            parent.send(reply);
        }
    }

    /** Loads the agent's classes that a copy needs, since it can load none. */
    private void rehearse() throws Throwable {
        if (!rehearsed) {
            rehearsed = true;
            Names names = new Names();
            Json question = Json.object().key("ask").string("objects").key("objects");
            var samples = List.of(new long[1], new Object[] {""}, new Error(""));
            question.array(samples, sample -> question.value(JavaKind.Object, sample));
            answer(recorder.questions(names), question.close('}').finish().render(names));
            Snapshot snapshot = new Snapshot();
            samples.forEach(snapshot::addObject);
            snapshot.restore();
            ResolvedJavaMethod parse =
                    Vm.method(Vm.type(Integer.class), "parseInt", "(Ljava/lang/String;)I");
            try {
                Object[] args = {""};
                new ExactCall(parse, args).make(args);
            } catch (NumberFormatException expected) {
                // The way of an exception needs its classes too.
            }
        }
    }

    private static String answer(Questions questions, String line) {
        try {
            return questions.answer(JsonParser.parseDict(line));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
