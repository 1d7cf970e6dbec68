package graalreplay.agent.graph;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import jdk.graal.compiler.bytecode.BytecodeStream;
import jdk.graal.compiler.bytecode.Bytecodes;
import jdk.graal.compiler.graph.NodeSourcePosition;
import jdk.graal.compiler.nodes.spi.ProfileProvider;
import jdk.vm.ci.meta.DefaultProfilingInfo;
import jdk.vm.ci.meta.DeoptimizationReason;
import jdk.vm.ci.meta.JavaMethodProfile;
import jdk.vm.ci.meta.JavaTypeProfile;
import jdk.vm.ci.meta.JavaTypeProfile.ProfiledType;
import jdk.vm.ci.meta.ProfilingInfo;
import jdk.vm.ci.meta.ResolvedJavaMethod;
import jdk.vm.ci.meta.ResolvedJavaType;
import jdk.vm.ci.meta.TriState;

/** The profiles that methods would plausibly have if they were hot, for one compilation. */
final class GuessedProfiles implements ProfileProvider {
    /** Knows nothing of any method. */
    static final ProfileProvider NONE = new GuessedProfiles(null);

    /** As many classes as the VM records at a call. */
    private static final int PROFILE_WIDTH = 8;

    private static final int EXECUTIONS = 10_000;

    private final Receivers receivers;
    private final Map<ResolvedJavaMethod, ProfilingInfo> profiles = new HashMap<>();

    /** For each method called virtually, how many classes of receiver the compiler was told. */
    private final Map<ResolvedJavaMethod, Integer> told = new HashMap<>();

    GuessedProfiles(Receivers receivers) {
        this.receivers = receivers;
    }

    /** Whether the compiler would now be told something else. */
    boolean areStale() {
        return told.entrySet().stream().anyMatch(call -> width(call.getKey()) != call.getValue());
    }

    @Override
    public ProfilingInfo getProfilingInfo(ResolvedJavaMethod method) {
        return receivers == null || method.getCode() == null
                ? DefaultProfilingInfo.get(TriState.UNKNOWN)
                : profiles.computeIfAbsent(method, Guess::new);
    }

    @Override
    public ProfilingInfo getProfilingInfo(
            ResolvedJavaMethod method, boolean includeNormal, boolean includeOsr) {
        return getProfilingInfo(method);
    }

    /** What Graal calls from 25.3 on. */
    public ProfilingInfo getProfilingInfo(NodeSourcePosition caller, ResolvedJavaMethod method) {
        return getProfilingInfo(method);
    }

    /** What Graal calls from 25.3 on. */
    public ProfilingInfo getProfilingInfo(
            NodeSourcePosition caller, ResolvedJavaMethod method, boolean normal, boolean osr) {
        return getProfilingInfo(method);
    }

    private int width(ResolvedJavaMethod callee) {
        return Math.min(receivers.of(callee).size(), PROFILE_WIDTH + 1);
    }

    private JavaTypeProfile typeProfile(ResolvedJavaMethod callee) {
        int width = width(callee);
        told.put(callee, width);
        if (width == 0) {
            return null;
        }
        List<ResolvedJavaType> types = receivers.of(callee);
        double share = 1.0 / width;
        ProfiledType[] recorded = new ProfiledType[Math.min(width, PROFILE_WIDTH)];
        Arrays.setAll(recorded, i -> new ProfiledType(types.get(i), share));
        return new JavaTypeProfile(TriState.FALSE, width > PROFILE_WIDTH ? share : 0, recorded);
    }

    private final class Guess implements ProfilingInfo {
        private final ResolvedJavaMethod method;
        private final BranchOdds odds;

        Guess(ResolvedJavaMethod method) {
            this.method = method;
            odds = new BranchOdds(method.getCode());
        }

        @Override
        public double getBranchTakenProbability(int bci) {
            return odds.ofJumping(bci);
        }

        @Override
        public double[] getSwitchProbabilities(int bci) {
            return odds.ofSuccessors(bci);
        }

        @Override
        public JavaTypeProfile getTypeProfile(int bci) {
            BytecodeStream code = new BytecodeStream(method.getCode());
            code.setBCI(bci);
            int opcode = code.currentBC();
            boolean isVirtual =
                    opcode == Bytecodes.INVOKEVIRTUAL || opcode == Bytecodes.INVOKEINTERFACE;
            return isVirtual
                            && method.getConstantPool().lookupMethod(code.readCPI(), opcode)
                                    instanceof ResolvedJavaMethod callee
                    ? typeProfile(callee)
                    : null;
        }

        /** A call in a {@code try} keeps its exception edge; all else deoptimizes to throw. */
        @Override
        public TriState getExceptionSeen(int bci) {
            boolean isCovered =
                    Arrays.stream(method.getExceptionHandlers())
                            .anyMatch(
                                    range -> range.getStartBCI() <= bci && bci < range.getEndBCI());
            return isCovered ? TriState.UNKNOWN : TriState.FALSE;
        }

        @Override
        public TriState getNullSeen(int bci) {
            return TriState.UNKNOWN;
        }

        @Override
        public JavaMethodProfile getMethodProfile(int bci) {
            return null;
        }

        @Override
        public int getCodeSize() {
            return method.getCodeSize();
        }

        @Override
        public int getExecutionCount(int bci) {
            return EXECUTIONS;
        }

        @Override
        public int getDeoptimizationCount(DeoptimizationReason reason) {
            return 0;
        }

        @Override
        public boolean setCompilerIRSize(Class<?> irType, int size) {
            return false;
        }

        @Override
        public int getCompilerIRSize(Class<?> irType) {
            return -1;
        }

        @Override
        public boolean isMature() {
            return true;
        }

        @Override
        public void setMature() {}
    }
}
