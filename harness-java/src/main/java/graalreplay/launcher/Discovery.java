package graalreplay.launcher;

import java.io.IOException;
import java.lang.invoke.MethodType;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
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
     * then {@code class NAME}, {@code package NAME}, {@code compile PATTERN}, {@code compile-jar
     * PATH} or {@code record PATTERN} on each.
     */
    public static void main(String[] args) throws IOException {
        List<String> lines = Files.readAllLines(Path.of(args[1]));
        String classPath = lines.getFirst();
        try (Events events = new Events(args[0])) {
            for (String request : lines.subList(1, lines.size())) {
                String[] kindAndName = request.split(" ", 2);
                switch (kindAndName[0]) {
                    case "class" -> checkNamedClass(kindAndName[1], events);
                    case "compile" ->
                            selectToCompile(
                                    matching(kindAndName[1], classPath), kindAndName[1], events);
                    case "compile-jar" ->
                            selectToCompile(
                                    ClassPath.classesIn("", kindAndName[1]),
                                    kindAndName[1],
                                    events);
                    case "record" -> listMethods(matching(kindAndName[1], classPath), events);
                    default -> searchPackage(kindAndName[1], classPath, events);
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

    /** The names that a class's name, or a prefix and {@code *}, stands for. */
    private static Collection<String> matching(String pattern, String classPath)
            throws IOException {
        if (!pattern.endsWith("*")) {
            return List.of(pattern);
        }
        String prefix = pattern.substring(0, pattern.length() - 1);
        String enclosing = prefix.substring(0, Math.max(prefix.lastIndexOf('.'), 0));
        return ClassPath.classesIn(enclosing, classPath).stream()
                .filter(name -> name.startsWith(prefix))
                .toList();
    }

    private static void selectToCompile(Collection<String> names, String request, Events events) {
        boolean found = false;
        for (String name : names) {
            try {
                load(name);
                events.send("class", name, Framework.COMPILE.name());
                found = true;
            } catch (ClassNotFoundException e) {
                // It is the one that was named, and is refused below.
            } catch (LinkageError e) {
                events.send("unloadable", name, e.toString());
            }
        }
        if (!found) {
            events.send("refused", "--compile " + request + " names no class on the class path");
        }
    }

    /**
     * Names each method with bytecodes that a call could make a case of. Those of tests are none.
     */
    private static void listMethods(Collection<String> names, Events events) {
        for (String name : names) {
            try {
                Class<?> type = load(name);
                if (!Framework.ofTests(type.getNestHost()).isEmpty()) {
                    continue;
                }
                for (Method method : type.getDeclaredMethods()) {
                    boolean hasCode =
                            (method.getModifiers() & (Modifier.ABSTRACT | Modifier.NATIVE)) == 0;
                    if (hasCode && !method.isSynthetic() && !MainRunner.isMain(method)) {
                        var descriptor =
                                MethodType.methodType(
                                        method.getReturnType(), method.getParameterTypes());
                        events.send(
                                "method",
                                name + "." + method.getName() + descriptor.descriptorString());
                    }
                }
            } catch (ClassNotFoundException | LinkageError | RuntimeException e) {
                // Another loader may have it, or no test needs it.
            }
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
