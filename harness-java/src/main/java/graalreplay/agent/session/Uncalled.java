package graalreplay.agent.session;

import graalreplay.agent.graph.Compilation;
import java.util.function.Supplier;
import jdk.vm.ci.meta.ResolvedJavaMethod;

/** A graph to which a test applies phases. Its stages are sent when the test's class ends. */
record Uncalled(String test, ResolvedJavaMethod method, Supplier<Compilation> stages) {
    /** Some tests go through all methods of a module. */
    static final int MOST_IN_A_CLASS = 1000;
}
