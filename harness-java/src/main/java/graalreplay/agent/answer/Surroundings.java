package graalreplay.agent.answer;

import graalreplay.agent.fork.OwnMemory;
import graalreplay.agent.vm.Vm;
import graalreplay.agent.wire.Json;
import java.io.IOException;
import java.lang.invoke.MethodType;
import jdk.vm.ci.meta.JavaKind;

/** The state around a call that no field holds. A dump has it among the static fields. */
final class Surroundings {
    private static final String NATIVE_WORD = "jdk.internal.misc.Unsafe.<0x";

    private Surroundings() {}

    /** Writes the value and returns true, unless the name is that of a real field. */
    static boolean write(String field, Json json) throws Throwable {
        Object value =
                switch (field) {
                    case "java.lang.Thread.<currentThread>:ref" -> Thread.currentThread();
                    case "java.lang.Thread.<currentCarrierThread>:ref" -> carrierThread();
                    case "java.lang.System.<currentTimeMillis>:long" -> System.currentTimeMillis();
                    case "java.lang.System.<nanoTime>:long" -> System.nanoTime();
                    default -> field.startsWith(NATIVE_WORD) ? nativeWord(field) : null;
                };
        if (value != null) {
            JavaKind kind = value instanceof Long ? JavaKind.Long : JavaKind.Object;
            json.open('{').key("value").value(kind, value).key("final").bool(false).close('}');
        }
        return value != null;
    }

    private static Object carrierThread() throws Throwable {
        MethodType type = MethodType.methodType(Thread.class);
        return Vm.LOOKUP.findStatic(Thread.class, "currentCarrierThread", type).invoke();
    }

    private static Long nativeWord(String field) throws IOException {
        return OwnMemory.readWord(
                Long.parseLong(field, NATIVE_WORD.length(), field.indexOf('>'), 16));
    }
}
