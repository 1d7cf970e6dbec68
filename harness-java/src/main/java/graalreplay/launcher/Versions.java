package graalreplay.launcher;

import graalreplay.agent.vm.Producer;
import java.io.IOException;

/** Names the Graal and the JDK of this JVM, as a dump would. It needs no agent. */
public final class Versions {
    private Versions() {}

    /** Takes the file for events. */
    public static void main(String[] args) throws IOException {
        try (Events events = new Events(args[0])) {
            var producer = Producer.describe();
            events.send(producer.get("graal"));
            events.send(producer.get("java"));
        }
    }
}
