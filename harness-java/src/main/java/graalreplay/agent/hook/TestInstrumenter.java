package graalreplay.agent.hook;

import graalreplay.agent.wire.Problems;
import java.lang.classfile.CodeBuilder;
import java.lang.classfile.CodeElement;
import java.lang.classfile.CodeTransform;
import java.lang.classfile.MethodModel;
import java.lang.classfile.instruction.InvokeInstruction;
import java.lang.classfile.instruction.ReturnInstruction;
import java.lang.constant.MethodTypeDesc;
import java.lang.instrument.ClassFileTransformer;
import java.lang.invoke.MethodType;
import java.lang.reflect.Method;
import java.security.ProtectionDomain;
import java.util.Arrays;

/** Routes the calls that matter in {@code GraalCompilerTest} through the {@link TestHooks}. */
public final class TestInstrumenter implements ClassFileTransformer {
    private static final String TEST_BASE = "jdk/graal/compiler/core/test/GraalCompilerTest";
    private static final String GRAAL_PACKAGES = "jdk/graal/compiler/";

    private final Runnable opener;
    private volatile boolean opened;

    /** {@code opener} runs before the first of GraalVM's tests is loaded. */
    public TestInstrumenter(Runnable opener) {
        this.opener = opener;
    }

    @Override
    public byte[] transform(
            Module module,
            ClassLoader loader,
            String name,
            Class<?> old,
            ProtectionDomain domain,
            byte[] bytes) {
        if (module.isNamed() || name == null || !name.startsWith(GRAAL_PACKAGES)) {
            return null;
        }
        try {
            if (!opened) {
                opener.run();
                opened = true;
            }
            boolean wanted = name.equals(TEST_BASE);
            return wanted ? Rewriting.withoutNewBranches(bytes, TestInstrumenter::edit) : null;
        } catch (RuntimeException e) {
            Problems.warnOnce(name, "cannot instrument " + name + ": " + Problems.describe(e));
            return null;
        }
    }

    private static CodeTransform edit(MethodModel method) {
        int parameters = method.methodTypeSymbol().parameterCount();
        return switch (method.methodName().stringValue() + "/" + parameters) {
            case "executeExpected/3" -> redirect("referenceInvoke");
            case "invoke/3" -> redirect("invoke");
            case "compile/5" -> redirect("compile");
            // The hook also gets the method, the receiver and the arguments as the test gave them.
            case "executeActual/4" -> redirect("executeVarargs", 2, 3, 4);
            case "getCode/5" ->
                    (code, element) -> {
                        if (element instanceof ReturnInstruction) {
                            callHook("installed", code.dup());
                        }
                        code.with(element);
                    };
            case "bindArguments/2" ->
                    new CodeTransform() {
                        @Override
                        public void atStart(CodeBuilder code) {
                            callHook("binding", code.aload(1).aload(2));
                        }

                        @Override
                        public void accept(CodeBuilder code, CodeElement element) {
                            code.with(element);
                        }
                    };
            default -> null;
        };
    }

    /** Replaces calls of this name by the hook of the same name, which also gets these locals. */
    private static CodeTransform redirect(String name, int... locals) {
        return (code, element) -> {
            if (element instanceof InvokeInstruction call && call.name().equalsString(name)) {
                Arrays.stream(locals).forEach(code::aload);
                callHook(name, code);
            } else {
                code.with(element);
            }
        };
    }

    private static void callHook(String name, CodeBuilder code) {
        Method hook =
                Arrays.stream(TestHooks.class.getMethods())
                        .filter(method -> method.getName().equals(name))
                        .findFirst()
                        .orElseThrow();
        MethodTypeDesc type =
                MethodType.methodType(hook.getReturnType(), hook.getParameterTypes())
                        .describeConstable()
                        .orElseThrow();
        code.invokestatic(Rewriting.describe(TestHooks.class), name, type);
    }
}
