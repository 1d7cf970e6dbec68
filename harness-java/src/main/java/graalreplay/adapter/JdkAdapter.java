package graalreplay.adapter;

import java.lang.instrument.Instrumentation;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import jdk.vm.ci.runtime.JVMCI;

/**
 * The entry point of {@code --adapt-jdk}, which lets a Graal that expects a Labs JDK run on a stock
 * one. The new classes of {@code src/main/jvmci} are patched into JVMCI's module, and {@link
 * Weaver} ties them to the JDK's own as those are loaded.
 */
public final class JdkAdapter {
    private static final String JVMCI = "jdk.internal.vm.ci";
    private static final String LATER_CLASS = "jdk/vm/ci/meta/annotation/Annotated.class";
    private static final int BAD_USAGE = 2;

    private JdkAdapter() {}

    /** Called by the JVM before {@code main}, and before the agent. */
    public static void premain(String options, Instrumentation instrumentation) {
        Weaver weaver = new Weaver();
        instrumentation.addTransformer(weaver);
        for (Class<?> loaded : instrumentation.getAllLoadedClasses()) {
            if (weaver.hasMissed(loaded)) {
                refuse("JVMCI has started before it; leave out -Xcomp and -XX:+EagerJVMCI");
            }
        }
        if (Files.exists(Path.of(URI.create("jrt:/" + JVMCI + "/" + LATER_CLASS)))) {
            refuse("this JDK has the later JVMCI itself; leave that option out");
        }
        shareNewPackages(instrumentation);
    }

    private static void shareNewPackages(Instrumentation instrumentation) {
        ModuleLayer boot = ModuleLayer.boot();
        Module jvmci = boot.findModule(JVMCI).orElseThrow();
        Map<String, Set<Module>> exports = new HashMap<>();
        for (String name : new String[] {"jdk.vm.ci.adapter", "jdk.vm.ci.meta.annotation"}) {
            exports.put(name, boot.modules());
        }
        instrumentation.redefineModule(jvmci, Set.of(), exports, Map.of(), Set.of(), Map.of());
        instrumentation.redefineModule(
                Object.class.getModule(),
                Set.of(),
                Map.of("jdk.internal.access", Set.of(jvmci)),
                Map.of(),
                Set.of(),
                Map.of());
    }

    private static void refuse(String reason) {
        System.err.println("graal-replay: --adapt-jdk cannot work, since " + reason);
        Runtime.getRuntime().halt(BAD_USAGE);
    }
}
