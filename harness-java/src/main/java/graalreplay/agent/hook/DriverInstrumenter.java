package graalreplay.agent.hook;

import graalreplay.agent.wire.Problems;
import java.lang.classfile.ClassFile;
import java.lang.classfile.ClassModel;
import java.lang.instrument.ClassFileTransformer;
import java.security.ProtectionDomain;

/** Instruments the classes that can be driver code in record mode, as they load. */
public final class DriverInstrumenter implements ClassFileTransformer {
    private final RecordedClasses recorded;

    /** Instruments for calls into these classes. */
    public DriverInstrumenter(RecordedClasses recorded) {
        this.recorded = recorded;
    }

    @Override
    public byte[] transform(
            ClassLoader loader, String name, Class<?> old, ProtectionDomain domain, byte[] bytes) {
        if (name == null || old != null || !seesHooks(loader)) {
            return null;
        }
        String binaryName = name.replace('/', '.');
        if (RecordedClasses.isTool(binaryName) || name.startsWith("jdk/")) {
            return null;
        }
        try {
            ClassModel model = ClassFile.of().parse(bytes);
            Hierarchy hierarchy = Hierarchy.of(loader);
            hierarchy.add(ClassFacts.of(model));
            return recorded.mayDrive(binaryName, hierarchy)
                    ? new DriverRewriter(model, hierarchy, recorded).rewrite()
                    : null;
        } catch (RuntimeException e) {
            Problems.warnOnce(
                    binaryName,
                    "the calls of " + binaryName + " are not recorded: " + Problems.describe(e));
            return null;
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
