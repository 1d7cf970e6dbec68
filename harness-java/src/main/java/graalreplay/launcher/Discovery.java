package graalreplay.launcher;

import java.io.IOException;
import java.lang.reflect.Modifier;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Finds the classes to run, and the parts of JUnit 5 that came with them. It runs none of them. */
public final class Discovery {
    /** A class from each artifact that running a JUnit 5 test needs. */
    private static final Map<String, String> JUNIT5_ARTIFACTS =
            Map.of(
                    "junit-jupiter-api", "org.junit.jupiter.api.Test",
                    "junit-jupiter-engine", "org.junit.jupiter.engine.JupiterTestEngine",
                    "junit-platform-launcher", "org.junit.platform.launcher.Launcher");

    private Discovery() {}

    /**
     * Takes the file for events, and a file of requests: the user's class path on the first line,
     * then {@code class NAME} or {@code package NAME} on each.
     */
    public static void main(String[] args) throws IOException {
        List<String> lines = Files.readAllLines(Path.of(args[1]));
        String classPath = lines.getFirst();
        try (Events events = new Events(args[0])) {
            for (String request : lines.subList(1, lines.size())) {
                String[] kindAndName = request.split(" ", 2);
                if (kindAndName[0].equals("class")) {
                    checkNamedClass(kindAndName[1], events);
                } else {
                    searchPackage(kindAndName[1], classPath, events);
                }
            }
            JUNIT5_ARTIFACTS.forEach((artifact, member) -> locate(artifact, member, events));
        }
        System.exit(0);
    }

    static Class<?> load(String name) throws ClassNotFoundException {
        return Class.forName(name, false, ClassLoader.getSystemClassLoader());
    }

    private static void checkNamedClass(String name, Events events) {
        try {
            List<Framework> frameworks = Framework.of(load(name));
            if (frameworks.isEmpty()) {
                events.send(
                        "refused",
                        name + " is abstract, or has neither JUnit tests nor a main method");
            }
            frameworks.forEach(framework -> events.send("class", name, framework.name()));
        } catch (ClassNotFoundException e) {
            events.send("refused", name + " is not on the class path");
        } catch (LinkageError | RuntimeException e) {
            events.send("refused", name + " cannot be loaded: " + e);
        }
    }

    private static void searchPackage(String packageName, String classPath, Events events)
            throws IOException {
        boolean found = false;
        for (String name : ClassPath.classesIn(packageName, classPath)) {
            try {
                Class<?> type = load(name);
                for (Framework framework : Framework.ofTests(type)) {
                    if (framework != Framework.JUNIT4 || !isHelper(type)) {
                        events.send("class", name, framework.name());
                        found = true;
                    }
                }
            } catch (ClassNotFoundException | LinkageError | RuntimeException e) {
                events.send("unloadable", name, e.toString());
            }
        }
        if (!found) {
            events.send("refused", "the package " + packageName + " has no JUnit test class");
        }
    }

    /** JUnit 4 runs only public classes, so such a class merely inherits its tests. */
    private static boolean isHelper(Class<?> type) {
        return type.isMemberClass() && !Modifier.isPublic(type.getModifiers());
    }

    private static void locate(String artifact, String member, Events events) {
        try {
            Class<?> type = load(member);
            var source = type.getProtectionDomain().getCodeSource().getLocation();
            String version =
                    Objects.requireNonNullElse(type.getPackage().getImplementationVersion(), "");
            events.send("artifact", artifact, version, Path.of(source.toURI()).toString());
        } catch (ClassNotFoundException | LinkageError | URISyntaxException e) {
            // Reporting nothing makes capture fetch the artifact.
        }
    }
}
