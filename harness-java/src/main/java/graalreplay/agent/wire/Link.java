package graalreplay.agent.wire;

import java.io.IOException;

/** A two-way line of JSON to the recorder. */
public interface Link {
    /** Makes links; a new one replaces one that broke. */
    interface Opener {
        /** Starts a recorder. */
        Link open() throws IOException;
    }

    /** Sends one line, and returns the line that comes back. */
    String exchange(String line) throws IOException;

    /** Ends the recorder. */
    void close();
}
