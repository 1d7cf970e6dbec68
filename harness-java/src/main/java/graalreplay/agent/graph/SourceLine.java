package graalreplay.agent.graph;

import graalreplay.agent.wire.Json;
import java.util.List;

/** A line of a method, as a stack trace has it. */
public record SourceLine(String owner, String method, String file, int line) {
    static SourceLine of(StackTraceElement frame) {
        return new SourceLine(
                frame.getClassName(),
                frame.getMethodName(),
                frame.getFileName(),
                frame.getLineNumber());
    }

    /** Whether its class has debug information. */
    boolean isKnown() {
        return file != null && line > 0;
    }

    void write(Json json) {
        json.open('[').string(owner + "." + method).string(file).number(line).close(']');
    }

    static void writeAll(List<SourceLine> lines, Json json) {
        json.array(lines, line -> line.write(json));
    }
}
