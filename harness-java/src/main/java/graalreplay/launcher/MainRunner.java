package graalreplay.launcher;

import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Runs a {@code main} method as the {@code java} command would. */
final class MainRunner {
    private MainRunner() {}

    /** The method may be static or not; one that takes arguments comes first. */
    static Optional<Method> find(Class<?> type) {
        Stream<Method> declared =
                Stream.<Class<?>>iterate(type, current -> current != null, Class::getSuperclass)
                        .flatMap(current -> Arrays.stream(current.getDeclaredMethods()));
        // The public methods add the defaults of interfaces.
        return Stream.concat(declared, Arrays.stream(type.getMethods()))
                .filter(MainRunner::isMain)
                .min(Comparator.comparingInt(method -> -method.getParameterCount()));
    }

    static boolean isMain(Method method) {
        return method.getName().equals("main")
                && method.getReturnType() == void.class
                && !Modifier.isPrivate(method.getModifiers())
                && (method.getParameterCount() == 0
                        || List.of(method.getParameterTypes()).equals(List.of(String[].class)));
    }

    static void run(Class<?> type, String[] given, Events events)
            throws ReflectiveOperationException {
        Method main = find(type).orElseThrow();
        main.setAccessible(true);
        Object[] arguments = main.getParameterCount() == 0 ? null : new Object[] {given.clone()};
        Set<Thread> earlierThreads = Thread.getAllStackTraces().keySet();
        events.started("main");
        try {
            // A class that inherits its main is initialized too.
            Class.forName(type.getName(), true, type.getClassLoader());
            main.invoke(
                    Modifier.isStatic(main.getModifiers()) ? null : instantiate(type), arguments);
            events.passed();
        } catch (InvocationTargetException e) {
            events.failed("main", e.getCause());
            Thread thread = Thread.currentThread();
            thread.getUncaughtExceptionHandler().uncaughtException(thread, e.getCause());
        }
        awaitThreadsOtherThan(earlierThreads);
    }

    private static Object instantiate(Class<?> type) throws ReflectiveOperationException {
        Constructor<?> constructor = type.getDeclaredConstructor();
        constructor.setAccessible(true);
        return constructor.newInstance();
    }

    private static void awaitThreadsOtherThan(Set<Thread> earlier) {
        while (true) {
            Optional<Thread> running =
                    Thread.getAllStackTraces().keySet().stream()
                            .filter(thread -> !thread.isDaemon() && !earlier.contains(thread))
                            .findAny();
            if (running.isEmpty()) {
                return;
            }
            try {
                running.get().join();
            } catch (InterruptedException e) {
                // The program interrupted its main thread, which does not end the other threads.
            }
        }
    }
}
