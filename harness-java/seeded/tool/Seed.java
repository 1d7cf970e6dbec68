import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.lang.classfile.ClassFile;
import java.lang.classfile.ClassHierarchyResolver;
import java.lang.classfile.ClassModel;
import java.lang.classfile.ClassTransform;
import java.lang.classfile.MethodModel;
import java.lang.constant.ClassDesc;
import java.net.URI;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Copies a folder of Graal's jars, and changes a few instructions of one method in the copy. */
public final class Seed {
    private static final String USAGE =
            "usage: java Seed.java GRAAL-FOLDER NEW-FOLDER CLASS METHOD FIND REPLACE [K/N]";

    private Seed() {}

    public static void main(String[] args) throws IOException {
        try {
            if (args.length != 6 && args.length != 7) {
                throw new IllegalArgumentException(USAGE);
            }
            Edit edit = Edit.parse(args[4], args[5], args.length == 7 ? args[6] : "1/1");
            seed(Path.of(args[0]), Path.of(args[1]), args[2], args[3], edit);
        } catch (IllegalArgumentException e) {
            System.err.println(e.getMessage());
            System.exit(2);
        }
    }

    private static void seed(Path graal, Path out, String className, String method, Edit edit)
            throws IOException {
        if (!Files.isDirectory(graal) || Files.exists(out)) {
            throw new IllegalArgumentException(graal + " must be a folder, and " + out + " new");
        }
        List<Path> jars = entries(graal).stream().filter(Seed::isJar).toList();
        List<Path> roots = new ArrayList<>();
        for (Path jar : jars) {
            roots.add(FileSystems.newFileSystem(jar).getPath("/"));
        }
        String entry = className.replace('.', '/') + ".class";
        int holder = 0;
        while (holder < jars.size() && !Files.exists(roots.get(holder).resolve(entry))) {
            holder++;
        }
        if (holder == jars.size()) {
            throw new IllegalArgumentException("no jar in " + graal + " holds " + className);
        }
        byte[] original = Files.readAllBytes(roots.get(holder).resolve(entry));
        // JVMCI's classes are in a module that this program does not load.
        roots.addAll(entries(FileSystems.getFileSystem(URI.create("jrt:/")).getPath("/modules")));
        byte[] changed = change(original, method, edit, roots);

        Files.createDirectories(out);
        for (Path jar : jars) {
            Files.copy(jar, out.resolve(jar.getFileName()));
        }
        Path copy = out.resolve(jars.get(holder).getFileName());
        try (FileSystem archive = FileSystems.newFileSystem(copy)) {
            Files.write(archive.getPath(entry), changed);
        }
    }

    private static byte[] change(byte[] original, String method, Edit edit, List<Path> roots) {
        var hierarchy = ClassHierarchyResolver.ofResourceParsing(type -> open(type, roots));
        ClassFile files = ClassFile.of(ClassFile.ClassHierarchyResolverOption.of(hierarchy));
        ClassModel model = files.parse(original);
        List<MethodModel> overloads =
                model.methods().stream()
                        .filter(m -> m.methodName().equalsString(method) && m.code().isPresent())
                        .toList();
        if (overloads.isEmpty()) {
            throw new IllegalArgumentException(
                    model.thisClass().asInternalName() + " has no method " + method);
        }
        Edit.Place place = edit.locate(overloads);
        byte[] changed =
                files.transformClass(
                        model,
                        ClassTransform.transformingMethodBodies(
                                m -> m == place.method(), edit.at(place)));
        List<VerifyError> errors = files.verify(changed);
        if (!errors.isEmpty()) {
            throw new IllegalArgumentException(
                    "the changed class does not verify: " + errors.getFirst().getMessage());
        }
        return changed;
    }

    private static InputStream open(ClassDesc type, List<Path> roots) {
        String descriptor = type.descriptorString();
        String entry = descriptor.substring(1, descriptor.length() - 1) + ".class";
        try {
            for (Path root : roots) {
                if (Files.exists(root.resolve(entry))) {
                    // The stream of a stored entry cannot skip, which the resolver does.
                    return new ByteArrayInputStream(Files.readAllBytes(root.resolve(entry)));
                }
            }
            return null;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static boolean isJar(Path file) {
        return file.toString().endsWith(".jar");
    }

    private static List<Path> entries(Path folder) throws IOException {
        try (Stream<Path> files = Files.list(folder)) {
            return files.sorted().toList();
        }
    }
}
