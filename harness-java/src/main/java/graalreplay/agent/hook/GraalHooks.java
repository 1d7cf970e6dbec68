package graalreplay.agent.hook;

import static java.lang.constant.ConstantDescs.CD_Object;
import static java.lang.constant.ConstantDescs.CD_void;

import java.lang.classfile.ClassFile;
import java.lang.classfile.CodeBuilder;
import java.lang.classfile.CodeElement;
import java.lang.classfile.CodeTransform;
import java.lang.classfile.instruction.ReturnInstruction;
import java.lang.constant.ClassDesc;
import java.lang.constant.MethodTypeDesc;
import java.lang.invoke.MethodHandles;
import java.util.Map;
import java.util.function.BiConsumer;
import jdk.graal.compiler.phases.OptimisticOptimizations;

/** The compiler cannot see the agent's classes, so a class in its own module holds the hooks. */
final class GraalHooks {
    private static final ClassDesc HOOK = Rewriting.describe(BiConsumer.class);

    private final ClassDesc holder;

    /** Defines a class of this simple name, with a static field for each hook. */
    GraalHooks(String name, Map<String, BiConsumer<Object, ?>> hooks)
            throws ReflectiveOperationException {
        holder = ClassDesc.of("jdk.graal.compiler.phases", name);
        int access = ClassFile.ACC_PUBLIC | ClassFile.ACC_STATIC;
        byte[] bytes =
                ClassFile.of()
                        .build(
                                holder,
                                b -> hooks.keySet().forEach(h -> b.withField(h, HOOK, access)));
        Class<?> defined =
                MethodHandles.privateLookupIn(OptimisticOptimizations.class, MethodHandles.lookup())
                        .defineClass(bytes);
        for (var hook : hooks.entrySet()) {
            defined.getField(hook.getKey()).set(null, hook.getValue());
        }
    }

    /** Pushes a hook. Its two arguments and {@link #call} must follow. */
    CodeBuilder load(String hook, CodeBuilder code) {
        return code.getstatic(holder, hook, HOOK);
    }

    static void call(CodeBuilder code) {
        code.invokeinterface(HOOK, "accept", MethodTypeDesc.of(CD_void, CD_Object, CD_Object));
    }

    /**
     * Passes local 0 and one other to a hook at the start, and to another, if any, at each return.
     */
    CodeTransform reporting(String first, String last, int local) {
        return new CodeTransform() {
            @Override
            public void atStart(CodeBuilder code) {
                call(load(first, code).aload(0).aload(local));
            }

            @Override
            public void accept(CodeBuilder code, CodeElement element) {
                if (last != null && element instanceof ReturnInstruction) {
                    call(load(last, code).aload(0).aload(local));
                }
                code.with(element);
            }
        };
    }
}
