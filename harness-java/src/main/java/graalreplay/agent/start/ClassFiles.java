package graalreplay.agent.start;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.lang.classfile.ClassFile;
import java.lang.classfile.ClassModel;
import java.lang.classfile.constantpool.ClassEntry;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/** Reads classes by their internal names, without loading them. */
final class ClassFiles {
    private final Function<String, byte[]> source;
    private final Map<String, Optional<ClassModel>> parsed = new HashMap<>();

    /** {@code source} gives a class's bytes, or null. */
    ClassFiles(Function<String, byte[]> source) {
        this.source = source;
    }

    /** The bytes of a class of this JVM's modules or class path, or null. */
    static byte[] installed(String name) {
        try (InputStream file = ClassLoader.getSystemResourceAsStream(name + ".class")) {
            return file == null ? null : file.readAllBytes();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    Optional<ClassModel> find(String name) {
        return parsed.computeIfAbsent(
                name, _ -> Optional.ofNullable(source.apply(name)).map(ClassFile.of()::parse));
    }

    /** The class, then its superclasses, then their interfaces; those that exist. */
    List<ClassModel> withAncestors(String name) {
        List<ClassModel> found = new ArrayList<>();
        for (var at = find(name); at.isPresent(); at = at.get().superclass().flatMap(this::find)) {
            found.add(at.get());
        }
        for (int i = 0; i < found.size(); i++) {
            for (ClassEntry implemented : found.get(i).interfaces()) {
                find(implemented).filter(type -> !found.contains(type)).ifPresent(found::add);
            }
        }
        return found;
    }

    private Optional<ClassModel> find(ClassEntry entry) {
        return find(entry.asInternalName());
    }
}
