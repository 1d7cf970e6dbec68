package graalreplay.agent.hook;

import graalreplay.agent.graph.StageObserver;
import graalreplay.agent.wire.Problems;
import java.lang.classfile.MethodModel;
import java.lang.instrument.ClassFileTransformer;
import java.security.ProtectionDomain;
import java.util.Map;
import java.util.function.BiConsumer;
import jdk.graal.compiler.nodes.StructuredGraph;

/**
 * Makes {@code BasePhase.apply} and {@code SnippetTemplate.instantiate} report to the {@link
 * StageObserver}.
 */
public final class PhaseInstrumenter implements ClassFileTransformer {
    private static final String BEFORE = "before";
    private static final String AFTER = "after";
    private static final String SNIPPET = "snippet";

    private final GraalHooks hooks;

    /** {@code first} hears of each phase before the observer. */
    public PhaseInstrumenter(BiConsumer<Object, StructuredGraph> first)
            throws ReflectiveOperationException {
        hooks =
                new GraalHooks(
                        "PhaseHooks",
                        Map.of(
                                BEFORE, first.andThen(StageObserver::beforePhase),
                                AFTER, StageObserver::afterPhase,
                                SNIPPET, StageObserver::beforeSnippet));
    }

    @Override
    public byte[] transform(
            ClassLoader loader, String name, Class<?> old, ProtectionDomain domain, byte[] bytes) {
        try {
            return switch (name) {
                case "jdk/graal/compiler/phases/BasePhase" ->
                        Rewriting.withoutNewBranches(
                                bytes, m -> isApply(m) ? hooks.reporting(BEFORE, AFTER, 1) : null);
                case "jdk/graal/compiler/replacements/SnippetTemplate" ->
                        Rewriting.withoutNewBranches(
                                bytes,
                                m -> isInstantiate(m) ? hooks.reporting(SNIPPET, null, 2) : null);
                case null, default -> null;
            };
        } catch (RuntimeException e) {
            Problems.warnOnce(name, "cannot observe Graal's phases: " + Problems.describe(e));
            return null;
        }
    }

    /** The overload that all others call. */
    private static boolean isApply(MethodModel method) {
        return method.methodName().equalsString("apply")
                && method.methodTypeSymbol().parameterCount() == 3;
    }

    /** Each overload takes the replaced node second. */
    private static boolean isInstantiate(MethodModel method) {
        return method.methodName().equalsString("instantiate");
    }
}
