package graalreplay.agent.vm;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import jdk.internal.misc.VM;
import jdk.vm.ci.hotspot.HotSpotVMConfigAccess;

/**
 * The flags of HotSpot that change the graphs or what they mean: those that Graal's {@code
 * GraalHotSpotVMConfig} reads, and those that the JDK's own code follows. Each is modelled and
 * named in the dump, or refused. The rest of Graal's flags only steer printing and compiler
 * threads.
 */
public final class JvmFlags {
    /**
     * A flag of which the interpreter models only some values.
     *
     * @param needs what the interpreter counts on
     * @param modelled those values, the usual one first
     */
    private record Limited(String name, String needs, List<Object> modelled) {
        Limited(String name, String needs, Object... modelled) {
            this(name, needs, List.of(modelled));
        }

        Object usual() {
            return modelled.getFirst();
        }

        Object value() {
            return valueOf(name, usual());
        }
    }

    private static final List<Limited> LIMITED =
            List.of(
                    new Limited(
                            "UseShenandoahGC", "barriers that are no nodes of their own", false),
                    new Limited("UseCompressedClassPointers", "a header of at most 12 bytes", true),
                    new Limited("UseCompressedOops", "either size of reference", true, false),
                    new Limited("UseCompactObjectHeaders", "either header", false, true),
                    new Limited(
                            "ObjectAlignmentInBytes", "a power of two", 8, 16, 32, 64, 128, 256),
                    new Limited("CompactStrings", "Latin-1 strings of one byte a letter", true),
                    new Limited("LockingMode", "locks that keep no mark word on the stack", 2, 0),
                    new Limited("VerifyOops", "code that does not verify references", false),
                    new Limited("OmitStackTraceInFastThrow", "exceptions with messages", false),
                    new Limited("StackTraceInThrowable", "exceptions with messages", true));

    /** G1 is the usual collector, and the JVM may choose another by itself. */
    private static final List<String> OTHER_COLLECTORS =
            List.of("UseSerialGC", "UseParallelGC", "UseZGC", "UseEpsilonGC");

    /** Any value is modelled. Many defaults follow the processor, so only a choice is named. */
    private static final List<String> FREE =
            List.of(
                    """
                    AllocateInstancePrefetchLines AllocatePrefetchDistance AllocatePrefetchInstr
                    AllocatePrefetchLines AllocatePrefetchStepSize AllocatePrefetchStyle
                    AlwaysSafeConstructors AutoBoxCacheMax AVX3Threshold AvoidUnalignedAccesses
                    CodeEntryAlignment ContendedPaddingWidth DiagnoseSyncOnValueBasedClasses
                    DoJVMTIVirtualThreadTransitions DontCompileHugeMethods EnableContended
                    FoldStableValues GCCardSizeInBytes hashCode Inline JVMCICounterSize MaxVectorSize
                    OnSpinWaitInst OnSpinWaitInstCount PreserveFramePointer ReduceInitialCardMarks
                    RestrictContended ShowCodeDetailsInExceptionMessages SoftwarePrefetchHintDistance
                    StackShadowPages UseAVX UseBlockZeroing UseCharacterCompareIntrinsics
                    UseCondCardMark UseCountLeadingZerosInstruction UseCountTrailingZerosInstruction
                    UseFMA UseInterpreter UseLSE UseObjectMonitorTable UsePopCountInstruction
                    UseSecondarySupersCache UseSecondarySupersTable UseSSE UseStringDeduplication
                    UseTLAB UseVectorizedMismatchIntrinsic VerifyAfterGC VerifyBeforeGC ZeroTLAB"""
                            .split("\\s"));

    private JvmFlags() {}

    /** A line for each flag that keeps this JVM from being captured. */
    public static List<String> obstacles(boolean runsMachineCode) {
        List<String> obstacles = new ArrayList<>();
        for (Limited flag : LIMITED) {
            if (!flag.modelled.contains(flag.value())) {
                String advice = "; use " + spelled(flag.name, flag.usual());
                obstacles.add(
                        spelled(flag.name, flag.value()) + ": it needs " + flag.needs + advice);
            }
        }
        if (runsMachineCode && choiceOf("AllocateHeapAt").isPresent()) {
            obstacles.add(
                    "-XX:AllocateHeapAt: the copy that runs machine code would share that heap");
        }
        if (runsMachineCode && valueOf("UseZGC", false).equals(true)) {
            obstacles.add(
                    "-XX:+UseZGC: the copy that runs machine code would share its heap; leave out --machine-code");
        }
        if (!ObjectLayout.packsArrays()) {
            obstacles.add("this JVM pads the headers of arrays, which JDK 25 does not");
        }
        return obstacles;
    }

    /** What a dump's producer says of the layout of objects. */
    public static Map<String, String> layout() {
        return ObjectLayout.unusual();
    }

    /** The flags that make this JVM's graphs differ from a plain one's. */
    public static String unusual() {
        List<String> flags = new ArrayList<>();
        for (String collector : OTHER_COLLECTORS) {
            if (valueOf(collector, false).equals(true)) {
                flags.add(spelled(collector, true));
            }
        }
        for (Limited flag : LIMITED) {
            if (!flag.value().equals(flag.usual())) {
                flags.add(spelled(flag.name, flag.value()));
            }
        }
        FREE.forEach(name -> choiceOf(name).ifPresent(flags::add));
        return String.join(" ", flags);
    }

    /** The garbage collector, by the name in its flag. */
    public static String collector() {
        String flag =
                OTHER_COLLECTORS.stream()
                        .filter(collector -> valueOf(collector, false).equals(true))
                        .findAny()
                        .orElse("UseG1GC");
        return flag.substring("Use".length(), flag.length() - "GC".length());
    }

    /** The last argument that sets the flag, be it in an {@code @} file or in the environment. */
    private static Optional<String> choiceOf(String name) {
        return Arrays.stream(VM.getRuntimeArguments())
                .filter(
                        argument ->
                                argument.startsWith("-XX:" + name + "=")
                                        || argument.equals("-XX:+" + name)
                                        || argument.equals("-XX:-" + name))
                .reduce((_, later) -> later);
    }

    /** A flag that this build of HotSpot lacks has the usual value, a boolean or an integer. */
    private static Object valueOf(String name, Object usual) {
        var flags = new HotSpotVMConfigAccess(Vm.JVMCI.getConfigStore());
        if (usual instanceof Boolean isOn) {
            return flags.getFlag(name, Boolean.class, isOn);
        }
        return flags.getFlag(name, Integer.class, (Integer) usual);
    }

    private static String spelled(String name, Object value) {
        if (value instanceof Boolean isOn) {
            return (isOn ? "-XX:+" : "-XX:-") + name;
        }
        return "-XX:" + name + "=" + value;
    }
}
