package graalreplay.agent.session;

import graalreplay.agent.vm.Layout;
import graalreplay.agent.vm.Vm;
import graalreplay.agent.wire.Names;
import java.lang.reflect.Array;
import java.util.ArrayList;
import java.util.List;
import jdk.vm.ci.meta.JavaKind;

/** A hash of what a call's arguments hold, the same in every run. It reads a bounded amount. */
final class ContentHash {
    private static final int MAX_OBJECTS = 32;
    private static final int MAX_VALUES = 256;

    private static final ClassValue<Long> CLASS_HASHES =
            new ClassValue<>() {
                @Override
                protected Long computeValue(Class<?> type) {
                    return (long) Names.baseName(type).hashCode();
                }
            };

    private long hash;
    private int valuesLeft = MAX_VALUES;
    private boolean partial;
    private List<Object> objects;

    /** Hashes these arguments; a primitive one is boxed. */
    ContentHash(JavaKind[] kinds, Object[] args) {
        for (int i = 0; i < args.length; i++) {
            if (kinds[i] == JavaKind.Object) {
                addReference(args[i]);
            } else {
                add(Vm.bits(args[i]));
            }
        }
        for (int i = 0; objects != null && i < objects.size(); i++) {
            addContent(objects.get(i));
        }
    }

    long value() {
        return hash;
    }

    /** Whether some content was not read, so that equal hashes need not mean equal arguments. */
    boolean isPartial() {
        return partial;
    }

    /** Folds a value into a hash so that every bit of each changes about half the result's. */
    static long mix(long hash, long value) {
        long x = (hash ^ value) + 0x9e3779b97f4a7c15L;
        x = (x ^ x >>> 30) * 0xbf58476d1ce4e5b9L;
        x = (x ^ x >>> 27) * 0x94d049bb133111ebL;
        return x ^ x >>> 31;
    }

    private void add(long value) {
        hash = mix(hash, value);
    }

    /** Adds the object's place in the walk, which tells sharing and cycles apart from copies. */
    private void addReference(Object object) {
        if (object == null) {
            add(-1);
            return;
        }
        if (objects == null) {
            objects = new ArrayList<>();
        }
        int place = 0;
        while (place < objects.size() && objects.get(place) != object) {
            place++;
        }
        if (place == MAX_OBJECTS) {
            partial = true;
        } else if (place == objects.size()) {
            objects.add(object);
        }
        add(place);
    }

    private void addContent(Object object) {
        add(CLASS_HASHES.get(object.getClass()));
        Layout layout = Layout.of(object.getClass());
        if (object instanceof Class<?> type) {
            add(CLASS_HASHES.get(type));
        } else if (object instanceof String text) {
            add(text.length());
            for (int i = 0; i < text.length() && spend(); i++) {
                add(text.charAt(i));
            }
        } else if (object instanceof Enum<?> constant) {
            // Its fields include a cached identity hash.
            add(constant.ordinal());
        } else if (layout.internal()) {
            partial = true;
        } else if (layout.elementKind() != null) {
            int length = Array.getLength(object);
            add(length);
            for (int i = 0; i < length && spend(); i++) {
                addSlot(object, layout.elementOffset(i), layout.elementKind());
            }
        } else {
            for (Layout.Field field : layout.fields()) {
                if (!field.ownedByVm() && spend()) {
                    addSlot(object, field.offset(), field.kind());
                }
            }
        }
    }

    private void addSlot(Object object, long offset, JavaKind kind) {
        if (kind == JavaKind.Object) {
            addReference(Vm.UNSAFE.getReference(object, offset));
        } else {
            add(Vm.readBits(object, offset, kind));
        }
    }

    private boolean spend() {
        partial |= valuesLeft <= 0;
        return valuesLeft-- > 0;
    }
}
