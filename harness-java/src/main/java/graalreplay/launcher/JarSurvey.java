package graalreplay.launcher;

import java.io.IOException;
import java.lang.module.FindException;
import java.lang.module.ModuleDescriptor;
import java.lang.module.ModuleDescriptor.Requires;
import java.lang.module.ModuleFinder;
import java.lang.module.ModuleReference;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;

/** Says which module each of some jars holds. It needs neither Graal nor the agent. */
public final class JarSurvey {
    private JarSurvey() {}

    /** Takes the file for events, and a file with a jar on each line. Events count those from 0. */
    public static void main(String[] args) throws IOException {
        List<String> jars = Files.readAllLines(Path.of(args[1]));
        try (Events events = new Events(args[0])) {
            for (int i = 0; i < jars.size(); i++) {
                try {
                    for (ModuleReference module : ModuleFinder.of(Path.of(jars.get(i))).findAll()) {
                        ModuleDescriptor descriptor = module.descriptor();
                        events.send("module", "" + i, descriptor.name(), needs(descriptor));
                    }
                } catch (FindException e) {
                    events.send(
                            "unreadable", "" + i, "" + (e.getCause() == null ? e : e.getCause()));
                }
            }
        }
    }

    /**
     * A JDK has empty stand-ins for some of Graal's modules, and a GraalVM has a Graal of its own.
     */
    private static String needs(ModuleDescriptor module) {
        return module.requires().stream()
                .filter(required -> !required.modifiers().contains(Requires.Modifier.STATIC))
                .map(Requires::name)
                .filter(
                        name ->
                                name.contains("graal")
                                        || ModuleFinder.ofSystem().find(name).isEmpty())
                .sorted()
                .collect(Collectors.joining(" "));
    }
}
