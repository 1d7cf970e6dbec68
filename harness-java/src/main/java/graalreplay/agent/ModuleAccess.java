package graalreplay.agent;

import java.lang.instrument.Instrumentation;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Opens the compiler and JVMCI to the class path, where the agent and GraalVM's tests are. */
final class ModuleAccess {
    private static final List<String> BASE_PACKAGES =
            List.of("jdk.internal.misc", "jdk.internal.module", "jdk.internal.vm.annotation");

    private ModuleAccess() {}

    static void open(Instrumentation instrumentation) {
        Module classPath = ModuleAccess.class.getModule();
        Module compiler = require("jdk.graal.compiler");
        Module jvmci = require("jdk.internal.vm.ci");
        if (compiler.getPackages().isEmpty()) {
            throw new IllegalArgumentException(
                    "Graal is not on the upgrade module path; use the flags that"
                            + " `graal-replay agent-flags` prints");
        }
        var toClassPath = Set.of(classPath);
        var toBoth = Set.of(classPath, compiler);
        grant(instrumentation, compiler, compiler.getPackages(), toClassPath, true);
        grant(instrumentation, jvmci, jvmci.getPackages(), toBoth, true);
        grant(instrumentation, Object.class.getModule(), BASE_PACKAGES, toBoth, false);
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
