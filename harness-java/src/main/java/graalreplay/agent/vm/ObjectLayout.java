package graalreplay.agent.vm;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import jdk.vm.ci.hotspot.HotSpotVMConfigAccess;

/** The three numbers from which a replay works out where this JVM keeps an object's parts. */
final class ObjectLayout {
    private static final HotSpotVMConfigAccess CONFIG =
            new HotSpotVMConfigAccess(Vm.JVMCI.getConfigStore());

    /** The bytes before an instance's first field, or an array's length. */
    private static final int HEADER = (int) Vm.UNSAFE.objectFieldOffset(Integer.class, "value");

    private static final int REFERENCE = Vm.UNSAFE.arrayIndexScale(Object[].class);
    private static final int ALIGNMENT = CONFIG.getFlag("ObjectAlignmentInBytes", Integer.class);

    private ObjectLayout() {}

    /** Those that differ from a plain JVM's, by their keys in a dump's producer. */
    static Map<String, String> unusual() {
        Map<String, String> entries = new LinkedHashMap<>();
        entries.put("object-header", "" + HEADER);
        entries.put("reference-size", "" + REFERENCE);
        entries.put("object-alignment", "" + ALIGNMENT);
        entries.remove("object-header", "12");
        entries.remove("reference-size", "4");
        entries.remove("object-alignment", "8");
        return entries;
    }

    /** Whether each array's elements follow its length as closely as their size allows. */
    static boolean packsArrays() {
        return List.of(byte[].class, char[].class, int[].class, long[].class, Object[].class)
                .stream()
                .allMatch(
                        type -> {
                            int size = Vm.UNSAFE.arrayIndexScale(type);
                            int base = Math.ceilDiv(HEADER + Integer.BYTES, size) * size;
                            return Vm.UNSAFE.arrayBaseOffset(type) == base;
                        });
    }
}
