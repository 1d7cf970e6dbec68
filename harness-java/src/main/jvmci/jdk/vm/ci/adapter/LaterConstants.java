package jdk.vm.ci.adapter;

import jdk.vm.ci.hotspot.HotSpotObjectConstant;
import jdk.vm.ci.meta.ConstantReflectionProvider;
import jdk.vm.ci.meta.JavaConstant;

/** What a Labs JDK adds to {@link ConstantReflectionProvider}. */
public interface LaterConstants {
    /** As {@link System#identityHashCode}. */
    default int identityHashCode(JavaConstant object) {
        return object instanceof HotSpotObjectConstant held ? held.getIdentityHashCode() : 0;
    }
}
