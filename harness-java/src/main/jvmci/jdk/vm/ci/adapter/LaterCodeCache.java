package jdk.vm.ci.adapter;

import jdk.vm.ci.code.CodeCacheProvider;
import jdk.vm.ci.code.CompiledCode;
import jdk.vm.ci.code.InstalledCode;
import jdk.vm.ci.hotspot.StockVmLimits;
import jdk.vm.ci.meta.ResolvedJavaMethod;
import jdk.vm.ci.meta.SpeculationLog;

/** What a Labs JDK adds to {@link CodeCacheProvider}. */
public interface LaterCodeCache {
    /** A stock VM profiles each deoptimization, which changes only what it compiles next. */
    default InstalledCode installCode(
            ResolvedJavaMethod method,
            CompiledCode code,
            InstalledCode handle,
            SpeculationLog log,
            boolean isDefault,
            boolean profilesDeoptimizations) {
        StockVmLimits.refuseUnlessRunnable(code);
        return ((CodeCacheProvider) this).installCode(method, code, handle, log, isDefault);
    }
}
