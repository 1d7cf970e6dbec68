package graalreplay.agent.vm;

import java.lang.invoke.MethodHandles;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import jdk.internal.misc.Unsafe;
import jdk.vm.ci.hotspot.HotSpotConstantReflectionProvider;
import jdk.vm.ci.hotspot.HotSpotJVMCIRuntime;
import jdk.vm.ci.meta.JavaKind;
import jdk.vm.ci.meta.JavaType;
import jdk.vm.ci.meta.MetaAccessProvider;
import jdk.vm.ci.meta.ResolvedJavaField;
import jdk.vm.ci.meta.ResolvedJavaMethod;
import jdk.vm.ci.meta.ResolvedJavaType;
import jdk.vm.ci.runtime.JVMCI;

/** Looks at the VM's classes and memory without running any of the user's code. */
public final class Vm {
    /** Reads fields whatever their access, and initializes classes. */
    public static final Unsafe UNSAFE = Unsafe.getUnsafe();

    /** JVMCI, which knows the members that reflection hides. */
    public static final HotSpotJVMCIRuntime JVMCI = HotSpotJVMCIRuntime.runtime();

    /** Turns classes and reflected members into JVMCI's. */
    public static final MetaAccessProvider META = JVMCI.getHostJVMCIBackend().getMetaAccess();

    /** Turns objects into JVMCI's constants. */
    public static final HotSpotConstantReflectionProvider CONSTANTS =
            (HotSpotConstantReflectionProvider) JVMCI.getHostJVMCIBackend().getConstantReflection();

    /** Reaches every method, without opening the JDK's packages to the user's code as well. */
    public static final MethodHandles.Lookup LOOKUP =
            (MethodHandles.Lookup) readStatic(field(MethodHandles.Lookup.class, "IMPL_LOOKUP"));

    private Vm() {}

    /** JVMCI's view of a class. */
    public static ResolvedJavaType type(Class<?> type) {
        return META.lookupJavaType(type);
    }

    /** The class behind a JVMCI type. */
    public static Class<?> mirror(ResolvedJavaType type) {
        return JVMCI.getMirror(type);
    }

    /** Whether the class belongs to the JDK or to Graal. */
    public static boolean isPlatform(Class<?> type) {
        ClassLoader loader = type.getClassLoader();
        return loader == null || loader == ClassLoader.getPlatformClassLoader();
    }

    /** The kinds of a method's arguments, the receiver first. */
    public static JavaKind[] argumentKinds(ResolvedJavaMethod method) {
        // JVMCI's own list leaves out a constructor's receiver.
        JavaType[] types =
                method.getSignature()
                        .toParameterTypes(method.isStatic() ? null : method.getDeclaringClass());
        JavaKind[] kinds = new JavaKind[types.length];
        for (int i = 0; i < kinds.length; i++) {
            kinds[i] = types[i].getJavaKind();
        }
        return kinds;
    }

    /** The type's own method, constructor or initializer, even one the VM made; or null. */
    public static ResolvedJavaMethod method(ResolvedJavaType type, String name, String descriptor) {
        for (ResolvedJavaMethod method : type.getAllMethods(true)) {
            if (method.getName().equals(name)
                    && method.getSignature().toMethodDescriptor().equals(descriptor)) {
                return method;
            }
        }
        return null;
    }

    /** The methods and constructors of a linked class that have bytecodes, by name and type. */
    public static List<ResolvedJavaMethod> methodsWithCode(ResolvedJavaType type) {
        return Stream.of(type.getDeclaredConstructors(false), type.getDeclaredMethods(false))
                .flatMap(Arrays::stream)
                .filter(method -> !method.isNative() && !method.isAbstract())
                .sorted(
                        Comparator.comparing(
                                method ->
                                        method.getName()
                                                + method.getSignature().toMethodDescriptor()))
                .toList();
    }

    /** The method that a virtual or interface call runs on such a receiver, or null. */
    public static ResolvedJavaMethod dispatch(Class<?> receiver, ResolvedJavaMethod method) {
        ResolvedJavaType type = type(receiver.isArray() ? Object.class : receiver);
        if (!method.getDeclaringClass().isAssignableFrom(type)) {
            return null;
        }
        if (method.canBeStaticallyBound()) {
            return method;
        }
        type.link();
        return type.resolveConcreteMethod(method, method.getDeclaringClass());
    }

    /** The static or instance field that the class itself declares. */
    public static ResolvedJavaField field(Class<?> owner, String name) {
        ResolvedJavaType type = type(owner);
        List<ResolvedJavaField> fields = new ArrayList<>(List.of(type.getStaticFields()));
        fields.addAll(List.of(type.getInstanceFields(false)));
        for (ResolvedJavaField field : fields) {
            if (field.getName().equals(name)) {
                return field;
            }
        }
        throw new IllegalArgumentException(owner.getName() + " has no field " + name);
    }

    /** Reads a static field without initializing its class. */
    public static Object readStatic(ResolvedJavaField field) {
        return read(mirror(field.getDeclaringClass()), field.getOffset(), field.getJavaKind());
    }

    /** Reads memory. A boolean that holds neither 0 nor 1 comes back as an Integer. */
    public static Object read(Object base, long offset, JavaKind kind) {
        return switch (kind) {
            case Boolean -> {
                int bits = Byte.toUnsignedInt(UNSAFE.getByte(base, offset));
                yield bits > 1 ? (Object) bits : (Object) (bits == 1);
            }
            case Byte -> UNSAFE.getByte(base, offset);
            case Short -> UNSAFE.getShort(base, offset);
            case Char -> UNSAFE.getChar(base, offset);
            case Int -> UNSAFE.getInt(base, offset);
            case Long -> UNSAFE.getLong(base, offset);
            case Float -> UNSAFE.getFloat(base, offset);
            case Double -> UNSAFE.getDouble(base, offset);
            default -> UNSAFE.getReference(base, offset);
        };
    }

    /** The bits of a primitive in memory. */
    public static long readBits(Object base, long offset, JavaKind kind) {
        return switch (kind) {
            case Boolean, Byte -> UNSAFE.getByte(base, offset);
            case Short, Char -> UNSAFE.getShort(base, offset);
            case Int, Float -> UNSAFE.getInt(base, offset);
            default -> UNSAFE.getLong(base, offset);
        };
    }

    /** Writes the reference, or else the bits of a primitive. */
    public static void write(Object base, long offset, JavaKind kind, long bits, Object reference) {
        switch (kind) {
            case Object -> UNSAFE.putReference(base, offset, reference);
            case Boolean, Byte -> UNSAFE.putByte(base, offset, (byte) bits);
            case Short, Char -> UNSAFE.putShort(base, offset, (short) bits);
            case Int, Float -> UNSAFE.putInt(base, offset, (int) bits);
            default -> UNSAFE.putLong(base, offset, bits);
        }
    }

    /** The bits of a boxed primitive. */
    public static long bits(Object boxed) {
        if (boxed instanceof Double d) {
            return Double.doubleToRawLongBits(d);
        } else if (boxed instanceof Float f) {
            return Float.floatToRawIntBits(f);
        } else if (boxed instanceof Boolean flag) {
            return flag ? 1 : 0;
        }
        return boxed instanceof Character c ? c : ((Number) boxed).longValue();
    }
}
