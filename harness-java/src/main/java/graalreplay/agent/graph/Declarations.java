package graalreplay.agent.graph;

import graalreplay.agent.wire.Json;
import java.util.Map;
import java.util.TreeMap;
import jdk.graal.compiler.core.common.type.AbstractObjectStamp;
import jdk.graal.compiler.core.common.type.Stamp;
import jdk.vm.ci.meta.JavaKind;
import jdk.vm.ci.meta.JavaType;
import jdk.vm.ci.meta.ResolvedJavaField;
import jdk.vm.ci.meta.ResolvedJavaType;

/**
 * What the VM says about the fields and classes that a node names. No phase can have made these
 * data, so a check may hold the node against them.
 */
public final class Declarations {
    private Declarations() {}

    /** For each datum about the field, what writes its value. */
    public static Map<String, Runnable> ofField(ResolvedJavaField field, Json json) {
        Map<String, Runnable> data = new TreeMap<>();
        JavaType type = field.getType();
        if (field.getJavaKind() == JavaKind.Object
                && !type.getName().equals("Ljava/lang/Object;")) {
            data.put("declaredType", () -> json.type(type));
        }
        if (field.isVolatile()) {
            data.put("volatile", () -> json.bool(true));
        }
        if (field.isFinal() && !field.isStatic()) {
            data.put("final", () -> json.bool(true));
        }
        return data;
    }

    /** Whether the stamp is exact, of a class that can never have a subclass. */
    static boolean isOfFinalClass(Stamp stamp) {
        if (stamp instanceof AbstractObjectStamp object && object.isExactType()) {
            ResolvedJavaType element =
                    object.type() == null ? null : object.type().getElementalType();
            return element != null && !element.isPrimitive() && element.isLeaf();
        }
        return false;
    }
}
