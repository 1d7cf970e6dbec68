package graalreplay.agent.graph;

import graalreplay.agent.graph.GraphTracker.Change;
import graalreplay.agent.wire.Json;
import graalreplay.agent.wire.Problems;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import jdk.graal.compiler.graph.Node;
import jdk.graal.compiler.nodes.StructuredGraph;
import jdk.graal.compiler.phases.PhaseSuite;
import jdk.graal.compiler.phases.tiers.Suites;

/** Watches this thread's compilation of one graph, and dumps the graph whenever it has changed. */
public final class StageObserver {
    private static final ThreadLocal<StageObserver> CURRENT = new ThreadLocal<>();

    /** The {@link PhasePath#depth} within a phase that its tier runs. */
    private static final int OUTERMOST = 2;

    /** Unrolling and inlining call the canonicalizer hundreds of times. */
    private static final int MAX_STAGES_WITHIN_PHASE = 8;

    /** Once the stages hold this many nodes in all, each phase of a tier gives at most one more. */
    private static final int MAX_NODES_FOR_INNER_STAGES = 100_000;

    /** The same limit where each rewrite is a stage. */
    private static final int MAX_NODES_FOR_REWRITES = 200_000;

    /** A larger graph is compared with the last stage only if a rewrite is known to touch it. */
    private static final int MAX_NODES_TO_COMPARE_ALWAYS = 200;

    private static final String HOLDS_SNIPPETS =
            "it holds snippets of Graal's, which --no-snippets leaves out";

    private final StructuredGraph graph;
    private final Detail detail;
    private final NodeMakers makers = new NodeMakers();
    private final InlinedMethods inlined = new InlinedMethods();
    private final GraphTracker tracker;
    private final StageObserver outer = isCompiling() ? CURRENT.get() : null;
    private final List<Stage> stages = new ArrayList<>();

    private PhasePath path;
    private Rewrite rewrite;

    /** Whether the running phase may have changed the graph since the last look at it. */
    private boolean hasUnseenChanges;

    private int stagesWithinPhase;
    private int nodes;
    private boolean holdsSnippets;
    private boolean isInBackEnd;
    private boolean isInSuite;

    /** No more graphs are dumped, though a crash still is. */
    private boolean stopped;

    /** An observer that sees nothing before {@link #start}. {@link #finish} must follow. */
    public StageObserver(StructuredGraph graph, Detail detail) {
        this.graph = graph;
        this.detail = detail;
        tracker = new GraphTracker(graph, makers);
    }

    /** Dumps the {@code parsed} stage, and watches the phases of these suites, if there are any. */
    public void start(Suites suites) {
        if (graph.start().next() != null) {
            dump(Stage.PARSED);
        }
        path = suites == null ? null : new PhasePath(suites);
        CURRENT.set(this);
    }

    /** Watches the phases that a test applies, until it turns to another graph. */
    Supplier<Compilation> startApplied() {
        path = new PhasePath(null);
        CURRENT.set(this);
        // The graph itself need not outlive its test.
        List<Stage> growing = stages;
        return () -> new Compilation(growing, false);
    }

    /** Whether this thread's observer watches a run of the compiler. */
    public static boolean isCompiling() {
        StageObserver observer = CURRENT.get();
        return observer != null && (observer.path == null || !observer.path.isApplied());
    }

    /** Notes that a test has control of the graph again, and says whether it is watched. */
    static boolean startOver(StructuredGraph graph) {
        StageObserver observer = watching(graph);
        if (observer != null) {
            observer.markUnfinished();
            observer.stagesWithinPhase = 0;
            observer.path.clear();
        }
        return observer != null;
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
        if (observer != null && observer.path.unwindTo(phase)) {
            observer.leave();
        }
    }

    /** Called as a snippet is about to replace a node of any graph. */
    public static void beforeSnippet(Object template, Object replaced) {
        StageObserver observer = CURRENT.get();
        // Another graph counts too, as it may be inlined; a stub's or a snippet's never is as such.
        if (observer != null && !((StructuredGraph) ((Node) replaced).graph()).isSubstitution()) {
            observer.holdsSnippets = true;
        }
    }

    /** Called as any node is constructed or cloned. */
    public static void onNewNode(Object node, Object unused) {
        StageObserver observer = CURRENT.get();
        if (observer != null && observer.path != null && observer.path.depth() >= OUTERMOST) {
            observer.makers.note((Node) node);
            if (observer.rewrite != null) {
                observer.rewrite.noteMade((Node) node);
            }
        }
    }

    /** Called as a canonicalizer turns to a node of any graph. */
    public static void beforeRewrite(Object phase, Object node) {
        StageObserver observer = watching(((Node) node).graph());
        if (observer != null && ((Node) node).isAlive()) {
            observer.beginRewrite((Node) node);
        }
    }

    /** Called as it is done with that node. */
    public static void afterRewrite(Object phase, Object node) {
        StageObserver observer = rewriting();
        if (observer != null && observer.rewrite.node == node) {
            observer.endRewrite();
        }
    }

    /** Called with what a node's {@code canonical} has given. */
    public static void onReplacement(Object node, Object canonical) {
        StageObserver observer = rewriting();
        if (observer != null && observer.rewrite.node == node) {
            observer.rewrite.noteReplacement((Node) canonical);
        }
    }

    /** Called as a method beside a {@code canonical} returns a truth value or a node. */
    public static void onReturn(Object value, SourceLine line) {
        StageObserver observer = rewriting();
        if (observer != null) {
            observer.rewrite.noteReturn(value, line);
        }
    }

