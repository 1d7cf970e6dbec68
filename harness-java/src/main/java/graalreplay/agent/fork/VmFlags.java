package graalreplay.agent.fork;

import static graalreplay.agent.vm.Vm.UNSAFE;

import java.lang.foreign.Arena;
import java.util.HashMap;
import java.util.Map;

/** Finds HotSpot's flags in memory, by the tables that it exports for debuggers. */
final class VmFlags {
    private static final String FLAG = "JVMFlag";

    private VmFlags() {}

    /** The address of each flag, by its name. */
    static Map<String, Long> addresses() {
        long flags = UNSAFE.getLong(member("flags", "Address"));
        long count = UNSAFE.getLong(member("numFlags", "Address"));
        long nameOffset = member("_name", "Offset");
        long addressOffset = member("_addr", "Offset");
        long size = sizeOfFlag();
        Map<String, Long> addresses = new HashMap<>();
        for (long flag = flags; flag < flags + count * size; flag += size) {
            addresses.put(text(flag + nameOffset), UNSAFE.getLong(flag + addressOffset));
        }
        return addresses;
    }

    private static long member(String name, String column) {
        long type = exported("gHotSpotVMStructEntryTypeNameOffset");
        long field = exported("gHotSpotVMStructEntryFieldNameOffset");
        long stride = exported("gHotSpotVMStructEntryArrayStride");
        for (long row = exported("gHotSpotVMStructs"); !text(row + type).isEmpty(); row += stride) {
            if (text(row + type).equals(FLAG) && text(row + field).equals(name)) {
                return UNSAFE.getLong(row + exported("gHotSpotVMStructEntry" + column + "Offset"));
            }
        }
        throw new IllegalStateException("the JVM does not describe " + FLAG + "::" + name);
    }

    private static long sizeOfFlag() {
        long type = exported("gHotSpotVMTypeEntryTypeNameOffset");
        long stride = exported("gHotSpotVMTypeEntryArrayStride");
        for (long row = exported("gHotSpotVMTypes"); !text(row + type).isEmpty(); row += stride) {
            if (text(row + type).equals(FLAG)) {
                return UNSAFE.getLong(row + exported("gHotSpotVMTypeEntrySizeOffset"));
            }
        }
        throw new IllegalStateException("the JVM does not describe " + FLAG);
    }

    private static long exported(String symbol) {
        long address =
                Libc.DLSYM.callForWord(
                        0, Arena.global().allocateFrom(symbol).address(), 0, 0, 0, 0);
        if (address == 0) {
            throw new IllegalStateException("the JVM does not export " + symbol);
        }
        return UNSAFE.getLong(address);
    }

    /** The C string that the pointer at this address leads to; empty for a null pointer. */
    private static String text(long address) {
        StringBuilder text = new StringBuilder();
        for (long at = UNSAFE.getLong(address); at != 0 && UNSAFE.getByte(at) != 0; at++) {
            text.append((char) UNSAFE.getByte(at));
        }
        return text.toString();
    }
}
