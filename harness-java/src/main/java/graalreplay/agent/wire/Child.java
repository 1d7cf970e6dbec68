package graalreplay.agent.wire;

import graalreplay.agent.vm.Vm;
import java.io.ByteArrayOutputStream;
import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodType;
import java.nio.charset.Charset;
import java.util.List;

/**
 * A child process that shares this one's standard error. {@link ProcessBuilder} would set up the
 * common fork-join pool, which the program may still want to configure, so this calls the native
 * methods beneath it.
 */
record Child(int id, OutputStream input, InputStream output) {
    private static final int PIPE = -1;
    private static final int STANDARD_ERROR = 2;

    static Child start(List<String> command) throws IOException {
        int[] descriptors = {PIPE, PIPE, STANDARD_ERROR};
        try {
            int id =
                    forkAndExec(
                            command.getFirst(), command.subList(1, command.size()), descriptors);
            var type = MethodType.methodType(void.class, int.class);
            MethodHandle wrap = Vm.LOOKUP.findConstructor(FileDescriptor.class, type);
            return new Child(
                    id,
                    new FileOutputStream((FileDescriptor) wrap.invokeExact(descriptors[0])),
                    new FileInputStream((FileDescriptor) wrap.invokeExact(descriptors[1])));
        } catch (IOException e) {
            throw new IOException("cannot run " + command.getFirst() + ": " + e.getMessage());
        } catch (Throwable failure) {
            throw new IOException(failure);
        }
    }

    /** Closes its input, and kills it unless it then ends within this time. */
    void end(long millis) {
        Thread reaper = new Thread(null, this::reap, "graal-replay reaper", 0, false);
        reaper.setDaemon(true);
        // The interrupt is the test's: it must neither cut this short nor get lost.
        boolean interrupted = Thread.interrupted();
        try (output) {
            reaper.start();
            input.close();
            reaper.join(millis);
        } catch (IOException e) {
            // It has ended already.
        } catch (InterruptedException e) {
            interrupted = true;
        } finally {
            if (reaper.isAlive()) {
                ProcessHandle.of(id).ifPresent(ProcessHandle::destroyForcibly);
            }
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    private void reap() {
        try {
            Class<?> handles = Class.forName("java.lang.ProcessHandleImpl");
            var type = MethodType.methodType(int.class, long.class, boolean.class);
            Vm.LOOKUP.findStatic(handles, "waitForProcessExit0", type).invoke((long) id, true);
        } catch (Throwable failure) {
            Problems.warnOnce(
                    "reap", "cannot wait for the recorder: " + Problems.describe(failure));
        }
    }

    private static int forkAndExec(String program, List<String> args, int[] descriptors)
            throws Throwable {
        Class<?> process = Class.forName("java.lang.ProcessImpl");
        var mechanism = (Enum<?>) Vm.readStatic(Vm.field(process, "launchMechanism"));
        var charset = (Charset) Vm.readStatic(Vm.field(process, "JNU_CHARSET"));
        var type = MethodType.fromMethodDescriptorString("(I[B[B[BI[BI[B[IZ)I", null);
        return (int)
                Vm.LOOKUP
                        .findVirtual(process, "forkAndExec", type)
                        .invoke(
                                Vm.UNSAFE.allocateInstance(process),
                                mechanism.ordinal() + 1,
                                Vm.readStatic(Vm.field(process, "helperpath")),
                                cStrings(List.of(program), charset),
                                cStrings(args, charset),
                                args.size(),
                                null,
                                0,
                                null,
                                descriptors,
                                false);
    }

    private static byte[] cStrings(List<String> texts, Charset charset) {
        ByteArrayOutputStream block = new ByteArrayOutputStream();
        for (String text : texts) {
            block.writeBytes(text.getBytes(charset));
            block.write(0);
        }
        return block.toByteArray();
    }
}
