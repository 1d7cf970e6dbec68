package graalreplay.agent;

import java.lang.instrument.Instrumentation;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import jdk.internal.module.Modules;

/** Opens the compiler and JVMCI to the class path, where the agent and GraalVM's tests are. */
final class ModuleAccess {
    private static final Module BASE = Object.class.getModule();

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
        require("jdk.graal.compiler");
        Module jvmci = require("jdk.internal.vm.ci");
        // Later releases have split the compiler into several modules.
        Set<Module> compiler = new HashSet<>(ModuleLayer.boot().modules());
        compiler.removeIf(module -> !module.getName().startsWith("jdk.graal.compiler"));
        Set<Module> readers = new HashSet<>(compiler);
        readers.add(ModuleAccess.class.getModule());
        var exports = Map.of("jdk.internal.misc", readers, "jdk.internal.module", readers);
        instrumentation.redefineModule(BASE, Set.of(), exports, Map.of(), Set.of(), Map.of());
        for (String name : jvmci.getPackages()) {
            Modules.addOpensToAllUnnamed(jvmci, name);
        }
        for (Module module : compiler) {
            for (String name : jvmci.getPackages()) {
                Modules.addExports(jvmci, name, module);
            }
            for (String name : module.getPackages()) {
                Modules.addOpensToAllUnnamed(module, name);
            }
        }
    }

    /** Gives GraalVM's tests the further access that they need. */
    static void openToTests() {
        for (String name : TESTED_PACKAGES) {
            Modules.addOpensToAllUnnamed(BASE, name);
        }
    }

    /** The JDK has an empty module of the compiler's name, which Graal must replace. */
    private static Module require(String name) {
        Module module = ModuleLayer.boot().findModule(name).orElse(null);
        if (module == null) {
            throw new IllegalArgumentException(
                    "the module "
                            + name
                            + " is missing; use the flags that `graal-replay agent-flags` prints");
        }
        if (module.getPackages().isEmpty()) {
            throw new IllegalArgumentException(
                    "the JDK in "
                            + System.getProperty("java.home")
                            + " has no Graal of its own. `--graal jdk` needs a GraalVM, or the image"
                            + " that `mx graaljdk-home` prints.");
        }
        return module;
    }
}
