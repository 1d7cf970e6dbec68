package graalreplay.agent.hook;

import graalreplay.agent.wire.Problems;
import java.lang.classfile.CodeBuilder;
import java.lang.classfile.CodeElement;
import java.lang.classfile.instruction.InvokeInstruction;
import java.lang.constant.MethodTypeDesc;
import java.lang.instrument.ClassFileTransformer;
import java.security.ProtectionDomain;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import jdk.graal.compiler.core.GraalCompiler;

/**
 * Has each compilation that the JVM or a test asks of {@code HotSpotGraalCompiler} run by the
 * agent.
 */
public final class JitInstrumenter implements ClassFileTransformer {
    private static final String OWNER = "jdk/graal/compiler/hotspot/HotSpotGraalCompiler";
    private static final String COMPILE = "compile";

    private final GraalHooks hooks;

    /** {@code compiler} must pass each request on to {@code GraalCompiler.compile}. */
    public JitInstrumenter(Consumer<GraalCompiler.Request<?>> compiler)
            throws ReflectiveOperationException {
        BiConsumer<Object, Object> hook =
                (request, _) -> compiler.accept((GraalCompiler.Request<?>) request);
        hooks = new GraalHooks("JitHooks", Map.of(COMPILE, hook));
    }

    @Override
    public byte[] transform(
            ClassLoader loader, String name, Class<?> old, ProtectionDomain domain, byte[] bytes) {
        if (!OWNER.equals(name)) {
            return null;
        }
        try {
            return Rewriting.withoutNewBranches(
                    bytes,
                    method ->
                            method.methodName().equalsString("compileHelper")
                                    ? this::redirect
                                    : null);
        } catch (RuntimeException e) {
            Problems.warnOnce(name, "cannot observe the JIT: " + Problems.describe(e));
            return null;
        }
    }

    private void redirect(CodeBuilder code, CodeElement element) {
        if (element instanceof InvokeInstruction call
                && call.name().equalsString(COMPILE)
                && call.owner().asInternalName().endsWith("/GraalCompiler")) {
            GraalHooks.call(hooks.load(COMPILE, code.dup()).swap().aconst_null());
            MethodTypeDesc type = call.typeSymbol();
            code.invokevirtual(
                    type.parameterType(0),
                    "compilationResult",
                    MethodTypeDesc.of(type.returnType()));
        } else {
            code.with(element);
        }
    }
}
