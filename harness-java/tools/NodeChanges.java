import java.io.IOException;
import java.lang.classfile.Attributes;
import java.lang.classfile.ClassFile;
import java.lang.classfile.ClassModel;
import java.lang.classfile.FieldModel;
import java.lang.reflect.AccessFlag;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/** Compares the node classes of two compiler jars, without loading any. */
public final class NodeChanges {
    private static final String NODE = "jdk/graal/compiler/graph/Node";

    /**
     * What a dump can say of a kind.
     *
     * @param ancestors its superclasses, the nearest first
     * @param parts its classes, edges and data, and the constants of the enums among these
     */
    private record Kind(List<String> ancestors, SortedSet<String> parts) {}

    private final Map<String, ClassModel> classes = new TreeMap<>();

    private NodeChanges(String jar) throws IOException {
        try (ZipFile zip = new ZipFile(jar)) {
            for (ZipEntry entry : Collections.list(zip.entries())) {
                if (entry.getName().endsWith(".class")) {
                    var model = ClassFile.of().parse(zip.getInputStream(entry).readAllBytes());
                    classes.put(model.thisClass().asInternalName(), model);
                }
            }
        }
    }

    /** Takes the older jar, the newer one, and a file in which the supported kinds are words. */
    public static void main(String[] args) throws IOException {
        var before = new NodeChanges(args[0]).kinds();
        var after = new NodeChanges(args[1]).kinds();
        Set<String> supported =
                new TreeSet<>(List.of(Files.readString(Path.of(args[2])).split("\\W+")));
        for (String name : before.keySet().stream().filter(supported::contains).toList()) {
            if (!after.containsKey(name)) {
                System.out.println("removed " + name);
            } else if (!before.get(name).parts().equals(after.get(name).parts())) {
                System.out.println("changed " + name);
                printOnlyIn(before.get(name), after.get(name), "  - ");
                printOnlyIn(after.get(name), before.get(name), "  + ");
            }
        }
        after.keySet().removeAll(before.keySet());
        after.forEach(
                (name, kind) -> {
                    String state = supported.contains(name) ? "new, supported " : "new ";
                    System.out.println(state + name + " extends " + kind.ancestors().getFirst());
                });
    }

    private static void printOnlyIn(Kind one, Kind other, String mark) {
        one.parts().stream()
                .filter(part -> !other.parts().contains(part))
                .forEach(part -> System.out.println(mark + part));
    }

    /** By simple name, which is all that a dump has: two classes of one name are one kind. */
    private SortedMap<String, Kind> kinds() {
        SortedMap<String, Kind> kinds = new TreeMap<>();
        classes.forEach(
                (name, model) -> {
                    List<ClassModel> lineage = lineage(model);
                    if (lineage.isEmpty() || model.flags().has(AccessFlag.ABSTRACT)) {
                        return;
                    }
                    List<String> ancestors =
                            lineage.stream().map(type -> simple(superclass(type))).toList();
                    Kind kind =
                            kinds.computeIfAbsent(
                                    simple(name), _ -> new Kind(ancestors, new TreeSet<>()));
                    kind.parts().add("class " + name.replace('/', '.'));
                    lineage.forEach(type -> type.fields().forEach(f -> describe(f, kind.parts())));
                });
        return kinds;
    }

    /** The class and its superclasses below {@code Node}; none if it is no node. */
    private List<ClassModel> lineage(ClassModel model) {
        List<ClassModel> lineage = new ArrayList<>();
        for (ClassModel at = model; at != null; at = classes.get(superclass(at))) {
            lineage.add(at);
            if (superclass(at).equals(NODE)) {
                return lineage;
            }
        }
        return List.of();
    }

    private void describe(FieldModel field, Set<String> parts) {
        if (field.flags().has(AccessFlag.STATIC)) {
            return;
        }
        String type = field.fieldType().stringValue().replaceAll("^L|;$", "");
        parts.add(role(field) + " " + field.fieldName() + ": " + simple(type));
        if (classes.containsKey(type)) {
            classes.get(type).fields().stream()
                    .filter(constant -> constant.flags().has(AccessFlag.ENUM))
                    .forEach(value -> parts.add("value " + simple(type) + "." + value.fieldName()));
        }
    }

    private static String role(FieldModel field) {
        return field.findAttribute(Attributes.runtimeVisibleAnnotations()).stream()
                .flatMap(found -> found.annotations().stream())
                .map(annotation -> simple(annotation.classSymbol().displayName()))
                .filter(Set.of("Input", "OptionalInput", "Successor")::contains)
                .findFirst()
                .orElse("datum");
    }

    private static String superclass(ClassModel type) {
        return type.superclass().map(entry -> entry.asInternalName()).orElse("");
    }

    private static String simple(String name) {
        return name.replaceAll(".*[/$]", "");
    }
}
