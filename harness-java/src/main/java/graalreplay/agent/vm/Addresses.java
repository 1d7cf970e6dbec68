package graalreplay.agent.vm;

import jdk.vm.ci.hotspot.HotSpotVMConfigAccess;

/** Replaces the addresses that Graal compiles in, which differ from run to run, by fixed ones. */
public final class Addresses {
    /** Where a replay has flags of the VM that are all off. */
    private static final long FLAGS = (1L << 61) + 8192;

    /** Whether a JVMTI agent wants to hear of allocations. */
    private static final long NOTIFY_ALLOCATION =
            new HotSpotVMConfigAccess(Vm.JVMCI.getConfigStore())
                    .getFieldValue("CompilerToVM::Data::_should_notify_object_alloc", Long.class);

    private Addresses() {}

    /** The number to dump for a constant of 64 bits. */
    public static long fixed(long constant) {
        return constant == NOTIFY_ALLOCATION && constant != 0 ? FLAGS : constant;
    }
}
