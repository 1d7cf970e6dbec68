package graalreplay.agent.start;

import static graalreplay.agent.vm.Producer.checksum;

import graalreplay.agent.vm.Producer;
import graalreplay.agent.wire.Problems;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.net.JarURLConnection;
import java.net.URISyntaxException;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.Optional;
import java.util.Set;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/** Warns of Graal's classes on the class path. The JVM takes those of the module instead. */
final class HiddenCopies {
    private static final String WELL_KNOWN_CLASS = "jdk/graal/compiler/graph/Node.class";

    private final Module compiler = ModuleLayer.boot().findModule(Producer.COMPILER).orElseThrow();

    private HiddenCopies() {}

    static void warn() throws IOException, URISyntaxException {
        HiddenCopies copies = new HiddenCopies();
        for (Path entry : classPath()) {
            Optional<String> differing =
                    Files.isDirectory(entry) ? copies.inFolder(entry) : copies.inJar(entry);
            if (differing.isPresent()) {
                Problems.warnOnce(
                        entry.toString(),
                        ("warning: Graal's classes in %s are ignored, since they are on the class"
                                        + " path. Graal %s runs, whose %s differs. To run yours, name"
                                        + " the folder of its jars with --graal.")
                                .formatted(entry, Producer.graal(), differing.get()));
            }
        }
    }

    /** With each whole compiler that only a manifest's {@code Class-Path} leads to. */
    private static Set<Path> classPath() throws IOException, URISyntaxException {
        Set<Path> entries = new LinkedHashSet<>();
        for (String entry : System.getProperty("java.class.path").split(File.pathSeparator)) {
            entries.add(Path.of(entry).toAbsolutePath().normalize());
        }
        for (URL copy : Collections.list(ClassLoader.getSystemResources(WELL_KNOWN_CLASS))) {
            if (copy.openConnection() instanceof JarURLConnection jar) {
                entries.add(Path.of(jar.getJarFileURL().toURI()));
            }
        }
        return entries;
    }

    private Optional<String> inFolder(Path root) {
        try (var files = Files.walk(root.resolve("jdk/graal/compiler"))) {
            for (Path file : files.sorted().toList()) {
                String name = root.relativize(file).toString();
                if (isHidden(name) && differs(name, checksum(Files.readAllBytes(file)))) {
                    return Optional.of(name);
                }
            }
        } catch (IOException e) {
            // It holds nothing of Graal's.
        }
        return Optional.empty();
    }

    private Optional<String> inJar(Path path) {
        try (ZipFile jar = new ZipFile(path.toFile())) {
            for (ZipEntry entry : Collections.list(jar.entries())) {
                if (isHidden(entry.getName()) && differs(entry.getName(), entry.getCrc())) {
                    return Optional.of(entry.getName());
                }
            }
        } catch (IOException e) {
            // The JVM, too, passes over a file that is no jar.
        }
        return Optional.empty();
    }

    private boolean isHidden(String file) {
        return file.startsWith("jdk/graal/")
                && file.endsWith(".class")
                && compiler.getPackages()
                        .contains(file.substring(0, file.lastIndexOf('/')).replace('/', '.'));
    }

    private boolean differs(String file, long checksum) throws IOException {
        try (InputStream running = compiler.getResourceAsStream(file)) {
            return running == null || checksum(running.readAllBytes()) != checksum;
        }
    }
}
