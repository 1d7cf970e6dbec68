package graalreplay.agent.session;

import graalreplay.agent.graph.Compilation;
import java.util.function.Supplier;
import jdk.vm.ci.meta.ResolvedJavaMethod;

/** A compilation that no call need run. Its stages are fetched as it is sent. */
record Uncalled(String test, ResolvedJavaMethod method, Maker maker, Supplier<Compilation> stages) {
    /** Who has set the compiler to work. */
    enum Maker {
        /** A test, by applying phases itself. */
        TEST,
        JIT,
        AGENT
    }

    /** Some tests apply phases to all methods of a module. */
    static final int MOST_IN_A_CLASS = 1000;
}
