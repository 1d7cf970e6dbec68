package graalreplay.agent.graph;

import graalreplay.agent.graph.Compilation.Stage;
import graalreplay.agent.wire.Problems;
import graalreplay.agent.wire.Template;
import java.util.ArrayList;
import java.util.List;
import jdk.graal.compiler.graph.Node;
import jdk.graal.compiler.nodes.Invoke;
import jdk.graal.compiler.nodes.StartNode;
import jdk.graal.compiler.nodes.StructuredGraph;
import jdk.graal.compiler.nodes.UnwindNode;
import jdk.graal.compiler.nodes.extended.ForeignCall;
import jdk.graal.compiler.nodes.java.AbstractNewObjectNode;
import jdk.graal.compiler.nodes.memory.MemoryAccess;
import jdk.graal.compiler.nodes.memory.MemoryKill;
import jdk.graal.compiler.phases.BasePhase;
import jdk.graal.compiler.phases.tiers.Suites;

/** Watches this thread's compilation of one graph, and dumps the graph whenever it has changed. */
public final class StageObserver {
    private static final ThreadLocal<StageObserver> CURRENT = new ThreadLocal<>();

    private final StructuredGraph graph;
    private final Suites suites;
    private final GraphDumper dumper;
    private final StageObserver outer = CURRENT.get();
    private final List<Stage> stages = new ArrayList<>();

    /** The phases now running on the graph, the tier first. */
    private final List<Object> running = new ArrayList<>();

    private Template latest;
    private boolean stopped;

    /** Dumps the {@code parsed} stage, and watches until {@link #finish}. */
    public StageObserver(StructuredGraph graph, Suites suites) {
        this.graph = graph;
        this.suites = suites;
        dumper = new GraphDumper(graph);
        if (graph.start().next() == null) {
            stop(Compilation.PARSED, "the test leaves the parsing to the compiler");
        } else {
            dumpIfChanged(Compilation.PARSED);
        }
        CURRENT.set(this);
    }

    /** Called as any phase starts on any graph. */
    public static void beforePhase(Object phase, Object graph) {
        StageObserver observer = watching(graph);
        if (observer != null) {
            observer.enter(phase);
        }
    }

    /** Called as any phase ends normally. */
    public static void afterPhase(Object phase, Object graph) {
        StageObserver observer = watching(graph);
        if (observer != null) {
            observer.leave(phase);
        }
    }

    /** Stops watching. */
    public Compilation finish(boolean bound) {
        CURRENT.set(outer);
        return new Compilation(stages, bound);
    }

    /** Whether further phases could still add a stage. */
    boolean isWatching() {
        return !stopped;
    }

    /** Ends the stages with one that says why the compiler gave up. */
    void fail(Throwable failure) {
        stop(running.size() > 1 ? path() : "Compiler", Problems.describe(failure));
    }

    private static StageObserver watching(Object graph) {
        StageObserver observer = CURRENT.get();
        return observer != null && observer.graph == graph && !observer.stopped ? observer : null;
    }

    private void enter(Object phase) {
        try {
            if (phase == suites.getMidTier() || phase == suites.getLowTier()) {
                // Nodes are renumbered between tiers, which is no phase's doing.
                latest = dumper.dump();
            }
            if (!running.isEmpty() || tierPrefix(phase) != null) {
                running.add(phase);
            }
        } catch (Throwable failure) {
            fail(failure);
        }
    }

    private void leave(Object phase) {
        try {
            int depth = running.lastIndexOf(phase);
            if (depth < 0) {
                return;
            }
            running.subList(depth + 1, running.size()).clear();
            if (depth > 0) {
                dumpIfChanged(path());
            } else if (phase == suites.getHighTier()) {
                stopped = dumper.liveNodes().values().stream().anyMatch(StageObserver::usesMemory);
            }
            running.removeLast();
        } catch (Throwable failure) {
            fail(failure);
        }
    }

    private void dumpIfChanged(String name) {
        try {
            Template nodes = dumper.dump();
            if (!nodes.equals(latest)) {
                stages.add(new Stage(name, nodes, null));
                latest = nodes;
            }
        } catch (Throwable failure) {
            stop(name, Problems.describe(failure));
        }
    }

    private void stop(String name, String reason) {
        stopped = true;
        stages.add(new Stage(name, null, reason));
    }

    private static boolean usesMemory(Node node) {
        return node instanceof MemoryAccess
                || node instanceof Invoke
                || node instanceof ForeignCall
                || node instanceof AbstractNewObjectNode
                || node instanceof UnwindNode
                || MemoryKill.isMemoryKill(node) && !(node instanceof StartNode);
    }

    private String path() {
        List<String> names = running.stream().skip(1).map(StageObserver::name).toList();
        return tierPrefix(running.getFirst()) + String.join("/", names);
    }

    private String tierPrefix(Object phase) {
        if (phase == suites.getHighTier()) {
            return "";
        } else if (phase == suites.getMidTier()) {
            return "MidTier/";
        }
        return phase == suites.getLowTier() ? "LowTier/" : null;
    }

    private static String name(Object phase) {
        if (!phase.getClass().isAnonymousClass()) {
            return phase.getClass().getSimpleName();
        }
        String name = ((BasePhase<?>) phase).getName().toString();
        return name.substring(name.lastIndexOf('.') + 1);
    }
}
