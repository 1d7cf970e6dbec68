package graalreplay.agent.start;

import graalreplay.agent.hook.NestedInstrumenter;
import graalreplay.agent.hook.RewriteInstrumenter;
import graalreplay.agent.vm.LoadedClasses;
import java.lang.instrument.ClassFileTransformer;
import java.lang.instrument.Instrumentation;
import java.lang.instrument.UnmodifiableClassException;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** Puts the agent's transformers to work. */
public final class Transformers {
    private Transformers() {}

    /**
     * Adds them to the JVM.
     *
     * @param mayBeLoaded they may have to rewrite classes of Graal that the agent or the JIT has
     *     loaded already
     */
    public static void install(
            Instrumentation instrumentation,
            List<ClassFileTransformer> transformers,
            boolean mayBeLoaded)
            throws ClassNotFoundException, UnmodifiableClassException {
        for (ClassFileTransformer transformer : transformers) {
            boolean isOfGraal =
                    HookSites.ALL.stream().anyMatch(sites -> sites.isNeededBy(transformer));
            instrumentation.addTransformer(
                    transformer,
                    mayBeLoaded && isOfGraal || transformer instanceof NestedInstrumenter);
        }
        if (!mayBeLoaded) {
            return;
        }
        Set<Class<?>> missed = new LinkedHashSet<>();
        for (HookSites sites : HookSites.ALL) {
            if (transformers.stream().anyMatch(sites::isNeededBy)) {
                // A thread of the JIT may be loading it just now.
                missed.add(
                        Class.forName(
                                sites.owner().replace('/', '.'),
                                false,
                                ClassLoader.getSystemClassLoader()));
            }
        }
        if (transformers.stream().anyMatch(RewriteInstrumenter.class::isInstance)) {
            missed.addAll(
                    LoadedClasses.matching(
                            type ->
                                    type.getName().startsWith("jdk.graal.compiler.")
                                            && instrumentation.isModifiableClass(type)));
        }
        instrumentation.retransformClasses(missed.toArray(Class<?>[]::new));
    }
}
