package graalreplay.agent.vm;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodType;
import java.lang.reflect.Constructor;
import java.lang.reflect.Executable;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.Map;
import jdk.vm.ci.meta.ResolvedJavaMethod;

/**
 * Calls one method or constructor through the VM's own reflection. Unlike a method handle, that
 * defines no class on first use, which a copy of the JVM could not.
 */
public final class ExactCall {
    private static final MethodHandle INVOKE;
    private static final long SLOT = Vm.field(Method.class, "slot").getOffset();

    static {
        try {
            Class<?> accessor =
                    Class.forName("jdk.internal.reflect.DirectMethodHandleAccessor$NativeAccessor");
            var type =
                    MethodType.methodType(Object.class, Method.class, Object.class, Object[].class);
            INVOKE = Vm.LOOKUP.findStatic(accessor, "invoke0", type);
        } catch (ReflectiveOperationException e) {
            throw new ExceptionInInitializerError(e);
        }
    }

    private final Method target;

    /** Null unless the receiver overrides the method, which reflection cannot get past. */
    private final MethodHandle asSuper;

    /** For a call with these arguments. An override is passed by, as {@code super.m()} does. */
    public ExactCall(ResolvedJavaMethod method, Object[] args) {
        Executable mirror = Vm.JVMCI.getMirror(method);
        target =
                mirror instanceof Constructor<?> constructor
                        ? asMethod(constructor)
                        : (Method) mirror;
        boolean isOverridden =
                !method.isStatic()
                        && !method.canBeStaticallyBound()
                        && !method.isConstructor()
                        && !method.equals(Vm.dispatch(args[0].getClass(), method));
        asSuper = isOverridden ? special(target, args) : null;
    }

    /**
     * A first call, which fails on its null receiver, defines the classes that the handle needs.
     */
    private static MethodHandle special(Method method, Object[] args) {
        MethodHandle handle;
        try {
            handle =
                    Vm.LOOKUP
                            .unreflectSpecial(method, method.getDeclaringClass())
                            .asFixedArity()
                            .asSpreader(Object[].class, args.length)
                            .asType(MethodType.methodType(Object.class, Object[].class));
        } catch (IllegalAccessException e) {
            throw new IllegalStateException(e);
        }
        Object[] withoutReceiver = args.clone();
        withoutReceiver[0] = null;
        try {
            Object _ = (Object) handle.invokeExact(withoutReceiver);
        } catch (Throwable expected) {
            // See above.
        }
        return handle;
    }

    /** Takes the receiver first, and throws what the method does. */
    public Object make(Object[] args) throws Throwable {
        if (asSuper != null) {
            return (Object) asSuper.invokeExact(args);
        }
        int first = Modifier.isStatic(target.getModifiers()) ? 0 : 1;
        try {
            return (Object)
                    INVOKE.invokeExact(
                            target,
                            first == 0 ? null : args[0],
                            Arrays.copyOfRange(args, first, args.length));
        } catch (InvocationTargetException e) {
            throw e.getCause();
        }
    }

    /**
     * The VM finds the code by its slot, and runs a constructor's on the receiver that it is given.
     */
    private static Method asMethod(Constructor<?> constructor) {
        try {
            Method method = (Method) Vm.UNSAFE.allocateInstance(Method.class);
            Map.<String, Object>of(
                            "clazz",
                            constructor.getDeclaringClass(),
                            "parameterTypes",
                            constructor.getParameterTypes(),
                            "returnType",
                            void.class)
                    .forEach(
                            (name, value) ->
                                    Vm.UNSAFE.putReference(
                                            method,
                                            Vm.field(Method.class, name).getOffset(),
                                            value));
            Vm.UNSAFE.putInt(
                    method,
                    SLOT,
                    Vm.UNSAFE.getInt(constructor, Vm.field(Constructor.class, "slot").getOffset()));
            return method;
        } catch (InstantiationException e) {
            throw new IllegalStateException(e);
        }
    }
}
