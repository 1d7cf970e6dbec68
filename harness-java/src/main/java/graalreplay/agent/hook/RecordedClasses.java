package graalreplay.agent.hook;

import graalreplay.agent.vm.Vm;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import jdk.vm.ci.meta.JavaKind;
import jdk.vm.ci.meta.ResolvedJavaMethod;

/** Decides whose calls are watched in record mode, and which of them are cases. */
public final class RecordedClasses {
    /** The agent and the test frameworks are neither drivers nor recorded. */
    private static final List<String> TOOLS =
            List.of(
                    "graalreplay.agent.",
                    "graalreplay.launcher.",
                    "junit.",
                    "org.apiguardian.",
                    "org.hamcrest.",
                    "org.junit.",
                    "org.opentest4j.");

    private final List<String> patterns;
    private final Supplier<String> runningClass;
    private volatile Consumer<String> onMatch = _ -> {};

    /** A pattern is a class's binary name, or a prefix and {@code *}. */
    public RecordedClasses(List<String> patterns, Supplier<String> runningClass) {
        this.patterns = List.copyOf(patterns);
        this.runningClass = runningClass;
    }

    /** Has {@code listener} hear of each pattern that a call matches, perhaps many times. */
    public void onMatch(Consumer<String> listener) {
        onMatch = listener;
    }

    static boolean isTool(String name) {
        for (String prefix : TOOLS) {
            if (name.startsWith(prefix)) {
                return true;
            }
        }
        return false;
    }

    boolean contains(String name) {
        for (String pattern : patterns) {
            if (matches(pattern, name)) {
                return !isTool(name);
            }
        }
        return false;
    }

    /** Whether a pattern names the class. Each that does counts as matched. */
    public boolean selects(Class<?> type) {
        patterns.stream().filter(pattern -> matches(pattern, type.getName())).forEach(onMatch);
        return contains(type.getName());
    }

    private static boolean matches(String pattern, String name) {
        return pattern.endsWith("*")
                ? name.regionMatches(0, pattern, 0, pattern.length() - 1)
                : name.equals(pattern);
    }

    /** Whether the class can be driver code. It is asked only once, as the class loads. */
    boolean mayDrive(String name, Hierarchy hierarchy) {
        String topLevel = ClassFacts.topLevel(name);
        return !contains(name)
                || hasEntryPoints(name, hierarchy)
                || hasEntryPoints(topLevel, hierarchy)
                || isPartOf(runningClass.get(), topLevel, hierarchy);
    }

    /** Whether a class that may drive does so while the class {@code running} runs. */
    boolean drives(String name, String running, Hierarchy hierarchy) {
        return running == null
                || !contains(name)
                || isTest(ClassFacts.topLevel(name), hierarchy)
                || isPartOf(running, ClassFacts.topLevel(name), hierarchy);
    }

    /** Whether a call that names this class can end in a recorded one. */
    boolean mayReach(String owner, boolean virtual, Hierarchy hierarchy) {
        List<ClassFacts> ancestors = hierarchy.withAncestors(owner);
        return ancestors.isEmpty()
                || virtual && !ancestors.getFirst().isFinal()
                || ancestors.stream().anyMatch(facts -> contains(facts.name()));
    }

    /** Whether a driver's call of this method is a case. */
    boolean isCase(ResolvedJavaMethod method) {
        if (!qualifies(method)) {
            return false;
        }
        String owner = Vm.mirror(method.getDeclaringClass()).getName();
        patterns.stream().filter(pattern -> matches(pattern, owner)).forEach(onMatch);
        return true;
    }

    private boolean qualifies(ResolvedJavaMethod method) {
        Class<?> owner = Vm.mirror(method.getDeclaringClass());
        boolean compilerMade = owner.isHidden() || method.isSynthetic() && !method.isBridge();
        if (compilerMade || !contains(owner.getName())) {
            return false;
        }
        if (Vm.isPlatform(owner)) {
            return true;
        }
        Hierarchy hierarchy = Hierarchy.of(owner.getClassLoader());
        String key = method.getName() + method.getSignature().toMethodDescriptor();
        if (hierarchy
                .find(owner.getName())
                .filter(c -> c.entryPoints().contains(key))
                .isPresent()) {
            return false;
        }
        // A wildcard for a library also matches its tests. Their void helpers hold the assertions,
        // and as cases they would hide the calls of the library that they make.
        return method.getSignature().getReturnKind() != JavaKind.Void
                || patterns.contains(owner.getName())
                || !isTest(owner.getName(), hierarchy);
    }

    private static boolean isTest(String name, Hierarchy hierarchy) {
        return hierarchy.withAncestors(name).stream().anyMatch(ClassFacts::hasTests);
    }

    private static boolean hasEntryPoints(String name, Hierarchy hierarchy) {
        return hierarchy.withAncestors(name).stream()
                .anyMatch(facts -> facts.hasTests() || !facts.entryPoints().isEmpty());
    }

    /** Whether the top-level class holds the running class or one of its superclasses. */
    private static boolean isPartOf(String running, String topLevel, Hierarchy hierarchy) {
        return running != null
                && hierarchy.withAncestors(running).stream()
                        .filter(facts -> !facts.isInterface() || facts.name().equals(running))
                        .anyMatch(facts -> ClassFacts.topLevel(facts.name()).equals(topLevel));
    }
}
