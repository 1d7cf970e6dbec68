package graalreplay.agent.vm;

import java.lang.instrument.Instrumentation;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;

/** The classes that the JVM has loaded. */
public final class LoadedClasses {
    private static volatile Instrumentation instrumentation;

    private LoadedClasses() {}

    /** Sets whom to ask. */
    public static void attach(Instrumentation attached) {
        instrumentation = attached;
    }

    /** Those that are no arrays and that the filter accepts, by name. */
    public static List<Class<?>> matching(Predicate<Class<?>> filter) {
        Class<?>[] all =
                instrumentation == null ? new Class<?>[0] : instrumentation.getAllLoadedClasses();
        return Arrays.stream(all)
                .filter(type -> !type.isArray() && !type.isPrimitive())
                .filter(filter)
                .sorted(Comparator.comparing(Class::getName))
                .toList();
    }

    /** Whether a class is one of the JDK's compiler interface, of Graal or of the agent. */
    public static boolean isOfTooling(Class<?> type) {
        String module = Objects.requireNonNullElse(type.getModule().getName(), "");
        return module.startsWith("jdk.graal.")
                || module.startsWith("org.graalvm.")
                        && type.getModule().getLayer() == ModuleLayer.boot()
                || module.equals("jdk.internal.vm.ci")
                || type.getName().startsWith("graalreplay.agent.")
                || type.getName().startsWith("graalreplay.launcher.");
    }
}
