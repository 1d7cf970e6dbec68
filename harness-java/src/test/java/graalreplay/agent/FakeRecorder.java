package graalreplay.agent;

import graalreplay.agent.graph.Detail;
import graalreplay.agent.hook.Disguise;
import graalreplay.agent.session.Session;
import graalreplay.agent.session.Settings;
import graalreplay.agent.wire.Link;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.regex.Pattern;

/** A recorder that notes what it hears, with single quotes for double ones. */
public final class FakeRecorder implements Link {
    /** The events and answers, in order. */
    public final List<String> heard = new ArrayList<>();

    /** What to ask or say next, in place of a plain {@code done}. */
    public final Queue<String> script = new ArrayDeque<>();

    /** Whether the next exchange fails. */
    public boolean dies;

    /** How often it was ended. */
    public int closed;

    /** A session that talks to this recorder. */
    public Session session(int maxCases, boolean phases) {
        return new Session(
                () -> this,
                Disguise::addTo,
                new Settings(maxCases, new Detail(phases, true, false), false));
    }

    /** The events of this kind. */
    public List<String> events(String kind) {
        return heard.stream().filter(line -> line.startsWith("{'event':'" + kind + "'")).toList();
    }

    /** For each event of this kind, the group that the expression finds in it. */
    public List<String> find(String kind, String expression) {
        return events(kind).stream()
                .flatMap(line -> Pattern.compile(expression).matcher(line).results())
                .map(match -> match.group(1))
                .toList();
    }

    @Override
    public String exchange(String line) throws IOException {
        if (dies) {
            dies = false;
            throw new IOException("killed by the test");
        }
        heard.add(line.replace('"', '\''));
        boolean scripted = !script.isEmpty() && !line.contains("\"hello\"");
        return (scripted ? script.remove() : "{'ask':'done'}").replace('\'', '"');
    }

    @Override
    public void close() {
        closed++;
    }
}
