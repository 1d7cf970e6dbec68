package graalreplay.agent.fork;

import graalreplay.agent.vm.Vm;
import java.io.IOException;
import java.io.RandomAccessFile;
import jdk.vm.ci.meta.JavaKind;

/** Reads this process's memory through the kernel, so that a wild address is no crash. */
public final class OwnMemory {
    private static final String FILE = "/proc/self/mem";

    /** In a copy, the open {@link #FILE}; negative in the JVM itself. */
    private static int descriptor = -1;

    private OwnMemory() {}

    /** The eight bytes at the address. */
    public static long readWord(long address) throws IOException {
        if (descriptor >= 0) {
            return readInCopy(address);
        }
        byte[] bytes = new byte[Long.BYTES];
        try (RandomAccessFile memory = new RandomAccessFile(FILE, "r")) {
            memory.seek(address);
            memory.readFully(bytes);
        }
        return Vm.readBits(bytes, Vm.UNSAFE.arrayBaseOffset(byte[].class), JavaKind.Long);
    }

    /** A copy must open the file itself, and before its confinement forbids that. */
    static void openInCopy() {
        descriptor = Libc.openToRead(FILE);
    }

    private static long readInCopy(long address) throws IOException {
        long buffer = Vm.UNSAFE.allocateMemory(Long.BYTES);
        try {
            if (Libc.PREAD.call(descriptor, buffer, Long.BYTES, address) != Long.BYTES) {
                throw new IOException("the address is not mapped");
            }
            return Vm.UNSAFE.getLong(buffer);
        } finally {
            Vm.UNSAFE.freeMemory(buffer);
        }
    }
}
