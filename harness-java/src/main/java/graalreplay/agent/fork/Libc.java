package graalreplay.agent.fork;

import static java.lang.foreign.ValueLayout.JAVA_LONG;

import graalreplay.agent.vm.Vm;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodType;
import java.util.Locale;

/** The functions of Linux's C library that a {@link Fork} needs. */
enum Libc {
    FORK,
    _EXIT,
    KILL,
    WAITPID,
    SOCKETPAIR,
    POLL,
    READ,
    PREAD,
    WRITE,
    OPEN,
    CLOSE,
    MMAP,
    MREMAP,
    SETRLIMIT,
    SETITIMER,
    PRCTL,
    DLSYM;

    private static final int O_RDONLY_NONBLOCK = 0x800;

    /** One handle serves all, so that a child, which could not link another, finds it ready. */
    private static final MethodHandle CALL = link();

    private final MemorySegment address =
            Linker.nativeLinker().defaultLookup().findOrThrow(name().toLowerCase(Locale.ROOT));

    /** Calls the function, which ignores the arguments that it does not have. */
    int call(long first, long second, long third, long fourth) {
        return (int) callForWord(first, second, third, fourth, 0, 0);
    }

    long callForWord(long first, long second, long third, long fourth, long fifth, long sixth) {
        try {
            return (long) CALL.invokeExact(address, first, second, third, fourth, fifth, sixth);
        } catch (Throwable failure) {
            throw new IllegalStateException(failure);
        }
    }

    int call(long first, long second) {
        return call(first, second, 0, 0);
    }

    /** Returns a descriptor, or a negative number. The path is in Latin-1. */
    static int openToRead(String path) {
        long name = Vm.UNSAFE.allocateMemory(path.length() + 1);
        for (int i = 0; i <= path.length(); i++) {
            Vm.UNSAFE.putByte(name + i, i < path.length() ? (byte) path.charAt(i) : 0);
        }
        int file = OPEN.call(name, O_RDONLY_NONBLOCK);
        Vm.UNSAFE.freeMemory(name);
        return file;
    }

    /** The public way would print a warning, or need native access for the user's code too. */
    private static MethodHandle link() {
        try {
            Class<?> linker = Class.forName("jdk.internal.foreign.abi.AbstractLinker");
            var type =
                    MethodType.methodType(
                            MethodHandle.class, FunctionDescriptor.class, Linker.Option[].class);
            var signature =
                    FunctionDescriptor.of(
                            JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG,
                            JAVA_LONG);
            return (MethodHandle)
                    Vm.LOOKUP
                            .findVirtual(linker, "downcallHandle0", type)
                            .invoke(Linker.nativeLinker(), signature, new Linker.Option[0]);
        } catch (Throwable failure) {
            throw new IllegalStateException(failure);
        }
    }
}
