package graalreplay.agent.vm;

import jdk.graal.compiler.bytecode.Bytecodes;
import jdk.vm.ci.meta.ResolvedJavaMethod;

/**
 * What the agent may set off in the program as it looks at a method. Around a recorded call it does
 * early what the call is about to do anyway. Beside the real JIT there is no such call, so it runs
 * no initializer, no bootstrap method and no class loader of the program's.
 */
public final class Restraint {
    private static volatile boolean onlyWatches;

    private Restraint() {}

    /** From now on, the agent runs none of the program's code. */
    public static void onlyWatch() {
        onlyWatches = true;
    }

    /** Whether a class may be initialized. */
    public static boolean mayInitialize() {
        return !onlyWatches;
    }

    /** Whether the classes that this method names may be loaded. */
    public static boolean mayLoadFor(ResolvedJavaMethod method) {
        return !onlyWatches || isJdks(Vm.mirror(method.getDeclaringClass()).getClassLoader());
    }

    /**
     * Whether the entry of the constant pool that a bytecode of the method names may be resolved.
     */
    public static boolean mayResolve(ResolvedJavaMethod method, int index, int opcode) {
        if (!onlyWatches) {
            return true;
        }
        return mayLoadFor(method)
                && switch (opcode) {
                    case Bytecodes.INVOKEDYNAMIC -> false;
                    case Bytecodes.LDC, Bytecodes.LDC_W, Bytecodes.LDC2_W ->
                            method.getConstantPool().lookupBootstrapMethodInvocation(index, -1)
                                    == null;
                    default -> true;
                };
    }

    /** Whether loading a class with this loader runs only code of the JDK. */
    public static boolean isJdks(ClassLoader loader) {
        return loader == null || Vm.isPlatform(loader.getClass()) && isJdks(loader.getParent());
    }
}
