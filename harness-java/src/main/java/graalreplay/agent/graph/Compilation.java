package graalreplay.agent.graph;

import graalreplay.agent.wire.Json;
import graalreplay.agent.wire.Template;
import java.util.List;

/** The stages of one run of the compiler. Two runs are never equal. */
public final class Compilation {
    /** The name of the first stage. */
    static final String PARSED = "parsed";

    /** One graph, or why it is missing. */
    record Stage(String name, Template nodes, String missing) {}

    private final List<Stage> stages;
    private final boolean bound;

    Compilation(List<Stage> stages, boolean bound) {
        this.stages = List.copyOf(stages);
        this.bound = bound;
    }

    /** A compilation of which nothing could be dumped. */
    public static Compilation missing(String reason) {
        return new Compilation(List.of(new Stage(PARSED, null, reason)), false);
    }

    /** Whether the method's arguments were replaced by constants. */
    public boolean bound() {
        return bound;
    }

    /** Writes the list of stages. */
    public void writeStages(Json json) {
        json.open('[');
        for (Stage stage : stages) {
            json.open('{').key("name").string(stage.name());
            if (stage.nodes() == null) {
                json.key("missing").string(stage.missing());
            } else {
                json.key("nodes").template(stage.nodes());
            }
            json.close('}');
        }
        json.close(']');
    }
}
