package graalreplay.agent.fork;

import graalreplay.agent.vm.Vm;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/**
 * Cuts a fresh copy of the JVM off from all that {@code fork} lets it share with the program: open
 * files and sockets, shared memory, and the system's calls that act on names.
 *
 * <p>The copy looks for these itself, since the program's other threads may open more until the
 * moment of the fork.
 */
final class Confinement {
    static final File OPEN_FILES = new File("/proc/self/fd");

    private static final int SIGKILL = 9;
    private static final int RLIMIT_NOFILE = 7;
    private static final int PR_SET_PDEATHSIG = 1;
    private static final int PR_SET_DUMPABLE = 4;

    private final Map<String, Long> flags = VmFlags.addresses();
    private final long zeroLimit = Vm.UNSAFE.allocateMemory(2 * Long.BYTES);

    /** The descriptors of the JDK's image, from which the JVM reads classes at given offsets. */
    private final Set<String> imageFiles = new HashSet<>();

    /** Does in the JVM itself all that a copy could not, such as loading classes. */
    Confinement() throws IOException {
        Vm.UNSAFE.setMemory(zeroLimit, 2 * Long.BYTES, (byte) 0);
        Vm.UNSAFE.ensureClassInitialized(SystemCalls.class);
        Vm.UNSAFE.ensureClassInitialized(OwnMemory.class);
        SharedMemory.rehearse();
        Path image = Path.of(System.getProperty("java.home"), "lib", "modules");
        for (File file : OPEN_FILES.listFiles()) {
            if (isSameFile(file.toPath(), image)) {
                imageFiles.add(file.getName());
            }
        }
    }

    /** Confines this process, which must be a copy. If that fails, it must run nothing. */
    boolean enter(Channel kept) throws IOException {
        // No thread would serve the JIT's queue, and one may have left it locked.
        Vm.UNSAFE.putByte(flags.get("UseCompiler"), (byte) 0);
        // A crash is to end the copy at once, and to leave the program's monitoring file alone.
        Vm.UNSAFE.putByte(flags.get("SuppressFatalErrorMessage"), (byte) 1);
        Vm.UNSAFE.putByte(flags.get("CreateCoredumpOnCrash"), (byte) 0);
        Vm.UNSAFE.putByte(flags.get("UsePerfData"), (byte) 0);
        Libc.PRCTL.call(PR_SET_PDEATHSIG, SIGKILL);
        for (String name : OPEN_FILES.list()) {
            int file = Integer.parseInt(name);
            if (file != kept.descriptor && !imageFiles.contains(name)) {
                Libc.CLOSE.call(file, 0);
            }
        }
        if (!SharedMemory.makeAllPrivate()) {
            return false;
        }
        OwnMemory.openInCopy();
        Libc.PRCTL.call(PR_SET_DUMPABLE, 0);
        Libc.SETRLIMIT.call(RLIMIT_NOFILE, zeroLimit);
        SystemCalls.allowOnlyHarmless();
        return true;
    }

    private static boolean isSameFile(Path one, Path other) {
        try {
            return Files.isSameFile(one, other);
        } catch (IOException e) {
            return false;
        }
    }
}