    /** Ends the stages with one that says what the compiler threw. */
    public void fail(Throwable failure) {
        String name = isInBackEnd ? "Backend" : "Compiler";
        if (stages.isEmpty()) {
            name = Stage.PARSED;
        } else if (path != null && path.depth() >= OUTERMOST) {
            name = path.name();
        }
        markUnfinished();
        stages.add(Stage.failed(name, failure));
    }

    /** Stops watching. */
    public Compilation finish(boolean bound) {
        CURRENT.set(outer);
        if (stages.isEmpty()) {
            return Compilation.missing("the test leaves the parsing to the compiler");
        }
        return new Compilation(stages, bound, graph.getEntryBCI(), inlined.in(graph));
    }

    private static StageObserver watching(Object graph) {
        StageObserver observer = CURRENT.get();
        return observer != null && observer.graph == graph && observer.path != null
                ? observer
                : null;
    }

    private static StageObserver rewriting() {
        StageObserver observer = CURRENT.get();
        return observer != null && observer.rewrite != null ? observer : null;
    }

    private void beginRewrite(Node node) {
        if (hasUnseenChanges) {
            dumpWithinPhase();
            hasUnseenChanges = false;
        }
        // What a test's own phase does is no step of Graal's.
        boolean isWanted = path.depth() >= OUTERMOST && !path.name().equals(Stage.EDITED);
        rewrite = isWanted && hasRoomWithinPhase() ? new Rewrite(node, tracker.id(node)) : null;
    }

    private void endRewrite() {
        Rewrite ended = rewrite;
        rewrite = null;
        if (tracker.size() <= MAX_NODES_TO_COMPARE_ALWAYS || ended.hasTouchedGraph()) {
            dump(null, ended);
        }
    }

    private void enter(Object phase) {
        hasUnseenChanges = true;
        if (path.depth() >= OUTERMOST) {
            // What has changed so far is the calling phase's own doing.
            dumpWithinPhase();
            if (isInSuite && path.depth() == OUTERMOST) {
                // Each member of a suite gets as many stages as a phase of the tier.
                stagesWithinPhase = Math.min(stagesWithinPhase, 1);
            }
        } else if (path.isApplied() && !stages.isEmpty()) {
            dump(Stage.EDITED);
        }
        path.enter(phase);
        if (path.depth() == OUTERMOST) {
            isInSuite = phase instanceof PhaseSuite;
        }
        if (phase.getClass().getSimpleName().equals("VectorConsumerPhase")) {
            tracker.noteChunking();
        }
        if (path.depth() > 0 && stages.isEmpty()) {
            dump(Stage.PARSED);
        }
    }

    private void leave() {
        hasUnseenChanges = true;
        if (path.depth() > OUTERMOST) {
            dumpWithinPhase();
        } else if (path.depth() == OUTERMOST) {
            if (detail.phases()) {
                dump(null);
            }
            stagesWithinPhase = 0;
        } else if (path.isInLowTier()) {
            isInBackEnd = true;
            if (detail.phases() && !stopped) {
                stages.add(new Stage.Changed(Stage.FINAL, Change.NONE, null, false));
            }
        }
        path.leave();
    }

    private void dumpWithinPhase() {
        if (detail.phases() && hasRoomWithinPhase()) {
            dump(null);
        }
    }

    private boolean hasRoomWithinPhase() {
        if (!detail.rewrites()) {
            return stagesWithinPhase < MAX_STAGES_WITHIN_PHASE
                    && nodes < MAX_NODES_FOR_INNER_STAGES;
        }
        if (nodes >= MAX_NODES_FOR_REWRITES) {
            String warning = "warning: %s has too many rewrites; its later phases are not split";
            String method = graph.method() == null ? graph.name : graph.method().format("%H.%n");
            Problems.warnOnce("rewrites of " + method, warning.formatted(method));
        }
        return nodes < MAX_NODES_FOR_REWRITES;
    }

    private void dump(String name) {
        dump(name, null);
    }

    /** Adds a stage if the graph has changed. Without a name, it is the running phase's. */
    private void dump(String name, Rewrite cause) {
        if (stopped) {
            return;
        }
        if (holdsSnippets && !detail.snippets()) {
            markUnfinished();
            stop(Stage.FINAL, HOLDS_SNIPPETS);
            return;
        }
        try {
            Change change = tracker.advance();
            if (!change.isEmpty()) {
                markUnfinished();
                stages.add(stage(name == null ? path.name() : name, change, cause));
                stagesWithinPhase += name == null ? 1 : 0;
                nodes += tracker.size();
                inlined.lookAt(graph);
            }
        } catch (Throwable failure) {
            stop(name == null ? path.name() : name, Problems.describe(failure));
        }
    }

    private Stage stage(String phase, Change change, Rewrite cause) {
        if (cause == null) {
            return new Stage.Changed(phase, change, null, false);
        }
        Json json = new Json();
        cause.write(makers, json);
        String name = phase + "/" + cause.node.getClass().getSimpleName();
        return new Stage.Changed(name, change, json.finish(), false);
    }

    /** Notes that the latest stage is not the last word of its phase, if that is still running. */
    private void markUnfinished() {
        if (stagesWithinPhase > 0 && stages.getLast() instanceof Stage.Changed latest) {
            stages.set(stages.size() - 1, latest.asUnfinished());
        }
    }

    private void stop(String name, String reason) {
        stopped = true;
        stages.add(new Stage.Missing(name, reason));
    }
}
