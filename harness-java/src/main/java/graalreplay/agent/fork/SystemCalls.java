package graalreplay.agent.fork;

import graalreplay.agent.vm.Vm;
import java.util.List;

/**
 * A seccomp filter that keeps a process to itself. Without open files it could still delete one by
 * its name, send a signal or start a program, and wrong machine code may call any of that.
 */
final class SystemCalls {
    /** A call's numbers on x86-64 and on AArch64; -1 where there is none. */
    private record Call(String name, int amd64, int aarch64) {}

    /** They reach only the process's own memory, timers and descriptors, or they only read. */
    private static final List<Call> HARMLESS =
            List.of(
                    new Call("read", 0, 63),
                    new Call("write", 1, 64),
                    new Call("close", 3, 57),
                    new Call("mmap", 9, 222),
                    new Call("mprotect", 10, 226),
                    new Call("munmap", 11, 215),
                    new Call("brk", 12, 214),
                    new Call("rt_sigaction", 13, 134),
                    new Call("rt_sigprocmask", 14, 135),
                    new Call("rt_sigreturn", 15, 139),
                    new Call("pread64", 17, 67),
                    new Call("sched_yield", 24, 124),
                    new Call("mremap", 25, 216),
                    new Call("madvise", 28, 233),
                    new Call("pause", 34, -1),
                    new Call("nanosleep", 35, 101),
                    new Call("setitimer", 38, 103),
                    new Call("getpid", 39, 172),
                    new Call("exit", 60, 93),
                    new Call("gettimeofday", 96, 169),
                    new Call("gettid", 186, 178),
                    new Call("futex", 202, 98),
                    new Call("sched_getaffinity", 204, 123),
                    new Call("restart_syscall", 219, 128),
                    new Call("clock_gettime", 228, 113),
                    new Call("clock_nanosleep", 230, 115),
                    new Call("exit_group", 231, 94),
                    new Call("getrandom", 318, 278),
                    new Call("membarrier", 324, 283));

    private static final int PR_SET_SECCOMP = 22;
    private static final int PR_SET_NO_NEW_PRIVS = 38;
    private static final int SECCOMP_MODE_FILTER = 2;

    private static final int AUDIT_ARCH_X86_64 = 0xc000003e;
    private static final int AUDIT_ARCH_AARCH64 = 0xc00000b7;
    private static final int NUMBER_OFFSET = 0;
    private static final int ARCHITECTURE_OFFSET = 4;
    private static final int ALLOW = 0x7fff0000;
    private static final int FAIL_WITH_EPERM = 0x50001;

    private static final int LOAD = 0x20;
    private static final int JUMP_IF_EQUAL = 0x15;
    private static final int RETURN = 0x06;

    /** The address of a {@code struct sock_fprog}, or 0 on another processor. */
    private static final long FILTER = assemble(System.getProperty("os.arch"));

    private SystemCalls() {}

    /** Makes all other calls fail from now on, where the kernel has seccomp. */
    static void allowOnlyHarmless() {
        if (FILTER != 0) {
            Libc.PRCTL.call(PR_SET_NO_NEW_PRIVS, 1);
            Libc.PRCTL.call(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, FILTER, 0);
        }
    }

    private static long assemble(String processor) {
        boolean isAmd64 = processor.equals("amd64");
        if (!isAmd64 && !processor.equals("aarch64")) {
            return 0;
        }
        int count = HARMLESS.size();
        int length = count + 5;
        long header = Vm.UNSAFE.allocateMemory((2 + length) * (long) Long.BYTES);
        long next = header + 2 * Long.BYTES;
        Vm.UNSAFE.putLong(header, length);
        Vm.UNSAFE.putLong(header + Long.BYTES, next);

        int architecture = isAmd64 ? AUDIT_ARCH_X86_64 : AUDIT_ARCH_AARCH64;
        next = put(next, LOAD, 0, 0, ARCHITECTURE_OFFSET);
        next = put(next, JUMP_IF_EQUAL, 0, count + 1, architecture);
        next = put(next, LOAD, 0, 0, NUMBER_OFFSET);
        for (int i = 0; i < count; i++) {
            Call call = HARMLESS.get(i);
            next = put(next, JUMP_IF_EQUAL, count - i, 0, isAmd64 ? call.amd64 : call.aarch64);
        }
        next = put(next, RETURN, 0, 0, FAIL_WITH_EPERM);
        put(next, RETURN, 0, 0, ALLOW);
        return header;
    }

    /** Writes a {@code struct sock_filter}, whose jumps count the instructions to skip. */
    private static long put(long address, int code, int ifTrue, int ifFalse, int operand) {
        Vm.UNSAFE.putInt(address, code | ifTrue << 16 | ifFalse << 24);
        Vm.UNSAFE.putInt(address + Integer.BYTES, operand);
        return address + Long.BYTES;
    }
}
