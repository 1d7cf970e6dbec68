package graalreplay.agent.fork;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import graalreplay.agent.vm.Vm;
import java.io.FileInputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/**
 * Memory that a fork does not copy, and through which a write reaches the program or its files.
 *
 * @param path the file behind it, in Latin-1; it may have been deleted or replaced since
 */
record SharedMemory(
        long address, long size, long offset, String device, String inode, String path) {
    /** Memory without a file to open is copied, which each fork pays for. */
    private static final long MOST_COPIED = 1L << 30;

    private static final int PROT_READ_WRITE = 3;
    private static final int MAP_PRIVATE = 0x2;
    private static final int MAP_ANONYMOUS = 0x20;
    private static final int MAP_NORESERVE = 0x4000;
    private static final int MREMAP_MAYMOVE_FIXED = 3;
    private static final long MAP_FAILED = -1;

    /** Gives this process its own copy of all that it shares and can write. Says if it could. */
    static boolean makeAllPrivate() throws IOException {
        for (String line : mappings(" rw-s ")) {
            if (!parse(line).makePrivate()) {
                return false;
            }
        }
        return true;
    }

    /** Loads what {@link #makeAllPrivate} needs, and changes nothing. */
    static void rehearse() throws IOException {
        parse(mappings(" rw-p ").getFirst());
    }

    /** The lines of this process's memory map that have this text. */
    private static List<String> mappings(String text) throws IOException {
        String map;
        try (var file = new FileInputStream("/proc/self/maps")) {
            map = new String(file.readAllBytes(), ISO_8859_1);
        }
        List<String> lines = new ArrayList<>();
        for (int at = map.indexOf(text), end; at >= 0; at = map.indexOf(text, end)) {
            end = map.indexOf('\n', at);
            lines.add(map.substring(map.lastIndexOf('\n', at) + 1, end));
        }
        return lines;
    }

    /** Reads {@code START-END PERMISSIONS OFFSET DEVICE INODE PATH}. */
    private static SharedMemory parse(String line) {
        String[] fields = line.split(" ", 6);
        String[] range = fields[0].split("-");
        long start = Long.parseUnsignedLong(range[0], 16);
        return new SharedMemory(
                start,
                Long.parseUnsignedLong(range[1], 16) - start,
                Long.parseUnsignedLong(fields[2], 16),
                fields[3],
                fields[4],
                fields.length > 5 ? fields[5].stripLeading() : "");
    }

    private boolean makePrivate() throws IOException {
        long twin = mapFileAgain();
        if (twin == MAP_FAILED && size <= MOST_COPIED) {
            twin = map(MAP_ANONYMOUS, -1, 0);
            if (twin != MAP_FAILED) {
                Vm.UNSAFE.copyMemory(address, twin, size);
            }
        }
        return twin != MAP_FAILED
                && Libc.MREMAP.callForWord(twin, size, size, MREMAP_MAYMOVE_FIXED, address, 0)
                        == address;
    }

    /** A private mapping of the same file costs nothing until it is written. */
    private long mapFileAgain() throws IOException {
        // Opening a device may act on it.
        if (!path.startsWith("/") || path.startsWith("/dev/") && !path.startsWith("/dev/shm/")) {
            return MAP_FAILED;
        }
        int file = Libc.openToRead(path);
        if (file < 0) {
            return MAP_FAILED;
        }
        long twin = map(0, file, offset);
        Libc.CLOSE.call(file, 0);
        for (String line : mappings(" rw-p ")) {
            SharedMemory other = parse(line);
            if (other.address == twin && other.device.equals(device) && other.inode.equals(inode)) {
                return twin;
            }
        }
        return MAP_FAILED;
    }

    private long map(int flags, int file, long from) {
        return Libc.MMAP.callForWord(
                0, size, PROT_READ_WRITE, MAP_PRIVATE | MAP_NORESERVE | flags, file, from);
    }
}
