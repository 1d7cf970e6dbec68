package graalreplay.agent.wire;

import java.io.BufferedReader;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.util.List;

/** The link to a recorder that runs as a child process. */
public final class ProcessLink implements Link {
    private static final int MILLIS_TO_END = 5000;

    private final Child process;
    private final BufferedReader output;

    /** Starts the command. It ends when its input does, so also when the JVM is killed. */
    public ProcessLink(List<String> command) throws IOException {
        process = Child.start(command);
        output =
                new BufferedReader(new InputStreamReader(process.output(), StandardCharsets.UTF_8));
    }

    @Override
    public String exchange(String line) throws IOException {
        process.input().write(line.concat("\n").getBytes(StandardCharsets.UTF_8));
        String reply = output.readLine();
        if (reply == null) {
            throw new EOFException("it ended");
        }
        return reply;
    }

    @Override
    public void close() {
        process.end(MILLIS_TO_END);
    }
}
