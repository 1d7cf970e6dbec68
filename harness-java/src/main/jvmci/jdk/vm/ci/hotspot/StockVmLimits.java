package jdk.vm.ci.hotspot;

import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import jdk.vm.ci.code.BailoutException;
import jdk.vm.ci.code.BytecodeFrame;
import jdk.vm.ci.code.BytecodePosition;
import jdk.vm.ci.code.CompiledCode;
import jdk.vm.ci.code.site.Call;
import jdk.vm.ci.code.site.Site;
import jdk.vm.ci.meta.JavaMethod;

/**
 * Keeps out the code that only a Labs JDK runs rightly.
 *
 * <p>A stock VM links a call by the bytecode that its debug info names. A Labs JDK can bind it to
 * Graal's target instead, and Graal counts on that where the two differ. The stock VM would
 * silently call another method with those arguments.
 */
public final class StockVmLimits {
    private static final String ABSENT_STUB = "test_deoptimize_caller_of_caller";
    private static final int INVOKEVIRTUAL = 0xb6;
    private static final int INVOKESTATIC = 0xb8;
    private static final int INVOKEDYNAMIC = 0xba;

    private static volatile Map<String, String> marked;

    private StockVmLimits() {}

    /**
     * Graal's check of the JDK lets an internal build pass. Its own switch is a variable of the
     * environment, which no flag can set.
     */
    public static Map<String, String> withMarkedVersion(Map<String, String> saved) {
        if (marked == null) {
            Map<String, String> copy = new HashMap<>(saved);
            copy.put(
                    "java.vm.version",
                    String.valueOf(saved.get("java.vm.version")).concat("-internal-adapted"));
            marked = Collections.unmodifiableMap(copy);
        }
        return marked;
    }

    /** Graal does not start without this stub's address. No code that calls it is installed. */
    static void addAbsentStub(HotSpotVMConfigStore store) {
        store.vmAddresses.putIfAbsent(
                "JVMCIRuntime::" + ABSENT_STUB, store.vmAddresses.get("JVMCIRuntime::vm_error"));
    }

    /** Bails out of the compilation, so that the method stays with the VM's other tiers. */
    public static void refuseUnlessRunnable(CompiledCode compiled) {
        var code = (HotSpotCompiledCode) compiled;
        if (!(code instanceof HotSpotCompiledNmethod) && code.getName().contains(ABSENT_STUB)) {
            throw refusal("has no stub " + ABSENT_STUB);
        }
        for (Site site : code.sites) {
            if (site instanceof Call call && needsBinding(call)) {
                throw refusal("cannot bind a call to a target that its bytecode does not name");
            }
        }
    }

    private static boolean needsBinding(Call call) {
        if (!(call.target instanceof JavaMethod target) || call.debugInfo == null) {
            return false;
        }
        BytecodePosition at = call.debugInfo.getBytecodePosition();
        byte[] bytecodes = at.getMethod().getCode();
        int bci = at.getBCI();
        boolean runsAgain = at instanceof BytecodeFrame frame && !frame.duringCall;
        if (bytecodes == null || bci < 0 || runsAgain) {
            return true;
        }
        int opcode = Byte.toUnsignedInt(bytecodes[bci]);
        if (opcode < INVOKEVIRTUAL || opcode > INVOKESTATIC) {
            return opcode < INVOKEVIRTUAL || opcode > INVOKEDYNAMIC;
        }
        int index =
                Byte.toUnsignedInt(bytecodes[bci + 1]) << 8
                        | Byte.toUnsignedInt(bytecodes[bci + 2]);
        return isLinker(at.getMethod().getConstantPool().lookupMethod(index, opcode))
                && !isLinker(target);
    }

    private static boolean isLinker(JavaMethod method) {
        return method.getDeclaringClass().getName().equals("Ljava/lang/invoke/MethodHandle;")
                && (method.getName().equals("invokeBasic")
                        || method.getName().startsWith("linkTo"));
    }

    private static BailoutException refusal(String limit) {
        return new BailoutException(true, "refused by --adapt-jdk: a stock JDK %s", limit);
    }
}
