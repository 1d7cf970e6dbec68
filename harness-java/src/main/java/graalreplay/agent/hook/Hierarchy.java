package graalreplay.agent.hook;

import java.io.IOException;
import java.io.InputStream;
import java.lang.classfile.ClassFile;
import java.lang.classfile.ClassHierarchyResolver;
import java.lang.constant.ClassDesc;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.WeakHashMap;
import java.util.concurrent.ConcurrentHashMap;

/** The classes that one loader sees, read from their files: a transformer must not load them. */
final class Hierarchy implements ClassHierarchyResolver {
    private static final Map<Module, Hierarchy> BY_LOADER =
            Collections.synchronizedMap(new WeakHashMap<>());

    private final WeakReference<ClassLoader> loader;
    private final Map<String, Optional<ClassFacts>> known = new ConcurrentHashMap<>();

    private Hierarchy(ClassLoader loader) {
        this.loader = new WeakReference<>(loader);
    }

    static Hierarchy of(ClassLoader loader) {
        // The module stands for its loader, whose hashCode might be the user's.
        return BY_LOADER.computeIfAbsent(loader.getUnnamedModule(), _ -> new Hierarchy(loader));
    }

    ClassLoader loader() {
        return loader.get();
    }

    /** Notes a class that is being defined, and may have no file. */
    void add(ClassFacts facts) {
        known.put(facts.name(), Optional.of(facts));
    }

    Optional<ClassFacts> find(String name) {
        Optional<ClassFacts> facts = known.get(name);
        if (facts == null) {
            facts = read(name);
            known.put(name, facts);
        }
        return facts;
    }

    /** The class and all that it extends or implements, as far as their files exist. */
    List<ClassFacts> withAncestors(String name) {
        List<ClassFacts> found = new ArrayList<>();
        collect(name, found);
        return found;
    }

    @Override
    public ClassHierarchyInfo getClassInfo(ClassDesc type) {
        ClassFacts facts = find(ClassFacts.binaryName(type)).orElse(null);
        if (facts == null) {
            return null;
        } else if (facts.isInterface()) {
            return ClassHierarchyInfo.ofInterface();
        }
        String parent = facts.superclass();
        return ClassHierarchyInfo.ofClass(parent == null ? null : ClassDesc.of(parent));
    }

    private void collect(String name, List<ClassFacts> found) {
        ClassFacts facts = name == null ? null : find(name).orElse(null);
        if (facts != null && found.stream().noneMatch(other -> other == facts)) {
            found.add(facts);
            collect(facts.superclass(), found);
            facts.interfaces().forEach(parent -> collect(parent, found));
        }
    }

    private Optional<ClassFacts> read(String name) {
        try (InputStream file = loader().getResourceAsStream(name.replace('.', '/') + ".class")) {
            return file == null
                    ? Optional.empty()
                    : Optional.of(ClassFacts.of(ClassFile.of().parse(file.readAllBytes())));
        } catch (IOException | IllegalArgumentException e) {
            return Optional.empty();
        }
    }
}
