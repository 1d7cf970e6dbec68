package graalreplay.agent.answer;

import graalreplay.agent.vm.Layout;
import graalreplay.agent.vm.Vm;
import graalreplay.agent.wire.Json;
import graalreplay.agent.wire.Literals;
import java.lang.reflect.Modifier;
import java.util.List;
import jdk.vm.ci.hotspot.HotSpotResolvedObjectType;
import jdk.vm.ci.meta.JavaKind;

/** Writes the corpus format's record of a class. */
final class ClassRecords {
    private ClassRecords() {}

    static void write(Class<?> type, Json json) {
        json.open('{');
        if (type.getSuperclass() != null) {
            json.key("super").type(type.getSuperclass());
        }
        json.key("interfaces").array(List.of(type.getInterfaces()), json::type);
        json.flag("interface", type.isInterface());
        json.flag("platform", Vm.isPlatform(type));
        json.key("origin").string(origin(type));
        if (!type.isArray() && !type.isPrimitive()) {
            json.flag("abstract", Modifier.isAbstract(type.getModifiers()));
        }
        if (Vm.type(type).isInstanceClass()) {
            // JVMCI negates the size of a class that needs the slow path of allocation.
            int size = Math.abs(((HotSpotResolvedObjectType) Vm.type(type)).instanceSize());
            json.key("size").number(size);
            writeFields(type, json);
        }
        json.close('}');
    }

    private static void writeFields(Class<?> type, Json json) {
        json.key("fields").open('[');
        for (Layout.Field field : Layout.of(type).fields()) {
            if (field.owner() == type) {
                json.open('{').key("name").string(field.name());
                json.key("type").string(Literals.kindName(field.kind()));
                json.key("offset").number(field.offset()).close('}');
            }
        }
        json.close(']');
    }

    /** Where the class comes from, as HotSpot says it in a ClassCastException. */
    private static String origin(Class<?> type) {
        Module module = type.getModule();
        String place = module.isNamed() ? "module " + module.getName() : "unnamed module";
        if (module.isNamed() && !Vm.isPlatform(type)) {
            place += module.getDescriptor().rawVersion().map(version -> "@" + version).orElse("");
        }
        ClassLoader loader = type.getClassLoader();
        if (loader == null) {
            return place + " of loader 'bootstrap'";
        }
        int nameAndId = Vm.field(ClassLoader.class, "nameAndId").getOffset();
        return place + " of loader " + Vm.read(loader, nameAndId, JavaKind.Object);
    }
}
