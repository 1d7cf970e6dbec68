package graalreplay.agent.vm;

import java.lang.invoke.MethodType;
import jdk.vm.ci.hotspot.HotSpotVMConfigAccess;
import jdk.vm.ci.meta.ResolvedJavaMethod;

/**
 * How often the JVM's interpreter has seen a method start and go round its loops. Compiled code
 * counts in the method's profile instead.
 *
 * @param calls the starts
 * @param rounds the backward branches
 */
public record Counters(long calls, long rounds) {
    private static final HotSpotVMConfigAccess CONFIG =
            new HotSpotVMConfigAccess(Vm.JVMCI.getConfigStore());
    private static final int COUNTERS =
            CONFIG.getFieldOffset("Method::_method_counters", Integer.class);
    private static final int CALLS =
            CONFIG.getFieldOffset("MethodCounters::_invocation_counter", Integer.class);
    private static final int ROUNDS =
            CONFIG.getFieldOffset("MethodCounters::_backedge_counter", Integer.class);

    /** Reads them from the VM. */
    public static Counters of(ResolvedJavaMethod method) throws Throwable {
        var type = MethodType.methodType(long.class);
        long address =
                (long)
                        Vm.LOOKUP
                                .findVirtual(method.getClass(), "getMethodPointer", type)
                                .invoke(method);
        long counters = Vm.UNSAFE.getLong(address + COUNTERS);
        return counters == 0
                ? new Counters(0, 0)
                : new Counters(count(counters + CALLS), count(counters + ROUNDS));
    }

    /** The lowest bit says only that the count was once too large. */
    private static long count(long address) {
        return Vm.UNSAFE.getInt(address) >>> 1;
    }
}
