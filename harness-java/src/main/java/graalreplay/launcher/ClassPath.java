package graalreplay.launcher;

import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.nio.file.FileVisitOption;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.HashSet;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.jar.Attributes;
import java.util.jar.JarFile;
import java.util.jar.Manifest;
import java.util.zip.ZipException;

/** Lists the classes in and below a package, in the folders and jars of a class path. */
final class ClassPath {
    private final String folder;
    private final SortedSet<String> classes = new TreeSet<>();
    private final Set<Path> visited = new HashSet<>();

    private ClassPath(String packageName) {
        folder = packageName.isEmpty() ? "" : packageName.replace('.', '/') + "/";
    }

    static SortedSet<String> classesIn(String packageName, String classPath) throws IOException {
        ClassPath search = new ClassPath(packageName);
        for (String entry : classPath.split(File.pathSeparator)) {
            search.visit(Path.of(entry));
        }
        return search.classes;
    }

    private void visit(Path entry) throws IOException {
        if (!Files.exists(entry) || !visited.add(entry.toRealPath())) {
            return;
        }
        if (Files.isDirectory(entry)) {
            visitFolder(entry);
        } else {
            visitJar(entry);
        }
    }

    private void visitFolder(Path root) throws IOException {
        Files.walkFileTree(
                root.resolve(folder),
                Set.of(FileVisitOption.FOLLOW_LINKS),
                Integer.MAX_VALUE,
                new SimpleFileVisitor<>() {
                    @Override
                    public FileVisitResult visitFile(Path file, BasicFileAttributes attributes) {
                        add(root.relativize(file).toString().replace(File.separatorChar, '/'));
                        return FileVisitResult.CONTINUE;
                    }

                    @Override
                    public FileVisitResult visitFileFailed(Path file, IOException cause) {
                        // The package is not in this folder, or a link leads in a circle.
                        return FileVisitResult.CONTINUE;
                    }
                });
    }

    private void visitJar(Path path) throws IOException {
        try (JarFile jar = new JarFile(path.toFile())) {
            jar.stream().forEach(entry -> add(entry.getName()));
            Manifest manifest = jar.getManifest();
            String others =
                    manifest == null
                            ? null
                            : manifest.getMainAttributes().getValue(Attributes.Name.CLASS_PATH);
            if (others != null) {
                for (String other : others.trim().split("\\s+")) {
                    URI location = path.toUri().resolve(other);
                    if ("file".equals(location.getScheme())) {
                        visit(Path.of(location));
                    }
                }
            }
        } catch (ZipException | IllegalArgumentException e) {
            // The JVM, too, passes over a file that is no jar and a reference that is no URL.
        }
    }

    /** A dash marks what is no class: {@code package-info}, {@code META-INF} and the like. */
    private void add(String file) {
        if (file.startsWith(folder) && file.endsWith(".class") && !file.contains("-")) {
            classes.add(file.substring(0, file.length() - ".class".length()).replace('/', '.'));
        }
    }
}
