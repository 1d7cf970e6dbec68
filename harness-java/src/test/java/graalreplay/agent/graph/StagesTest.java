package graalreplay.agent.graph;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import fixtures.Library;
import graalreplay.agent.vm.Vm;
import graalreplay.agent.wire.Json;
import graalreplay.agent.wire.Names;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import jdk.graal.compiler.core.common.PermanentBailoutException;
import jdk.graal.compiler.core.common.type.IntegerStamp;
import jdk.graal.compiler.debug.DebugContext;
import jdk.graal.compiler.debug.GraalError;
import jdk.graal.compiler.nodes.ConstantNode;
import jdk.graal.compiler.nodes.ReturnNode;
import jdk.graal.compiler.nodes.StructuredGraph;
import jdk.graal.compiler.options.OptionValues;
import jdk.graal.compiler.phases.PhaseSuite;
import jdk.graal.compiler.phases.tiers.HighTierContext;
import jdk.graal.compiler.phases.tiers.Suites;
import jdk.vm.ci.meta.ResolvedJavaMethod;
import org.junit.jupiter.api.Test;

class StagesTest {
    private static final Detail ALL = new Detail(true, true, false);

    private final Compiler compiler = new Compiler(_ -> {});
    private final Receivers receivers = new Receivers();

    private static class Inner extends PhaseSuite<HighTierContext> {
        private final Consumer<StructuredGraph> work;

        Inner(Consumer<StructuredGraph> work) {
            this.work = work;
        }

        @Override
        protected void run(StructuredGraph graph, HighTierContext context) {
            work.accept(graph);
        }
    }

    private static final class Outer extends Inner {
        Outer(Consumer<StructuredGraph> work) {
            super(work);
        }
    }

    static class Shape {
        int corners() {
            return 0;
        }
    }

    static final class Square extends Shape {
        @Override
        int corners() {
            return 4;
        }
    }

    private static String text(Compilation compilation) {
        Json json = new Json();
        compilation.writeStages(json);
        return json.finish().render(new Names()).replace('"', '\'');
    }

    /** Each stage's name and the key after it. */
    private static List<String> outline(String stages) {
        return Pattern.compile("\\{'name':'([^']*)','(\\w+)")
                .matcher(stages)
                .results()
                .map(match -> match.group(1) + " " + match.group(2))
                .toList();
    }

    /** The stages of a phase that does this to a graph that returns 1. */
    private static String observe(Consumer<StructuredGraph> work) {
        OptionValues options = new OptionValues(OptionValues.newOptionMap());
        var graph = new StructuredGraph.Builder(options, DebugContext.disabled(options)).build();
        graph.start().setNext(graph.add(new ReturnNode(ConstantNode.forInt(1, graph))));
        Suites suites = new Suites(new PhaseSuite<>(), new PhaseSuite<>(), new PhaseSuite<>());
        suites.getHighTier().appendPhase(new Outer(work));
        StageObserver observer = new StageObserver(graph, ALL);
        observer.start(suites);
        try {
            suites.getHighTier().apply(graph, null);
            suites.getLowTier().apply(graph, null);
        } catch (RuntimeException | GraalError failure) {
            observer.fail(failure);
        }
        return text(observer.finish(false));
    }

    private static void returnInstead(int value, StructuredGraph graph) {
        var old = graph.getNodes(ReturnNode.TYPE).first().result();
        old.replaceAndDelete(ConstantNode.forInt(value, graph));
    }

    private HotCode hot(ResolvedJavaMethod method) {
        return compiler.compileHot(method, receivers, true, ALL);
    }

    @Test
    void aPhaseIsBlamedBeforeTheOneThatItCalls() {
        String stages =
                observe(
                        graph -> {
                            returnInstead(2, graph);
                            new Inner(_ -> returnInstead(3, graph)).apply(graph, null);
                            new Inner(_ -> {}).apply(graph, null);
                        });
        assertEquals(
                List.of("parsed nodes", "Outer unfinished", "Outer/Inner nodes", "final nodes"),
                outline(stages));
    }

    @Test
    void aChangeThatGraalDoesNotAnnounceIsAStageToo() {
        String stages =
                observe(
                        graph ->
                                graph.getNodes(ReturnNode.TYPE)
                                        .first()
                                        .result()
                                        .setStamp(IntegerStamp.create(32, 0, 9)));
        assertEquals(List.of("parsed nodes", "Outer nodes", "final nodes"), outline(stages));
    }

    @Test
    void renumberingIsNoChange() {
        String stages =
                observe(
                        graph -> {
                            new Inner(_ -> List.of(2, 3, 4).forEach(i -> returnInstead(i, graph)))
                                    .apply(graph, null);
                            assertTrue(graph.maybeCompress());
                        });
        assertEquals(List.of("parsed nodes", "Outer/Inner nodes", "final nodes"), outline(stages));
    }

    @Test
    void aThrowIsACrashButABailoutIsNot() {
        String crashed = observe(_ -> GraalError.guarantee(false, "broken"));
        assertEquals(List.of("parsed nodes", "Outer crashed"), outline(crashed));
        String bailedOut =
                observe(
                        _ -> {
                            throw new PermanentBailoutException("too hard");
                        });
        assertEquals(List.of("parsed nodes", "Outer missing"), outline(bailedOut));
    }

    @Test
    void hotCodeDeoptimizesWhereColdCodeThrows() {
        String hot = text(hot(Library.method(Library.class, "first")).compilation());
        String cold = text(compiler.compileCold(Library.method(Library.class, "first"), ALL));
        assertTrue(hot.contains("'MidTier/GuardLoweringPhase'") && !hot.contains("Unwind"), hot);
        assertTrue(cold.contains("BytecodeExceptionNode"), cold);
        assertEquals("final nodes", outline(hot).getLast());
        assertEquals("final nodes", outline(cold).getLast());
    }

    @Test
    void aReceiverThatWasMetIsInlined() {
        assertEquals(List.of(0, 4), List.of(corners(new Shape()), corners(new Square())));
        var method = Library.method(StagesTest.class, "corners");
        HotCode blind = hot(method);
        assertFalse(blind.hasStaleProfile());
        receivers.add(Library.method(Shape.class, "corners"), Vm.type(Square.class));
        assertTrue(blind.hasStaleProfile());
        assertFalse(text(blind.compilation()).contains("'InliningPhase"));
        assertTrue(text(hot(method).compilation()).contains("'InliningPhase"));
    }

    @Test
    void withoutSnippetsTheStagesEndBeforeTheFirstOne() {
        var method = Library.method(StagesTest.class, "allocate");
        String whole = text(compiler.compileCold(method, ALL));
        String cut = text(compiler.compileCold(method, new Detail(true, false, false)));
        assertTrue(whole.contains("'LowTier/LowTierLoweringPhase"), whole);
        assertTrue(cut.contains("'MidTier/") && !cut.contains("'LowTier/"), cut);
        assertEquals("final missing", outline(cut).getLast());
    }

    static int corners(Shape shape) {
        return shape.corners();
    }

    static Object allocate() {
        return new Object();
    }
}
