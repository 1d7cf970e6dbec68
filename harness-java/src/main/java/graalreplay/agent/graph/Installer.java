package graalreplay.agent.graph;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import jdk.graal.compiler.code.CompilationResult;
import jdk.graal.compiler.core.target.Backend;
import jdk.graal.compiler.nodes.StructuredGraph;
import jdk.vm.ci.code.InstalledCode;

/** Installs machine code that only the agent calls. No overload for that is in every release. */
final class Installer {
    private static final Method CREATE =
            Arrays.stream(Backend.class.getMethods())
                    .filter(method -> method.getName().equals("createInstalledCode"))
                    .max(Comparator.comparingInt(Method::getParameterCount))
                    .orElseThrow();

    private Installer() {}

    /** Each further parameter is false or null: the code is not the method's default. */
    static InstalledCode install(Backend backend, StructuredGraph graph, CompilationResult result)
            throws Throwable {
        List<Object> known = List.of(graph.getDebug(), graph.method(), result);
        Object[] args =
                Arrays.stream(CREATE.getParameterTypes())
                        .map(
                                type ->
                                        type == boolean.class
                                                ? (Object) false
                                                : known.stream()
                                                        .filter(type::isInstance)
                                                        .findFirst()
                                                        .orElse(null))
                        .toArray();
        try {
            return (InstalledCode) CREATE.invoke(backend, args);
        } catch (InvocationTargetException e) {
            throw e.getCause();
        }
    }
}
