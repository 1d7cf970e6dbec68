package graalreplay.agent.wire;

import java.io.BufferedReader;
import java.io.EOFException;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** The link to a recorder that runs as a child process. */
public final class ProcessLink implements Link {
    private static final int SECONDS_TO_END = 5;

    private final Process process;
    private final OutputStream input;
    private final BufferedReader output;

    /** Starts the command. It ends when its input does, so also when the JVM is killed. */
    public ProcessLink(List<String> command) throws IOException {
        process =
                new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.INHERIT).start();
        input = process.getOutputStream();
        output = process.inputReader(StandardCharsets.UTF_8);
    }

    @Override
    public String exchange(String line) throws IOException {
        input.write(line.getBytes(StandardCharsets.UTF_8));
        input.write('\n');
        input.flush();
        String reply = output.readLine();
        if (reply == null) {
            throw new EOFException("it ended");
        }
        return reply;
    }

    @Override
    public void close() {
        // The interrupt is the test's: it must neither cut this short nor get lost.
        boolean interrupted = Thread.interrupted();
        try {
            input.close();
            process.waitFor(SECONDS_TO_END, TimeUnit.SECONDS);
        } catch (IOException e) {
            // It has ended already.
        } catch (InterruptedException e) {
            interrupted = true;
        } finally {
            process.destroyForcibly();
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }
}
