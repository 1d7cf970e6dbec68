package graalreplay.agent.answer;

import graalreplay.agent.vm.Vm;
import graalreplay.agent.wire.Json;
import java.io.Serializable;
import java.util.LinkedHashSet;
import java.util.Set;
import jdk.vm.ci.hotspot.HotSpotResolvedJavaMethod;
import jdk.vm.ci.hotspot.HotSpotVMConfigAccess;
import jdk.vm.ci.meta.JavaKind;
import jdk.vm.ci.meta.ResolvedJavaMethod;
import jdk.vm.ci.meta.ResolvedJavaType;

/**
 * Reads a word of the VM's data about a class. No real address gets into an answer: a pointer is
 * given as the class or method that it points at, or as an offset of the same class's data.
 */
final class ClassData {
    /** The offset at which the array of secondary supertypes appears. */
    private static final int SUPERTYPES = 1 << 24;

    /** The offset at which the handle of the class object appears. */
    private static final int MIRROR = 2 << 24;

    private static final int WORD = 8;
    private static final HotSpotVMConfigAccess CONFIG =
            new HotSpotVMConfigAccess(Vm.JVMCI.getConfigStore());
    private static final int HUB =
            CONFIG.getFieldValue("java_lang_Class::_klass_offset", Integer.class);
    private static final int TABLE_START =
            CONFIG.getFieldValue("CompilerToVM::Data::Klass_vtable_start_offset", Integer.class);
    private static final int TABLE_LENGTH =
            CONFIG.getFieldValue("CompilerToVM::Data::Klass_vtable_length_offset", Integer.class);

    private ClassData() {}

    /** Writes the word, or {@code false} if there is none that a graph may read. */
    static void write(Class<?> type, long offset, int size, Json json) {
        long hub = hub(type);
        if (hub == 0 || offset < 0 || offset % size != 0) {
            json.bool(false);
        } else if (offset == MIRROR) {
            json.value(JavaKind.Object, type);
        } else if (offset >= SUPERTYPES) {
            long array = Vm.UNSAFE.getLong(hub + offsetOf("Klass::_secondary_supers"));
            long end = WORD + (long) WORD * Vm.UNSAFE.getInt(array);
            writeWithin(type, array, offset - SUPERTYPES, end, size, json);
        } else if (offset >= TABLE_START && offset < tableEnd(hub)) {
            writeMethod(type, offset, json);
        } else if (offset == offsetOf("Klass::_secondary_supers")) {
            json.number(SUPERTYPES);
        } else if (offset == offsetOf("Klass::_java_mirror")) {
            json.number(MIRROR);
        } else if (offset == offsetOf("Klass::_secondary_super_cache")) {
            json.literal("null");
        } else {
            writeWithin(type, hub, offset, TABLE_START, size, json);
        }
    }

    private static void writeWithin(
            Class<?> type, long base, long offset, long end, int size, Json json) {
        if (offset + size > end) {
            json.bool(false);
            return;
        }
        JavaKind kind =
                switch (size) {
                    case 1 -> JavaKind.Byte;
                    case 2 -> JavaKind.Short;
                    case 4 -> JavaKind.Int;
                    default -> JavaKind.Long;
                };
        long bits = Vm.readBits(null, base + offset, kind);
        Set<Class<?>> related = new LinkedHashSet<>();
        if (kind == JavaKind.Long && bits != 0) {
            addSupertypes(type, related);
            addSupertypes(type.getComponentType(), related);
        }
        for (Class<?> other : related) {
            if (hub(other) == bits) {
                json.value(JavaKind.Object, other);
                return;
            }
        }
        json.value(JavaKind.Long, bits);
    }

    private static void addSupertypes(Class<?> type, Set<Class<?>> found) {
        if (type == null || !found.add(type)) {
            return;
        }
        found.add(Object.class);
        addSupertypes(type.getSuperclass(), found);
        for (Class<?> parent : type.getInterfaces()) {
            addSupertypes(parent, found);
        }
        if (type.isArray()) {
            Set<Class<?>> elements = new LinkedHashSet<>();
            addSupertypes(type.getComponentType(), elements);
            elements.forEach(element -> found.add(element.arrayType()));
            found.add(Serializable.class);
        }
    }

    /** The method at this offset of the table of virtual methods. */
    private static void writeMethod(Class<?> type, long offset, Json json) {
        ResolvedJavaType receiver = Vm.type(type.isArray() ? Object.class : type);
        Set<Class<?>> owners = new LinkedHashSet<>();
        addSupertypes(Vm.mirror(receiver), owners);
        for (Class<?> owner : owners) {
            for (ResolvedJavaMethod method : Vm.type(owner).getDeclaredMethods(false)) {
                var entry = (HotSpotResolvedJavaMethod) method;
                if (!method.isStatic()
                        && entry.isInVirtualMethodTable(receiver)
                        && entry.vtableEntryOffset(receiver) == offset) {
                    ResolvedJavaMethod target = Vm.dispatch(type, method);
                    json.open('{').key("string").method(target == null ? method : target);
                    json.close('}');
                    return;
                }
            }
        }
        json.bool(false);
    }

    private static long tableEnd(long hub) {
        return TABLE_START + (long) WORD * Vm.UNSAFE.getInt(hub + TABLE_LENGTH);
    }

    private static long hub(Class<?> type) {
        return Vm.UNSAFE.getLong(type, HUB);
    }

    /** The offset of a field of the VM's own, by the name that Graal gives its location. */
    static int offsetOf(String field) {
        return field.equals("Class._klass") ? HUB : CONFIG.getFieldOffset(field, Integer.class);
    }
}
