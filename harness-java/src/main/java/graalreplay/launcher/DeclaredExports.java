package graalreplay.launcher;

import java.lang.annotation.Annotation;
import jdk.internal.module.Modules;

/** Opens the packages that a GraalVM test lists in {@code @AddExports}, as mx's runner does. */
final class DeclaredExports {
    private DeclaredExports() {}

    static void open(Class<?> test) throws ReflectiveOperationException {
        for (Class<?> type = test; type != null; type = type.getSuperclass()) {
            if (!type.getName().startsWith("jdk.graal.")) {
                continue;
            }
            for (Annotation annotation : type.getDeclaredAnnotations()) {
                Class<?> kind = annotation.annotationType();
                if (kind.getSimpleName().equals("AddExports")) {
                    for (String spec : (String[]) kind.getMethod("value").invoke(annotation)) {
                        open(spec.split("[/=]"));
                    }
                }
            }
        }
    }

    /** Takes a module and a package, either of which may end in {@code *}. */
    private static void open(String[] spec) {
        for (Module module : ModuleLayer.boot().modules()) {
            for (String name : module.getPackages()) {
                if (spec.length > 1
                        && matches(spec[0], module.getName())
                        && matches(spec[1], name)) {
                    Modules.addOpensToAllUnnamed(module, name);
                }
            }
        }
    }

    private static boolean matches(String pattern, String name) {
        return pattern.endsWith("*")
                ? name.startsWith(pattern.substring(0, pattern.length() - 1))
                : name.equals(pattern);
    }
}
