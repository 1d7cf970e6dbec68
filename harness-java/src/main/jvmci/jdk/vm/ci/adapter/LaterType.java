package jdk.vm.ci.adapter;

import jdk.vm.ci.hotspot.HotSpotJVMCIRuntime;
import jdk.vm.ci.meta.ResolvedJavaType;
import jdk.vm.ci.meta.annotation.Annotated;

/** What a Labs JDK adds to {@link ResolvedJavaType}. */
public interface LaterType extends Annotated {
    /** As {@link Class#isAnnotation}. */
    default boolean isAnnotation() {
        return mirror().isAnnotation();
    }

    /** As {@link Class#isHidden}. */
    default boolean isHidden() {
        return mirror().isHidden();
    }

    private Class<?> mirror() {
        return HotSpotJVMCIRuntime.runtime().getMirror((ResolvedJavaType) this);
    }
}
