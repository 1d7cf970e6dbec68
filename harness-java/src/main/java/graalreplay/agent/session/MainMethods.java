package graalreplay.agent.session;

import graalreplay.agent.graph.LoopEntries;
import graalreplay.agent.vm.LoadedClasses;
import graalreplay.agent.vm.Vm;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import jdk.vm.ci.meta.ResolvedJavaMethod;

/**
 * Compiles the {@code main} methods of recorded classes. No call of one is a case, yet the JIT
 * enters their loops.
 */
public final class MainMethods {
    private final Session session;
    private final Predicate<Class<?>> isRecorded;
    private final Set<ResolvedJavaMethod> compiled = ConcurrentHashMap.newKeySet();

    /** {@code isRecorded} is asked only about classes that have such a method. */
    public MainMethods(Session session, Predicate<Class<?>> isRecorded) {
        this.session = session;
        this.isRecorded = isRecorded;
    }

    /** Takes those with a loop, in the classes that are initialized by now. */
    public void compileLoops() {
        for (Class<?> type :
                LoadedClasses.matching(
                        type ->
                                !Vm.isPlatform(type)
                                        && !LoadedClasses.isOfTooling(type)
                                        && !Vm.UNSAFE.shouldBeInitialized(type))) {
            for (ResolvedJavaMethod method : Vm.type(type).getDeclaredMethods(false)) {
                if (method.getName().equals("main")
                        && !LoopEntries.of(method).isEmpty()
                        && isRecorded.test(type)
                        && compiled.add(method)) {
                    session.uncalledMethods()
                            .compile(
                                    Objects.requireNonNullElse(
                                            session.runningClass(), type.getName()),
                                    method);
                }
            }
        }
    }
}
