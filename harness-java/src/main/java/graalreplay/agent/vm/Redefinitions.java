package graalreplay.agent.vm;

import java.lang.instrument.ClassFileTransformer;
import java.security.ProtectionDomain;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import jdk.vm.ci.meta.ResolvedJavaMethod;

/**
 * Notices when a mocking library, a debugger or another agent replaces a loaded class's code. A
 * transformer hears of that beforehand, and the class's own counter tells when it has happened.
 */
public final class Redefinitions implements ClassFileTransformer {
    private static final long COUNTER = Vm.field(Class.class, "classRedefinedCount").getOffset();

    /** The classes that are about to change, with their counters before. */
    private static final Map<Class<?>, Integer> ANNOUNCED = new ConcurrentHashMap<>();

    private static volatile int era;

    /** A number that changes whenever the code of a loaded class has. */
    public static int era() {
        if (!ANNOUNCED.isEmpty()) {
            takeNote();
        }
        return era;
    }

    /** The method that has taken this one's place, or this one. */
    public static ResolvedJavaMethod successorOf(ResolvedJavaMethod method) {
        if (counter(Vm.mirror(method.getDeclaringClass())) == 0) {
            return method;
        }
        String descriptor = method.getSignature().toMethodDescriptor();
        return Vm.method(method.getDeclaringClass(), method.getName(), descriptor);
    }

    @Override
    public byte[] transform(
            ClassLoader loader, String name, Class<?> old, ProtectionDomain domain, byte[] bytes) {
        if (old != null) {
            announce(old);
        }
        return null;
    }

    private static synchronized void announce(Class<?> type) {
        takeNote();
        ANNOUNCED.put(type, counter(type));
    }

    private static synchronized void takeNote() {
        for (var entry : ANNOUNCED.entrySet()) {
            if (counter(entry.getKey()) != entry.getValue()) {
                era++;
                ANNOUNCED.remove(entry.getKey());
            }
        }
    }

    private static int counter(Class<?> type) {
        return Vm.UNSAFE.getIntVolatile(type, COUNTER);
    }
}
