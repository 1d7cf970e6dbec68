package graalreplay.agent.hook;

import graalreplay.agent.wire.Problems;
import java.lang.classfile.ClassFile;
import java.lang.classfile.ClassModel;
import java.lang.instrument.ClassFileTransformer;
import java.security.ProtectionDomain;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Instruments the classes that can be driver code in record mode, as they load. */
public final class DriverInstrumenter implements ClassFileTransformer {
    private record Driver(Hierarchy hierarchy, String name) {}

    private final RecordedClasses recorded;
    private final Map<Driver, DriverRewriter> rewriters = new ConcurrentHashMap<>();

    /** Instruments for calls into these classes. */
    public DriverInstrumenter(RecordedClasses recorded) {
        this.recorded = recorded;
    }

    @Override
    public byte[] transform(
            ClassLoader loader, String name, Class<?> old, ProtectionDomain domain, byte[] bytes) {
        if (name == null || !seesHooks(loader)) {
            return null;
        }
        String binaryName = name.replace('/', '.');
        if (RecordedClasses.isTool(binaryName) || name.startsWith("jdk/")) {
            return null;
        }
        try {
            ClassModel model = ClassFile.of().parse(bytes);
            Hierarchy hierarchy = Hierarchy.of(loader);
            Driver driver = new Driver(hierarchy, name);
            if (old != null) {
                DriverRewriter first = rewriters.get(driver);
                return first == null ? null : first.rewriteNewVersion(model);
            }
            hierarchy.add(ClassFacts.of(model));
            if (!recorded.mayDrive(binaryName, hierarchy)) {
                return null;
            }
            DriverRewriter rewriter = new DriverRewriter(model, hierarchy, recorded);
            byte[] rewritten = rewriter.rewrite();
            if (rewritten == null || !loadsHooks(loader)) {
                return null;
            }
            rewriters.put(driver, rewriter);
            return rewritten;
        } catch (RuntimeException e) {
            Problems.warnOnce(
                    binaryName,
                    "the calls of " + binaryName + " are not recorded: " + Problems.describe(e));
            return null;
        }
    }

    /** Whether the class has no hooks yet, and could get some. */
    boolean lacksHooks(Class<?> type) {
        ClassLoader loader = type.getClassLoader();
        return seesHooks(loader)
                && loadsHooks(loader)
                && !rewriters.containsKey(
                        new Driver(Hierarchy.of(loader), type.getName().replace('.', '/')));
    }

    /** A loader may hide what its parent has, as that of Gradle's test worker does. */
    private static boolean loadsHooks(ClassLoader loader) {
        try {
            return Class.forName(CallHooks.class.getName(), false, loader) == CallHooks.class;
        } catch (ClassNotFoundException | LinkageError e) {
            return false;
        }
    }

    private static boolean seesHooks(ClassLoader loader) {
        for (ClassLoader at = loader; at != null; at = at.getParent()) {
            if (at == DriverInstrumenter.class.getClassLoader()) {
                return true;
            }
        }
        return false;
    }
}
