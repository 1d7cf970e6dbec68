package graalreplay.agent.vm;

import java.lang.reflect.Array;
import java.util.ArrayList;
import java.util.List;
import jdk.vm.ci.meta.JavaKind;
import jdk.vm.ci.meta.ResolvedJavaField;

/** The present contents of some objects and static fields, which can be put back later. */
public final class Snapshot {
    private record Cell(Object base, long offset, JavaKind kind, long bits, Object reference) {
        void restore() {
            Vm.write(base, offset, kind, bits, reference);
        }
    }

    private record Elements(Object array, Object copy) {}

    private final List<Cell> cells = new ArrayList<>();
    private final List<Elements> arrays = new ArrayList<>();

    /** Copies the object's fields or elements. */
    public void addObject(Object object) {
        Class<?> type = object.getClass();
        if (type.isArray()) {
            Object copy = Array.newInstance(type.getComponentType(), Array.getLength(object));
            System.arraycopy(object, 0, copy, 0, Array.getLength(object));
            arrays.add(new Elements(object, copy));
        }
        for (Layout.Field field : Layout.of(type).fields()) {
            add(object, field.offset(), field.kind());
        }
    }

    /** Copies a static field. */
    public void addStatic(ResolvedJavaField field) {
        add(Vm.mirror(field.getDeclaringClass()), field.getOffset(), field.getJavaKind());
    }

    /** Has a static field put back with another value than it has now. A primitive one is boxed. */
    public void addStatic(ResolvedJavaField field, Object value) {
        JavaKind kind = field.getJavaKind();
        long bits = kind == JavaKind.Object ? 0 : Vm.bits(value);
        cells.add(
                new Cell(
                        Vm.mirror(field.getDeclaringClass()),
                        field.getOffset(),
                        kind,
                        bits,
                        value));
    }

    /** Overwrites what was copied with the copies. */
    public void restore() {
        for (Cell cell : cells) {
            cell.restore();
        }
        for (Elements kept : arrays) {
            System.arraycopy(kept.copy(), 0, kept.array(), 0, Array.getLength(kept.copy()));
        }
    }

    private void add(Object base, long offset, JavaKind kind) {
        cells.add(
                kind == JavaKind.Object
                        ? new Cell(base, offset, kind, 0, Vm.read(base, offset, kind))
                        : new Cell(base, offset, kind, Vm.readBits(base, offset, kind), null));
    }
}
