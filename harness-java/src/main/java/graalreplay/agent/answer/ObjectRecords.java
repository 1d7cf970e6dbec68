package graalreplay.agent.answer;

import graalreplay.agent.vm.Layout;
import graalreplay.agent.vm.Vm;
import graalreplay.agent.wire.Json;
import graalreplay.agent.wire.Literals;
import java.lang.reflect.Array;
import java.util.List;
import jdk.vm.ci.meta.JavaKind;

/** Writes the corpus format's record of an object. */
final class ObjectRecords {
    private ObjectRecords() {}

    /** Writes the object's state, or null for an array longer than {@code maxLength}. */
    static void write(Object object, long maxLength, boolean internals, Json json) {
        Class<?> type = object.getClass();
        if (type.isArray() && Array.getLength(object) > maxLength) {
            json.literal("null");
            return;
        }
        Layout layout = Layout.of(type);
        json.open('{').key("class").type(type).flag("internal", layout.internal());
        if (object instanceof String text) {
            json.key("text").literal(Literals.text(text));
        } else if (type.isArray()) {
            writeElements(object, layout, json);
        } else if (internals || !layout.internal()) {
            writeFields(object, layout.fields(), json);
        }
        json.close('}');
    }

    private static void writeElements(Object array, Layout layout, Json json) {
        JavaKind kind = layout.elementKind();
        json.key("elements").open('[');
        for (int i = 0, length = Array.getLength(array); i < length; i++) {
            json.value(kind, Vm.read(array, layout.elementOffset(i), kind));
        }
        json.close(']');
    }

    private static void writeFields(Object object, List<Layout.Field> fields, Json json) {
        json.key("fields").open('{');
        for (Layout.Field field : fields) {
            if (field.ownedByVm() || isZero(object, field)) {
                continue;
            }
            if (isHidden(field, fields)) {
                json.named("", field.owner(), "." + field.name()).colon();
            } else {
                json.key(field.name());
            }
            json.value(field.kind(), Vm.read(object, field.offset(), field.kind()));
        }
        json.close('}');
    }

    private static boolean isZero(Object object, Layout.Field field) {
        return field.kind() == JavaKind.Object
                ? Vm.read(object, field.offset(), JavaKind.Object) == null
                : Vm.readBits(object, field.offset(), field.kind()) == 0;
    }

    private static boolean isHidden(Layout.Field field, List<Layout.Field> fields) {
        for (Layout.Field other : fields) {
            if (other.owner() != field.owner()
                    && other.name().equals(field.name())
                    && field.owner().isAssignableFrom(other.owner())) {
                return true;
            }
        }
        return false;
    }
}
