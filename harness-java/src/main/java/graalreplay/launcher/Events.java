package graalreplay.launcher;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.FileOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.stream.Collectors;

/**
 * Reports to {@code graal-replay capture} through a file, which the tests' own output cannot reach.
 * An event is one line of tab-separated fields.
 */
final class Events implements AutoCloseable {
    private static final int MAX_FIELD_LENGTH = 1000;

    // A stream, because a test that interrupts its thread would close a channel.
    private final FileOutputStream file;

    Events(String path) throws IOException {
        file = new FileOutputStream(path, true);
    }

    synchronized void send(String... fields) {
        String line = Arrays.stream(fields).map(Events::oneLine).collect(Collectors.joining("\t"));
        try {
            file.write((line + "\n").getBytes(UTF_8));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Names the test under way, and restarts the time limit. */
    void started(String test) {
        send("started", test);
    }

    void passed() {
        send("passed");
    }

    void failed(String test, Throwable cause) {
        send("failed", test, String.valueOf(cause));
    }

    private static String oneLine(String text) {
        return text.substring(0, Math.min(text.length(), MAX_FIELD_LENGTH))
                .replaceAll("\\p{Cc}", " ");
    }

    @Override
    public void close() throws IOException {
        file.close();
    }
}
