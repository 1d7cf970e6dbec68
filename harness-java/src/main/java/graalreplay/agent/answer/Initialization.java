package graalreplay.agent.answer;

import graalreplay.agent.vm.Restraint;
import graalreplay.agent.vm.Vm;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import jdk.vm.ci.meta.ResolvedJavaType;

/** Initializes classes where the user's program cannot tell. */
final class Initialization {
    private final Set<Class<?>> inProgress = initializersOnStack();
    private final Set<Class<?>> pending = new LinkedHashSet<>();

    private final boolean platformToo;

    private Initialization(boolean platformToo) {
        this.platformToo = platformToo;
    }

    /**
     * Initializes the class, unless that would run initializers of the user's and {@code force} is
     * not set. Returns the classes of those initializers, in the order in which they would run.
     * With {@code platformToo}, the JDK's initializers count as the user's do.
     */
    static List<Class<?>> attempt(Class<?> type, boolean force, boolean platformToo) {
        if (type.isArray() || type.isPrimitive() || !Vm.UNSAFE.shouldBeInitialized(type)) {
            return List.of();
        }
        if (!Restraint.mayInitialize()) {
            return List.of(type);
        }
        Initialization plan = new Initialization(platformToo);
        plan.addClass(type);
        if (!force && !plan.pending.isEmpty()) {
            return List.copyOf(plan.pending);
        }
        Vm.UNSAFE.ensureClassInitialized(type);
        return List.of();
    }

    /** Whether the first use of the class would run an initializer of the user's. */
    static boolean isPending(Class<?> type) {
        if (!Vm.UNSAFE.shouldBeInitialized(type)) {
            return false;
        }
        Initialization plan = new Initialization(false);
        plan.addClass(type);
        return !plan.pending.isEmpty();
    }

    /** The order is that of the JVM specification, section 5.5. */
    private void addClass(Class<?> type) {
        if (type == null || !needsInitializing(type)) {
            return;
        }
        if (!type.isInterface()) {
            addClass(type.getSuperclass());
            addInterfacesOf(type);
        }
        addInitializer(type);
    }

    private void addInterfacesOf(Class<?> type) {
        for (Class<?> parent : type.getInterfaces()) {
            addInterfacesOf(parent);
            if (needsInitializing(parent) && Vm.type(parent).declaresDefaultMethods()) {
                addInitializer(parent);
            }
        }
    }

    private void addInitializer(Class<?> type) {
        ResolvedJavaType resolved = Vm.type(type);
        if ((platformToo || !Vm.isPlatform(type)) && resolved.getClassInitializer() != null) {
            pending.add(type);
        }
    }

    private boolean needsInitializing(Class<?> type) {
        return Vm.UNSAFE.shouldBeInitialized(type) && !inProgress.contains(type);
    }

    private static Set<Class<?>> initializersOnStack() {
        return StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE)
                .walk(
                        frames ->
                                frames.filter(frame -> frame.getMethodName().equals("<clinit>"))
                                        .map(StackWalker.StackFrame::getDeclaringClass)
                                        .collect(Collectors.toSet()));
    }
}
