package graalreplay.agent.answer;

import graalreplay.agent.answer.Questions.Refusal;
import graalreplay.agent.vm.Restraint;
import graalreplay.agent.vm.Vm;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Constructor;
import java.lang.reflect.Proxy;
import java.util.List;

/** Loads what a call is about to load, where that runs none of the user's code. */
final class Loading {
    private Loading() {}

    /** What gives the class with this name, uninitialized, or throws as {@code forName} does. */
    static MethodHandle finder(String name, ClassLoader loader) throws Throwable {
        if (!Restraint.isJdks(loader) && !isLoaded(name, loader)) {
            throw new Refusal("class loading by the program's own loader");
        }
        MethodType type =
                MethodType.methodType(
                        Class.class, String.class, boolean.class, ClassLoader.class, Class.class);
        MethodHandle forName = Vm.LOOKUP.findStatic(Class.class, "forName0", type);
        return MethodHandles.insertArguments(forName, 0, name, false, loader, null);
    }

    /** What gives the constructor of the proxy class. */
    static MethodHandle proxyMaker(ClassLoader loader, List<Object> interfaces)
            throws ReflectiveOperationException {
        MethodType type =
                MethodType.methodType(Constructor.class, ClassLoader.class, Class[].class);
        MethodHandle maker = Vm.LOOKUP.findStatic(Proxy.class, "getProxyConstructor", type);
        Object types = interfaces.toArray(new Class<?>[0]);
        return MethodHandles.insertArguments(maker.asFixedArity(), 0, loader, types);
    }

    private static boolean isLoaded(String name, ClassLoader loader) throws Throwable {
        MethodType type = MethodType.methodType(Class.class, String.class);
        return Vm.LOOKUP
                        .findVirtual(ClassLoader.class, "findLoadedClass", type)
                        .invoke(loader, name)
                != null;
    }
}
