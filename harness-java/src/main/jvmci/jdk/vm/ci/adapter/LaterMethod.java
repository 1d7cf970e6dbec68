package jdk.vm.ci.adapter;

import jdk.vm.ci.hotspot.RawAnnotations;
import jdk.vm.ci.meta.ResolvedJavaMethod;
import jdk.vm.ci.meta.annotation.Annotated;
import jdk.vm.ci.meta.annotation.AnnotationsInfo;

/** What a Labs JDK adds to {@link ResolvedJavaMethod}. */
public interface LaterMethod extends Annotated {
    /** The annotations of all parameters, or null. */
    default AnnotationsInfo getParameterAnnotationInfo() {
        return RawAnnotations.ofParameters((ResolvedJavaMethod) this);
    }

    /** The default of an annotation's element, or null. */
    default AnnotationsInfo getAnnotationDefaultInfo() {
        return RawAnnotations.defaultOf((ResolvedJavaMethod) this);
    }
}
