package graalreplay.agent.session;

import graalreplay.agent.answer.Questions;
import graalreplay.agent.fork.Channel;
import graalreplay.agent.fork.Fork;
import graalreplay.agent.graph.HotCode;
import graalreplay.agent.wire.Json;
import graalreplay.agent.wire.Names;
import graalreplay.agent.wire.Problems;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import jdk.graal.compiler.util.json.JsonParser;
import jdk.vm.ci.code.InstalledCode;
import jdk.vm.ci.code.InvalidInstalledCodeException;
import jdk.vm.ci.meta.JavaKind;

/**
 * Runs Graal's machine code on a call just before the JVM makes it, in a {@link Fork}. The code
 * finds the very state that the call will, and the recorder reads from the copy what it did.
 */
final class MachineCode {
    private static final int ATTEMPTS = 4;
    private static final int BASE_SECONDS = 2;

    /** Far fewer than even the JVM's interpreter takes, where deoptimized code goes on. */
    private static final long STEPS_PER_SECOND = 10_000_000;

    /** Each hang takes seconds, and more of one method would tell nothing new. */
    private static final int MAX_HANGS = 2;

    private static boolean rehearsed;

    private final InstalledCode code;
    private final Call call;
    private final Object[] args;
    private final Recorder recorder;
    private final Questions questions;
    private final long seconds;

    private MachineCode(InstalledCode code, Call call, Object[] args, Recorder recorder) {
        this.code = code;
        this.call = call;
        this.args = args;
        this.recorder = recorder;
        questions = recorder.questions(call.round.names);
        seconds = BASE_SECONDS + call.steps.orElseThrow() / STEPS_PER_SECOND;
    }

    /** Sends the event {@code compiled}, unless there is no code or no conclusive run of it. */
    static void run(HotCode hot, Call call, Object[] args, Recorder recorder) {
        if (!Fork.isAvailable()) {
            Problems.warnOnce("fork", "--machine-code needs Linux; no machine code is run");
        } else if (hot.code() != null && call.subject.hangs < MAX_HANGS) {
            new MachineCode(hot.code(), call, args, recorder).run();
        }
    }

    private void run() {
        rehearse();
        Fork.End previous = null;
        for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
            Fork.End end = attempt();
            if (end == null) {
                return;
            }
            // A failure counts when it repeats, as the copy may have been born in a bad moment.
            if (end == previous && end != Fork.End.INCONCLUSIVE) {
                report(end);
                return;
            }
            if (end == previous) {
                // The copy may be waiting for a collection.
                System.gc();
            }
            previous = end;
        }
        Problems.warnOnce(
                "stuck",
                "the machine code of "
                        + call.subject.method.format("%H.%n")
                        + " needs more of the JVM than a copy has; such calls get no `compiled`");
    }

    /** Returns null if the recorder has the outcome. */
    private Fork.End attempt() {
        try (Fork fork = Fork.run(seconds, this::runInCopy)) {
            String event = fork.receive();
            if (event == null) {
                return fork.end();
            }
            boolean[] ended = {false};
            recorder.relay(
                    call.round,
                    event,
                    question -> {
                        String answer = ended[0] ? null : fork.exchange(question);
                        ended[0] = answer == null;
                        return ended[0] ? questions.error("the JVM's copy has ended") : answer;
                    });
            return ended[0] ? fork.end() : null;
        }
    }

    private void runInCopy(Channel parent) {
        Object returned = null;
        Throwable thrown = null;
        try {
            returned = code.executeVarargs(args);
        } catch (InvalidInstalledCodeException e) {
            return;
        } catch (Throwable failure) {
            // A copy cannot read the program's class files.
            if (failure instanceof NoClassDefFoundError || failure instanceof ClassFormatError) {
                return;
            }
            thrown = failure;
        }
        parent.send(Recorder.line(call.round, Events.outcome("compiled", call, returned, thrown)));
        for (String line = parent.receive(); line != null; line = parent.receive()) {
            parent.send(answer(questions, line));
        }
    }

    private void report(Fork.End end) {
        String what = "crashed the JVM";
        if (end == Fork.End.OUT_OF_TIME) {
            call.subject.hangs++;
            what = "did not end within " + seconds + " s of processor time";
        }
        recorder.send(call.round, Events.machineCodeFailure(call, what));
    }

    /** Loads the classes that a copy needs in order to answer, since it can load none. */
    private void rehearse() {
        if (!rehearsed) {
            rehearsed = true;
            Names names = new Names();
            Json question = Json.object().key("ask").string("objects").key("objects");
            var samples = List.of(new long[1], new Object[] {""}, new Error(""));
            question.array(samples, sample -> question.value(JavaKind.Object, sample));
            answer(recorder.questions(names), question.close('}').finish().render(names));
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
