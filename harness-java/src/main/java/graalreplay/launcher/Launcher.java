package graalreplay.launcher;

import graalreplay.agent.Capture;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Runs test classes, one after the other, in a JVM that has the agent. */
public final class Launcher {
    private Launcher() {}

    /** Takes the file for events, and a file that names a class on each line. */
    public static void main(String[] args) throws IOException {
        try (Events events = new Events(args[0])) {
            for (String name : Files.readAllLines(Path.of(args[1]))) {
                events.send("begin", name);
                Capture.beginClass(name);
                run(name, events);
                // A test may leave its thread interrupted.
                Thread.interrupted();
                Capture.endClass();
                events.send("end");
            }
        }
        // Tests may leave threads that would keep the JVM alive.
        System.exit(0);
    }

    private static void run(String name, Events events) {
        try {
            Class<?> type = Discovery.load(name);
            for (Framework framework : Framework.of(type)) {
                switch (framework) {
                    case JUNIT4 -> JUnit4Runner.run(type, events);
                    case JUNIT5 -> JUnit5Runner.run(type, events);
                    case MAIN -> MainRunner.run(type, events);
                }
            }
        } catch (Throwable e) {
            events.failed("class set-up", e);
        }
    }
}
