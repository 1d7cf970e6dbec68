package graalreplay.agent.hook;

import static java.lang.constant.ConstantDescs.CD_Object;
import static java.lang.constant.ConstantDescs.CD_void;

import graalreplay.agent.graph.StageObserver;
import graalreplay.agent.wire.Problems;
import java.lang.classfile.ClassFile;
import java.lang.classfile.CodeBuilder;
import java.lang.classfile.CodeElement;
import java.lang.classfile.CodeTransform;
import java.lang.classfile.MethodModel;
import java.lang.classfile.instruction.ReturnInstruction;
import java.lang.constant.ClassDesc;
import java.lang.constant.MethodTypeDesc;
import java.lang.instrument.ClassFileTransformer;
import java.lang.invoke.MethodHandles;
import java.security.ProtectionDomain;
import java.util.function.BiConsumer;
import jdk.graal.compiler.nodes.StructuredGraph;
import jdk.graal.compiler.phases.OptimisticOptimizations;

/**
 * Makes {@code BasePhase.apply} and {@code SnippetTemplate.instantiate} report to the {@link
 * StageObserver}.
 */
public final class PhaseInstrumenter implements ClassFileTransformer {
    /** The compiler cannot see the agent's classes, so this class in its module holds the hooks. */
    private static final ClassDesc HOLDER = ClassDesc.of("jdk.graal.compiler.phases.ReplayHooks");

    private static final ClassDesc HOOK = Rewriting.describe(BiConsumer.class);
    private static final String BEFORE = "before";
    private static final String AFTER = "after";
    private static final String SNIPPET = "snippet";

    /** Defines the holder of the hooks. {@code first} hears of each phase before the observer. */
    public PhaseInstrumenter(BiConsumer<Object, StructuredGraph> first)
            throws ReflectiveOperationException {
        int access = ClassFile.ACC_PUBLIC | ClassFile.ACC_STATIC;
        byte[] bytes =
                ClassFile.of()
                        .build(
                                HOLDER,
                                b ->
                                        b.withField(BEFORE, HOOK, access)
                                                .withField(AFTER, HOOK, access)
                                                .withField(SNIPPET, HOOK, access));
        Class<?> holder =
                MethodHandles.privateLookupIn(OptimisticOptimizations.class, MethodHandles.lookup())
                        .defineClass(bytes);
        holder.getField(BEFORE).set(null, first.andThen(StageObserver::beforePhase));
        holder.getField(AFTER).set(null, (BiConsumer<?, ?>) StageObserver::afterPhase);
        holder.getField(SNIPPET).set(null, (BiConsumer<?, ?>) StageObserver::beforeSnippet);
    }

    @Override
    public byte[] transform(
            ClassLoader loader, String name, Class<?> old, ProtectionDomain domain, byte[] bytes) {
        try {
            return switch (name) {
                case "jdk/graal/compiler/phases/BasePhase" ->
                        Rewriting.withoutNewBranches(
                                bytes, m -> isApply(m) ? new Reporting(BEFORE, AFTER, 1) : null);
                case "jdk/graal/compiler/replacements/SnippetTemplate" ->
                        Rewriting.withoutNewBranches(
                                bytes,
                                m -> isInstantiate(m) ? new Reporting(SNIPPET, null, 2) : null);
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

    /** Passes {@code this} and one local to a hook at the start, and to another at each return. */
    private record Reporting(String first, String last, int local) implements CodeTransform {
        @Override
        public void atStart(CodeBuilder code) {
            report(first, code);
        }

        @Override
        public void accept(CodeBuilder code, CodeElement element) {
            if (last != null && element instanceof ReturnInstruction) {
                report(last, code);
            }
            code.with(element);
        }

        private void report(String hook, CodeBuilder code) {
            code.getstatic(HOLDER, hook, HOOK).aload(0).aload(local);
            code.invokeinterface(HOOK, "accept", MethodTypeDesc.of(CD_void, CD_Object, CD_Object));
        }
    }
}
