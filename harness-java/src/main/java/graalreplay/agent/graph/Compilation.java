package graalreplay.agent.graph;

import graalreplay.agent.wire.Json;
import java.util.List;

/** The stages of one run of the compiler. Two runs are never equal. */
public final class Compilation {
    private final List<Stage> stages;
    private final boolean bound;

    Compilation(List<Stage> stages, boolean bound) {
        this.stages = List.copyOf(stages);
        this.bound = bound;
    }

    /** A compilation of which nothing could be dumped. */
    public static Compilation missing(String reason) {
        return new Compilation(List.of(new Stage.Missing(Stage.PARSED, reason)), false);
    }

    /** Whether the method's arguments were replaced by constants. */
    public boolean bound() {
        return bound;
    }

    /** Writes the list of stages. */
    public void writeStages(Json json) {
        json.array(stages, stage -> stage.write(json));
    }
}
