package graalreplay.agent.session;

import graalreplay.agent.answer.Questions;
import graalreplay.agent.graph.Compiler;
import graalreplay.agent.vm.Vm;
import graalreplay.agent.wire.Json;
import graalreplay.agent.wire.Link;
import graalreplay.agent.wire.Names;
import graalreplay.agent.wire.Problems;
import java.io.IOException;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import jdk.graal.compiler.util.json.JsonParser;
import org.graalvm.collections.EconomicMap;

/** Talks to the recorder, which it starts when needed. Only one thread at a time may use it. */
final class Recorder {
    /** How a conversation ended: with the recorder lost, or with this {@code done}. */
    record Reply(boolean lost, EconomicMap<String, Object> done) {
        static final Reply LOST = new Reply(true, EconomicMap.emptyMap());

        boolean says(String flag) {
            return Boolean.TRUE.equals(done.get(flag));
        }
    }

    private final Link.Opener opener;
    private final Supplier<Compiler> compiler;
    private final Settings settings;
    private Link link;
    private int generation = 1;
    private boolean givenUp;

    Recorder(Link.Opener opener, Supplier<Compiler> compiler, Settings settings) {
        this.settings = settings;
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

    /**
     * Sends an event of a copy of this JVM, which also answers the questions about state. Returns
     * whether the copy's outcome differs from the JVM's.
     */
    boolean relay(Round round, String event, UnaryOperator<String> copy) {
        try {
            return link != null && converse(round, event, copy).says("differs");
        } catch (Throwable failure) {
            lose(round, failure);
            return false;
        }
    }

    /** Says why the machine code does not make a call. */
    void sendUntried(Call call, String reason) {
        if (call.ticket != null) {
            Json event = Events.about("untried", call.ticket.call(), 0);
            send(call.round, event.key("reason").string(reason));
        }
    }

    /** Answers questions in these names. */
    Questions questions(Names names) {
        return new Questions(names, compiler);
    }

    /** Ends a conversation whose thread will never come back to it. */
    void abandon(Round round, String reason) {
        try {
            String refusal = questions(round.names).error(reason);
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

    /** Starts the recorder, and says whether it runs. */
    boolean start(Round round) {
        if (givenUp) {
            return false;
        }
        try {
            link = opener.open();
            converse(round, line(round, Events.hello(settings)));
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

    static String line(Round round, Json event) {
        return event.close('}').finish().render(round.names);
    }

    private Reply converse(Round round, String event) throws IOException {
        return converse(round, event, null);
    }

    private Reply converse(Round round, String event, UnaryOperator<String> copy)
            throws IOException {
        Questions questions = questions(round.names);
        String line = link.exchange(event);
        EconomicMap<String, Object> question = JsonParser.parseDict(line);
        while (!isDone(question)) {
            Object ask = question.get("ask");
            if (ask.equals("dispatch")) {
                noteReceiver(round, question);
            }
            boolean isCopys = copy != null && (ask.equals("objects") || ask.equals("static"));
            line = link.exchange(isCopys ? copy.apply(line) : questions.answer(question));
            question = JsonParser.parseDict(line);
        }
        return new Reply(false, question);
    }

    /** The interpreter's virtual calls stand in for the type profile that a cold method lacks. */
    private static void noteReceiver(Round round, EconomicMap<String, Object> question) {
        try {
            round.receivers.add(
                    round.names.findMethod((String) question.get("method")),
                    Vm.type(round.names.findClass((String) question.get("class"))));
        } catch (ReflectiveOperationException | LinkageError e) {
            // The answer says so.
        }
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
