package graalreplay.agent;

import java.lang.instrument.Instrumentation;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Opens the compiler and JVMCI to the class path, where the agent and GraalVM's tests are. */
final class ModuleAccess {
    private static final String COMPILER = "jdk.graal.compiler";

    /** The JDK's packages that GraalVM's tests use, which their own launcher would open. */
    private static final List<String> TESTED_PACKAGES =
            List.of(
                    "java.lang",
                    "jdk.internal.misc",
                    "jdk.internal.module",
                    "jdk.internal.vm.annotation",
                    "sun.nio.cs");

    private ModuleAccess() {}

    /** Gives the agent its access. The JDK stays closed to reflection, as the program expects. */
    static void open(Instrumentation instrumentation) {
        Module agent = ModuleAccess.class.getModule();
        if (require(COMPILER).getPackages().isEmpty()) {
            throw new IllegalArgumentException(
                    "Graal is not on the upgrade module path; use the flags that"
                            + " `graal-replay agent-flags` prints");
        }
        Set<Module> readers = openCompiler(instrumentation, agent);
        Module base = Object.class.getModule();
        grant(instrumentation, base, List.of("jdk.internal.misc"), readers, false);
    }

    /** Gives GraalVM's tests, which are in this module, their access. */
    static void openToTests(Instrumentation instrumentation, Module tests) {
        Set<Module> readers = openCompiler(instrumentation, tests);
        grant(instrumentation, Object.class.getModule(), TESTED_PACKAGES, readers, true);
    }

    private static Set<Module> openCompiler(Instrumentation instrumentation, Module reader) {
        Module compiler = require(COMPILER);
        Module jvmci = require("jdk.internal.vm.ci");
        Set<Module> both = Set.copyOf(List.of(reader, compiler));
        grant(instrumentation, compiler, compiler.getPackages(), Set.of(reader), true);
        grant(instrumentation, jvmci, jvmci.getPackages(), both, true);
        return both;
    }

    private static Module require(String name) {
        var module = ModuleLayer.boot().findModule(name);
        if (module.isEmpty()) {
            throw new IllegalArgumentException(
                    "the module "
                            + name
                            + " is missing; use the flags that `graal-replay agent-flags` prints");
        }
        return module.get();
    }

    private static void grant(
            Instrumentation instrumentation,
            Module owner,
            Iterable<String> packages,
            Set<Module> readers,
            boolean reflectively) {
        Map<String, Set<Module>> exports = new HashMap<>();
        for (String name : packages) {
            exports.put(name, readers);
        }
        instrumentation.redefineModule(
                owner, Set.of(), exports, reflectively ? exports : Map.of(), Set.of(), Map.of());
    }
}
