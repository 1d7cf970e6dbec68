package jdk.vm.ci.hotspot;

import java.lang.reflect.Executable;
import java.lang.reflect.Method;
import jdk.internal.access.SharedSecrets;
import jdk.internal.misc.Unsafe;
import jdk.vm.ci.meta.ResolvedJavaMethod;
import jdk.vm.ci.meta.annotation.AnnotationsInfo;

/** The bytes of annotations, which a stock VM gives only to reflection's objects. */
public final class RawAnnotations {
    private static final Unsafe UNSAFE = Unsafe.getUnsafe();

    private RawAnnotations() {}

    /** Those of a class, method or field itself, or null. */
    public static AnnotationsInfo declaredOn(Object element) {
        var runtime = HotSpotJVMCIRuntime.runtime();
        // Reflection loads the classes of a signature, so only an annotated member is reflected.
        return switch (element) {
            case HotSpotResolvedJavaMethodImpl method ->
                    method.getDeclaredAnnotations().length == 0
                            ? null
                            : in(runtime.getMirror(method), "annotations", method);
            case HotSpotResolvedJavaFieldImpl field ->
                    field.getDeclaredAnnotations().length == 0
                            ? null
                            : of(
                                    read(runtime.getMirror(field), "annotations"),
                                    field.getDeclaringClass());
            case HotSpotResolvedObjectTypeImpl type ->
                    of(
                            SharedSecrets.getJavaLangAccess()
                                    .getRawClassAnnotations(runtime.getMirror(type)),
                            type);
            case HotSpotResolvedPrimitiveType _ -> null;
            default -> throw new AbstractMethodError("no annotations of " + element.getClass());
        };
    }

    /** Those of a method's parameters, or null. */
    public static AnnotationsInfo ofParameters(ResolvedJavaMethod method) {
        return in(reflected(method), "parameterAnnotations", method);
    }

    /** The default value of an annotation's element, or null. */
    public static AnnotationsInfo defaultOf(ResolvedJavaMethod method) {
        return reflected(method) instanceof Method element
                ? in(element, "annotationDefault", method)
                : null;
    }

    private static Executable reflected(ResolvedJavaMethod method) {
        return method.isClassInitializer() ? null : HotSpotJVMCIRuntime.runtime().getMirror(method);
    }

    private static AnnotationsInfo in(Executable mirror, String field, ResolvedJavaMethod method) {
        var holder = (HotSpotResolvedObjectType) method.getDeclaringClass();
        return mirror == null ? null : of(read(mirror, field), holder);
    }

    private static byte[] read(Object mirror, String field) {
        return (byte[])
                UNSAFE.getReference(mirror, UNSAFE.objectFieldOffset(mirror.getClass(), field));
    }

    private static AnnotationsInfo of(byte[] bytes, HotSpotResolvedObjectType holder) {
        return bytes == null ? null : new AnnotationsInfo(bytes, holder.getConstantPool(), holder);
    }
}
