package graalreplay.agent.graph;

import graalreplay.agent.wire.Json;
import graalreplay.agent.wire.Problems;
import graalreplay.agent.wire.Template;
import jdk.vm.ci.code.BailoutException;

/** One graph of a compilation, or what stands in its place. */
sealed interface Stage {
    /** The name of the first stage. */
    String PARSED = "parsed";

    /** The name of the graph that the back end gets. */
    String FINAL = "final";

    /** The name of a graph that a test's own code has changed. */
    String EDITED = "edited";

    /** Writes the stage as the protocol has it. */
    void write(Json json);

    /**
     * A graph, as a change to the one before.
     *
     * @param rewrite null unless the change is one rewrite of a canonicalizer
     * @param unfinished the outermost phase went on to change it
     */
    record Changed(String name, GraphTracker.Change change, Template rewrite, boolean unfinished)
            implements Stage {
        Changed asUnfinished() {
            return new Changed(name, change, rewrite, true);
        }

        @Override
        public void write(Json json) {
            json.open('{').key("name").string(name).flag("unfinished", unfinished);
            json.key("nodes").array(change.nodes(), json::template);
            if (!change.removed().isEmpty()) {
                json.key("removed").array(change.removed(), id -> json.number(id));
            }
            if (rewrite != null) {
                json.key("rewrite").template(rewrite);
            }
            json.close('}');
        }
    }

    /** A graph that could not be dumped, or that the compiler declined to make. */
    record Missing(String name, String reason) implements Stage {
        @Override
        public void write(Json json) {
            json.open('{').key("name").string(name).key("missing").string(reason).close('}');
        }
    }

    /** A phase that threw. */
    record Crashed(String name, String thrown) implements Stage {
        @Override
        public void write(Json json) {
            json.open('{').key("name").string(name).key("crashed").string(thrown).close('}');
        }
    }

    /** The stage of a phase that threw this, which need not be the compiler's fault. */
    static Stage failed(String name, Throwable failure) {
        String description = Problems.describe(failure);
        for (Throwable cause : Problems.causes(failure)) {
            boolean excused =
                    cause instanceof BailoutException
                            || cause instanceof LinkageError
                            || cause instanceof VirtualMachineError
                            || Problems.isAgents(cause);
            if (excused) {
                return new Missing(name, description);
            }
        }
        return new Crashed(name, description);
    }
}
