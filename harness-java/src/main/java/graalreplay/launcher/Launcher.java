package graalreplay.launcher;

import graalreplay.agent.Capture;
import graalreplay.agent.vm.Shutdown;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;

/** Runs test classes, one after the other, in a JVM that has the agent. */
public final class Launcher {
    private Launcher() {}

    /**
     * Takes the file for events, and a file with a class and its frameworks on each line, separated
     * by tabs. {@link Discovery} finds those in another JVM, because looking for tests loads
     * classes that a test may need unloaded. A class without frameworks is only loaded. The further
     * arguments go to each {@code main}.
     */
    public static void main(String[] args) throws IOException {
        // Never closed: a shutdown hook of a test may still make calls.
        Events events = new Events(args[0]);
        Capture.onMatch(pattern -> events.send("matched", pattern));
        Runnable reportExit = () -> events.send(Shutdown.isBySignal() ? "signal" : "exit");
        Runtime.getRuntime().addShutdownHook(new Thread(reportExit, "graal-replay exit"));
        String[] arguments = Arrays.copyOfRange(args, 2, args.length);
        for (String line : Files.readAllLines(Path.of(args[1]))) {
            List<String> fields = List.of(line.split("\t"));
            if (fields.size() == 1) {
                load(line);
                continue;
            }
            String name = fields.getFirst();
            events.send("begin", name);
            List<String> frameworks = fields.subList(1, fields.size());
            Capture.beginClass(name, frameworks.contains(Framework.MAIN.name()));
            run(name, frameworks, arguments, events);
            // A test may leave its thread interrupted.
            Thread.interrupted();
            Capture.endClass();
            events.send("end");
        }
        // Tests may leave threads that would keep the JVM alive.
        System.exit(0);
    }

    /** Graal and made-up calls then know of the class. Its own turn reports a failure. */
    private static void load(String name) {
        try {
            Discovery.load(name);
        } catch (ClassNotFoundException | LinkageError e) {
            // See above.
        }
    }

    private static void run(
            String name, List<String> frameworks, String[] arguments, Events events) {
        try {
            Class<?> type = Discovery.load(name);
            DeclaredExports.open(type);
            for (String framework : frameworks) {
                switch (Framework.valueOf(framework)) {
                    case JUNIT4 -> JUnit4Runner.run(type, events);
                    case JUNIT5 -> JUnit5Runner.run(type, events);
                    case MAIN -> MainRunner.run(type, arguments, events);
                    case COMPILE ->
                            Capture.compile(type, method -> events.send("compiling", method));
                }
            }
        } catch (Throwable e) {
            events.failed("class set-up", e);
        }
    }
}
