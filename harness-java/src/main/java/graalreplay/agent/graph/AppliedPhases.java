package graalreplay.agent.graph;

import java.util.function.BiConsumer;
import java.util.function.Supplier;
import jdk.graal.compiler.nodes.StructuredGraph;
import jdk.graal.compiler.phases.BasePhase;
import jdk.vm.ci.meta.ResolvedJavaMethod;

/** Has each graph watched to which a test applies phases itself, outside any compilation. */
public final class AppliedPhases {
    /** Hears of a method's graph. The stages grow for as long as the test works on it. */
    public interface Listener extends BiConsumer<ResolvedJavaMethod, Supplier<Compilation>> {}

    private static final StackWalker STACK =
            StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE);

    private final Detail detail;
    private final Listener listener;

    /** Nothing is watched unless the detail asks for phases. */
    public AppliedPhases(Detail detail, Listener listener) {
        this.detail = detail;
        this.listener = listener;
    }

    /** Called as any phase starts on any graph, before the {@link StageObserver} is. */
    public void beforePhase(StructuredGraph graph) {
        boolean isWanted =
                detail.phases()
                        && !StageObserver.isCompiling()
                        && graph.method() != null
                        && !graph.isSubstitution()
                        && graph.start().next() != null
                        && isCalledByTest();
        if (isWanted && !StageObserver.startOver(graph)) {
            listener.accept(graph.method(), new StageObserver(graph, detail).startApplied());
        }
    }

    private static boolean isCalledByTest() {
        return STACK.walk(
                frames ->
                        frames.map(StackWalker.StackFrame::getDeclaringClass)
                                .dropWhile(type -> type != BasePhase.class)
                                .filter(type -> type != BasePhase.class)
                                .findFirst()
                                .filter(type -> type.getModule() != BasePhase.class.getModule())
                                .isPresent());
    }
}
