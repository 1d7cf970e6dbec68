package jdk.vm.ci.meta.annotation;

import java.util.function.Function;
import jdk.vm.ci.hotspot.RawAnnotations;

/** A class, method or field, as Graal asks it for annotations. */
public interface Annotated {
    /** What the parser makes of the annotations, which are null if there are none. */
    @SuppressWarnings("unchecked")
    default <T> T getDeclaredAnnotationInfo(Function<AnnotationsInfo, T> parser) {
        AnnotationsInfo found = RawAnnotations.declaredOn(this);
        return parser == null ? (T) found : parser.apply(found);
    }

    /** No compilation asks for these. */
    default AnnotationsInfo getTypeAnnotationInfo() {
        throw new NoSuchMethodError("graal-replay's JDK adapter has no type annotations");
    }
}
