package graalreplay.launcher;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * Prepares {@code --adapt-jdk}, which lets a Graal that expects a Labs JDK run on a stock one. An
 * agent could not edit these classes as they load, since the JIT may start before any agent.
 */
public final class Adapt {
    private static final String LATER_CLASS = "jdk/vm/ci/meta/annotation/Annotated";

    private Adapt() {}

    /**
     * Takes the file for events, and one that names a folder for the edited classes. An event is a
     * refusal.
     */
    public static void main(String[] args) throws IOException {
        Path folder = Path.of(Files.readAllLines(Path.of(args[1])).getFirst());
        try (Events events = new Events(args[0])) {
            if (Files.exists(inJdk(LATER_CLASS))) {
                events.send("this JDK has the later JVMCI itself; leave that option out");
                return;
            }
        }
        for (String name : Weaver.names()) {
            Path edited = folder.resolve(name + ".class");
            Files.createDirectories(edited.getParent());
            Files.write(edited, Weaver.edit(name, Files.readAllBytes(inJdk(name))));
        }
    }

    private static Path inJdk(String name) {
        return Path.of(URI.create("jrt:/jdk.internal.vm.ci/" + name + ".class"));
    }
}
