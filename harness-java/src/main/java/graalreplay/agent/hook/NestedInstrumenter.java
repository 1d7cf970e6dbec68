package graalreplay.agent.hook;

import graalreplay.agent.vm.Vm;
import graalreplay.agent.wire.Problems;
import java.lang.classfile.ClassFile;
import java.lang.classfile.ClassModel;
import java.lang.classfile.CodeTransform;
import java.lang.classfile.MethodModel;
import java.lang.classfile.MethodTransform;
import java.lang.classfile.attribute.CodeAttribute;
import java.lang.classfile.instruction.InvokeInstruction;
import java.lang.instrument.ClassFileTransformer;
import java.lang.instrument.Instrumentation;
import java.lang.instrument.UnmodifiableClassException;
import java.lang.reflect.Method;
import java.security.ProtectionDomain;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import jdk.graal.compiler.bytecode.BytecodeStream;
import jdk.graal.compiler.bytecode.Bytecodes;
import jdk.vm.ci.meta.JavaMethod;
import jdk.vm.ci.meta.ResolvedJavaMethod;

/**
 * Gives a recorded class hooks at its own calls, once a call of it has turned out not to be
 * replayable. Until then a recorded class runs, and is compiled, exactly as it was written.
 */
public final class NestedInstrumenter implements ClassFileTransformer {
    private final Instrumentation instrumentation;
    private final DriverInstrumenter drivers;
    private final RecordedClasses recorded;
    private final Set<Class<?>> opened = ConcurrentHashMap.newKeySet();

    /** It must be added so that it can retransform. */
    public NestedInstrumenter(
            Instrumentation instrumentation, DriverInstrumenter drivers, RecordedClasses recorded) {
        this.instrumentation = instrumentation;
        this.drivers = drivers;
        this.recorded = recorded;
    }

    /** Whether hooks in the method's class could show a call that the method makes. */
    boolean canOpen(ResolvedJavaMethod method) {
        Class<?> owner = Vm.mirror(method.getDeclaringClass());
        return !opened.contains(owner)
                && instrumentation.isModifiableClass(owner)
                && drivers.lacksHooks(owner)
                && mayCallRecorded(method);
    }

    void open(ResolvedJavaMethod method) {
        Class<?> owner = Vm.mirror(method.getDeclaringClass());
        try {
            if (opened.add(owner)) {
                instrumentation.retransformClasses(owner);
            }
        } catch (UnmodifiableClassException | RuntimeException | LinkageError e) {
            warn(owner, e);
        }
    }

    @Override
    public byte[] transform(
            ClassLoader loader, String name, Class<?> old, ProtectionDomain domain, byte[] bytes) {
        if (old == null || !opened.contains(old)) {
            return null;
        }
        try {
            Hierarchy hierarchy = Hierarchy.of(loader);
            ClassFile files = ClassFile.of(ClassFile.ClassHierarchyResolverOption.of(hierarchy));
            ClassModel model = files.parse(bytes);
            if (model.majorVersion() < ClassFile.JAVA_7_VERSION) {
                throw new IllegalArgumentException("its class file is older than Java 7");
            }
            return files.transformClass(
                    model,
                    (builder, element) -> {
                        if (element instanceof MethodModel method
                                && method.code().orElse(null) instanceof CodeAttribute code) {
                            Disguise.noteOriginalSize(
                                    old.getName() + "." + method.methodName() + method.methodType(),
                                    code.codeLength());
                            builder.transformMethod(
                                    method,
                                    MethodTransform.transformingCode(
                                            hooking(old, hierarchy, code.maxLocals())));
                        } else {
                            builder.with(element);
                        }
                    });
        } catch (RuntimeException e) {
            warn(old, e);
            return null;
        }
    }

    private CodeTransform hooking(Class<?> owner, Hierarchy hierarchy, int firstFree) {
        return (code, element) -> {
            if (element instanceof InvokeInstruction call && isWatched(call, hierarchy)) {
                int site =
                        CallSite.register(
                                new CallSite(
                                        owner.getName(),
                                        CallSite.Callee.of(call),
                                        hierarchy,
                                        recorded,
                                        true));
                new Bridge(Rewriting.describe(owner), owner.isInterface(), site, call)
                        .writeDynamicCallSite(code, firstFree);
            } else {
                code.with(element);
            }
        };
    }

    /**
     * A subclass of one of the JDK's classes is seldom called through it, and each hook slows the
     * program.
     */
    private boolean isWatched(InvokeInstruction call, Hierarchy hierarchy) {
        CallSite.Callee callee = CallSite.Callee.of(call);
        boolean isOfJdk = callee.owner().startsWith("java.") && !call.isInterface();
        return callee.isReflective() || !isOfJdk && callee.isWatched(recorded, hierarchy);
    }

    /** Also by way of a lambda. It goes by names, and so loads no class. */
    private boolean mayCallRecorded(ResolvedJavaMethod method) {
        if (method.getCode() == null) {
            return false;
        }
        for (var code = new BytecodeStream(method.getCode());
                code.currentBC() != Bytecodes.END;
                code.next()) {
            int opcode = code.currentBC();
            if (Bytecodes.isInvoke(opcode) && opcode != Bytecodes.INVOKEDYNAMIC) {
                JavaMethod callee = method.getConstantPool().lookupMethod(code.readCPI(), opcode);
                String owner = callee.getDeclaringClass().toClassName();
                if (owner.equals(Method.class.getName())
                        || !callee.getName().equals("<init>")
                                && (recorded.contains(owner)
                                        || opcode == Bytecodes.INVOKEINTERFACE
                                        || opcode == Bytecodes.INVOKEVIRTUAL
                                                && !owner.startsWith("java."))) {
                    return true;
                }
            }
        }
        return Vm.methodsWithCode(method.getDeclaringClass()).stream()
                .anyMatch(other -> other.getName().startsWith("lambda$" + method.getName() + "$"));
    }

    private static void warn(Class<?> owner, Throwable cause) {
        Problems.warnOnce(
                "nested " + owner.getName(),
                "the calls within "
                        + owner.getName()
                        + " are not recorded: "
                        + Problems.describe(cause));
    }
}
