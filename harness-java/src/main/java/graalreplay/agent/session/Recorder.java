package graalreplay.agent.session;

import graalreplay.agent.answer.Questions;
import graalreplay.agent.graph.Compiler;
import graalreplay.agent.wire.Json;
import graalreplay.agent.wire.Link;
import graalreplay.agent.wire.Problems;
import java.io.IOException;
import java.util.function.Supplier;
import jdk.graal.compiler.util.json.JsonParser;
import org.graalvm.collections.EconomicMap;

/** Talks to the recorder, which it starts when needed. Only one thread at a time may use it. */
final class Recorder {
    /** How a conversation ended. */
    enum Reply {
        DONE,
        STATEFUL,
        LOST
    }

    private final Link.Opener opener;
    private final Supplier<Compiler> compiler;
    private Link link;
    private int generation = 1;
    private boolean givenUp;

    Recorder(Link.Opener opener, Supplier<Compiler> compiler) {
        this.opener = opener;
        this.compiler = compiler;
    }

    /** Grows by one each time that a recorder is lost. */
    int generation() {
        return generation;
    }

    /** Sends the round's waiting skips and then this event, and answers the questions. */
    Reply send(Round round, Json event) {
        if (link == null && !start(round)) {
            round.unsent.clear();
            return Reply.LOST;
        }
        // A failure to spell the event leaves the conversation intact, so it is the caller's.
        String line = line(round, event);
        try {
            for (Json skip = round.unsent.poll(); skip != null; skip = round.unsent.poll()) {
                converse(round, line(round, skip));
            }
            return converse(round, line);
        } catch (Throwable failure) {
            lose(round, failure);
            return Reply.LOST;
        }
    }

    /** Ends a conversation whose thread will never come back to it. */
    void abandon(Round round, String reason) {
        try {
            String refusal = new Questions(round.names, compiler).error(reason);
            while (link != null && !isDone(JsonParser.parseDict(link.exchange(refusal)))) {
                // Each further question gets the same refusal.
            }
        } catch (Throwable failure) {
            lose(round, failure);
        }
    }

    /** Ends the recorder for good. */
    void close() {
        givenUp = true;
        disconnect();
    }

    private boolean start(Round round) {
        if (givenUp) {
            return false;
        }
        try {
            link = opener.open();
            converse(round, line(round, Events.hello()));
        } catch (Throwable failure) {
            close();
            Problems.warnOnce(
                    "start",
                    "cannot start the recorder ("
                            + Problems.describe(failure)
                            + "), so nothing more is captured; check the agent's options"
                            + " `recorder` and `out`");
        }
        return link != null;
    }

    private static String line(Round round, Json event) {
        return event.close('}').finish().render(round.names);
    }

    private Reply converse(Round round, String event) throws IOException {
        Questions questions = new Questions(round.names, compiler);
        EconomicMap<String, Object> question = JsonParser.parseDict(link.exchange(event));
        while (!isDone(question)) {
            question = JsonParser.parseDict(link.exchange(questions.answer(question)));
        }
        return Boolean.TRUE.equals(question.get("stateful")) ? Reply.STATEFUL : Reply.DONE;
    }

    private static boolean isDone(EconomicMap<String, Object> question) {
        return question.get("ask").equals("done");
    }

    private void lose(Round round, Throwable failure) {
        generation++;
        disconnect();
        round.lose("the recorder died before it wrote this method's cases");
        Problems.warnOnce(
                "lost",
                "lost the recorder ("
                        + Problems.describe(failure)
                        + ") and the running class's cases so far; a new recorder takes over");
    }

    private void disconnect() {
        Link old = link;
        link = null;
        if (old != null) {
            old.close();
        }
    }
}
