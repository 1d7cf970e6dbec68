package graalreplay.agent.answer;

import graalreplay.agent.answer.Questions.Refusal;
import graalreplay.agent.vm.Layout;
import graalreplay.agent.vm.LoadedClasses;
import graalreplay.agent.vm.Vm;
import graalreplay.agent.wire.Json;
import graalreplay.agent.wire.Names;
import java.lang.ref.Reference;
import java.lang.reflect.Array;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import jdk.vm.ci.meta.JavaKind;
import jdk.vm.ci.meta.JavaType;
import jdk.vm.ci.meta.ResolvedJavaField;
import jdk.vm.ci.meta.ResolvedJavaType;

/**
 * Tells the recorder which objects it may make up, and builds them. That runs none of the program's
 * code.
 */
final class MadeUpObjects {
    private static final int MOST_CLASSES = 12;
    private static final List<Class<?>> VALUES =
            List.of(
                    String.class,
                    Integer.class,
                    Long.class,
                    Double.class,
                    Float.class,
                    Short.class,
                    Byte.class,
                    Character.class,
                    Boolean.class);

    private MadeUpObjects() {}

    /**
     * Writes what a variable of this type may hold: classes to make an instance of, and objects
     * that exist.
     */
    static void writeChoices(Class<?> declared, Json json) {
        List<Class<?>> classes = new ArrayList<>(declared.isArray() ? List.of(declared) : VALUES);
        classes.removeIf(type -> !declared.isAssignableFrom(type));
        List<Object> objects = new ArrayList<>(JdkSamples.of(declared));
        if (declared != Object.class && !declared.isArray()) {
            var subtypes =
                    LoadedClasses.matching(
                            type ->
                                    declared.isAssignableFrom(type)
                                            && isOwn(type)
                                            && (type.isEnum() || canBeMade(type)));
            Stream<Class<?>> ownFirst =
                    subtypes.stream().sorted(Comparator.comparing(type -> type != declared));
            ownFirst.limit(MOST_CLASSES).forEach(classes::add);
        }
        // Only a receiver has the class of a constant's body, and the recorder keeps those that run
        // the method.
        Class<?> parent = declared.getSuperclass();
        Class<?> constants = parent != null && parent.isEnum() ? parent : declared;
        if (constants.isEnum() && !classes.contains(constants)) {
            classes.add(constants);
        }
        json.open('{')
                .key("enums")
                .array(classes.stream().filter(Class::isEnum).toList(), json::type);
        json.key("classes")
                .array(classes.stream().filter(type -> !type.isEnum()).toList(), json::type);
        json.key("objects")
                .array(objects, object -> json.value(JavaKind.Object, object))
                .close('}');
    }

    /** Writes the constants of an initialized enum. */
    static void writeConstants(Class<?> type, Json json) {
        var constants =
                Arrays.stream(Vm.type(type).getStaticFields())
                        .filter(
                                field ->
                                        field.isFinal()
                                                && field.getType()
                                                        .getName()
                                                        .equals(Vm.type(type).getName()));
        json.array(
                constants.map(Vm::readStatic).toList(),
                constant -> json.value(JavaKind.Object, constant));
    }

    /**
     * Writes the fields that may be filled at will, each with its declared type. Those of the JDK
     * stay zero.
     */
    static void writeFields(Class<?> type, Json json) {
        json.open('{');
        for (ResolvedJavaField field : Vm.type(type).getInstanceFields(true)) {
            if (VALUES.contains(type) || !Vm.isPlatform(Vm.mirror(field.getDeclaringClass()))) {
                json.key(Integer.toString(field.getOffset())).type(field.getType());
            }
        }
        json.close('}');
    }

    /**
     * Allocates an object for each record, and writes their names. The records refer to each other
     * as {@code +n}, from 1.
     */
    static void make(List<?> records, Names names, Json json)
            throws ReflectiveOperationException, Refusal {
        List<Object> made = new ArrayList<>();
        for (Object record : records) {
            Class<?> type = names.findClass((String) Json.member(record, "class"));
            if (!type.isArray() && Vm.UNSAFE.shouldBeInitialized(type)) {
                throw new Refusal(type.getName() + " is not initialized");
            }
            made.add(
                    type.isArray()
                            ? Array.newInstance(
                                    type.componentType(),
                                    ((List<?>) Json.member(record, "cells")).size())
                            : Vm.UNSAFE.allocateInstance(type));
        }
        for (int i = 0; i < made.size(); i++) {
            for (Object cell : (List<?>) Json.member(records.get(i), "cells")) {
                fill(made.get(i), (List<?>) cell, made, names);
            }
        }
        json.array(made, object -> json.value(JavaKind.Object, object));
    }

    /**
     * A cell is an offset and a value. A value of the wrong class would break the JVM, so that is
     * checked.
     */
    private static void fill(Object object, List<?> cell, List<Object> made, Names names)
            throws ClassNotFoundException, Refusal {
        ResolvedJavaType type = Vm.type(object.getClass());
        int offset = ((Number) cell.getFirst()).intValue();
        JavaType declared =
                type.isArray()
                        ? type.getComponentType()
                        : Arrays.stream(type.getInstanceFields(true))
                                .filter(field -> field.getOffset() == offset)
                                .findAny()
                                .orElseThrow()
                                .getType();
        JavaKind kind = declared.getJavaKind();
        Object value =
                cell.getLast() instanceof String name && name.startsWith("+")
                        ? made.get(Integer.parseInt(name) - 1)
                        : names.findValue(kind, cell.getLast());
        if (kind == JavaKind.Object
                && value != null
                && !Vm.mirror(declared.resolve(type)).isInstance(value)) {
            throw new Refusal("a made-up object does not fit " + declared.toJavaName());
        }
        Vm.write(object, offset, kind, kind == JavaKind.Object ? 0 : Vm.bits(value), value);
    }

    private static boolean isOwn(Class<?> type) {
        return !Vm.isPlatform(type) && !LoadedClasses.isOfTooling(type) && !type.isHidden();
    }

    private static boolean canBeMade(Class<?> type) {
        return !Modifier.isAbstract(type.getModifiers())
                && !Enum.class.isAssignableFrom(type)
                && !Reference.class.isAssignableFrom(type)
                && !Layout.of(type).internal();
    }
}
