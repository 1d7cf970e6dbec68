package graalreplay.agent.fork;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_INT;

import java.io.ByteArrayOutputStream;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.charset.StandardCharsets;
import java.util.function.BooleanSupplier;

/** One end of a socket pair, over which two processes take turns to send one line. */
public final class Channel {
    private static final int AF_UNIX = 1;
    private static final int SOCK_STREAM_CLOEXEC = 1 | 0x80000;
    private static final int POLLIN = 1;
    private static final int POLL_MILLIS = 20;

    /** Shared by all channels, since one thread at a time has any. */
    private static final MemorySegment BUFFER = Arena.global().allocate(1 << 16, Long.BYTES);

    final int descriptor;

    private Channel(int descriptor) {
        this.descriptor = descriptor;
    }

    /** The two ends of a new pair. */
    static Channel[] pair() {
        if (Libc.SOCKETPAIR.call(AF_UNIX, SOCK_STREAM_CLOEXEC, 0, BUFFER.address()) != 0) {
            throw new IllegalStateException("cannot make a socket pair");
        }
        return new Channel[] {
            new Channel(BUFFER.getAtIndex(JAVA_INT, 0)), new Channel(BUFFER.getAtIndex(JAVA_INT, 1))
        };
    }

    /** Sends a line. If the other side is gone, the next {@link #receive} says so. */
    public void send(String line) {
        byte[] bytes = (line + "\n").getBytes(StandardCharsets.UTF_8);
        int written = 1;
        for (int sent = 0; sent < bytes.length && written > 0; sent += written) {
            int length = (int) Math.min(bytes.length - sent, BUFFER.byteSize());
            MemorySegment.copy(bytes, sent, BUFFER, JAVA_BYTE, 0, length);
            written = Libc.WRITE.call(descriptor, BUFFER.address(), length, 0);
        }
    }

    /** The next line, or null once the other side is gone. */
    public String receive() {
        return receive(null);
    }

    /** Also gives null once it is not worth waiting any longer. */
    String receive(BooleanSupplier worthWaiting) {
        ByteArrayOutputStream line = new ByteArrayOutputStream();
        while (worthWaiting == null || await(worthWaiting)) {
            int length = Libc.READ.call(descriptor, BUFFER.address(), BUFFER.byteSize(), 0);
            if (length <= 0) {
                break;
            }
            byte[] bytes = BUFFER.asSlice(0, length).toArray(JAVA_BYTE);
            boolean isLast = bytes[length - 1] == '\n';
            line.write(bytes, 0, isLast ? length - 1 : length);
            if (isLast) {
                return line.toString(StandardCharsets.UTF_8);
            }
        }
        return null;
    }

    /** Waits until text comes or the other side is gone, for as long as that is worth it. */
    private boolean await(BooleanSupplier worthWaiting) {
        do {
            BUFFER.setAtIndex(JAVA_INT, 0, descriptor);
            BUFFER.setAtIndex(JAVA_INT, 1, POLLIN);
            if (Libc.POLL.call(BUFFER.address(), 1, POLL_MILLIS, 0) > 0) {
                return true;
            }
        } while (worthWaiting.getAsBoolean());
        return false;
    }

    void close() {
        Libc.CLOSE.call(descriptor, 0);
    }
}
