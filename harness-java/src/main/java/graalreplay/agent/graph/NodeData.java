package graalreplay.agent.graph;

import graalreplay.agent.vm.Addresses;
import graalreplay.agent.vm.Vm;
import graalreplay.agent.wire.Json;
import java.lang.reflect.Array;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import jdk.graal.compiler.bytecode.Bytecode;
import jdk.graal.compiler.core.common.Fields;
import jdk.graal.compiler.core.common.memory.BarrierType;
import jdk.graal.compiler.core.common.memory.MemoryExtendKind;
import jdk.graal.compiler.core.common.memory.MemoryOrderMode;
import jdk.graal.compiler.core.common.spi.ForeignCallDescriptor;
import jdk.graal.compiler.core.common.spi.ForeignCallSignature;
import jdk.graal.compiler.core.common.type.Stamp;
import jdk.graal.compiler.core.common.type.TypeReference;
import jdk.graal.compiler.graph.Node;
import jdk.graal.compiler.graph.NodeClass;
import jdk.graal.compiler.nodes.FieldLocationIdentity;
import jdk.graal.compiler.nodes.FrameState;
import jdk.graal.compiler.nodes.InvokeNode;
import jdk.graal.compiler.nodes.InvokeWithExceptionNode;
import jdk.graal.compiler.nodes.LoopBeginNode;
import jdk.graal.compiler.nodes.NamedLocationIdentity;
import jdk.graal.compiler.nodes.NodeView;
import jdk.graal.compiler.nodes.StartNode;
import jdk.graal.compiler.nodes.StructuredGraph;
import jdk.graal.compiler.nodes.ValueNode;
import jdk.graal.compiler.nodes.calc.IntegerDivRemNode;
import jdk.graal.compiler.nodes.java.AccessFieldNode;
import jdk.graal.compiler.nodes.java.AccessIndexedNode;
import jdk.graal.compiler.nodes.java.InstanceOfNode;
import jdk.graal.compiler.nodes.java.MonitorIdNode;
import jdk.graal.compiler.nodes.memory.ReadNode;
import jdk.graal.compiler.nodes.memory.address.AddressNode;
import jdk.graal.compiler.nodes.type.NarrowOopStamp;
import jdk.graal.compiler.replacements.nodes.MacroNode;
import jdk.graal.compiler.vector.nodes.simd.MaskedOpMetaData;
import jdk.vm.ci.hotspot.HotSpotMetaspaceConstant;
import jdk.vm.ci.hotspot.HotSpotObjectConstant;
import jdk.vm.ci.meta.JavaConstant;
import jdk.vm.ci.meta.JavaKind;
import jdk.vm.ci.meta.JavaType;
import jdk.vm.ci.meta.PrimitiveConstant;
import jdk.vm.ci.meta.ResolvedJavaField;
import jdk.vm.ci.meta.ResolvedJavaMethod;
import jdk.vm.ci.meta.ResolvedJavaType;
import org.graalvm.word.LocationIdentity;

/** Writes the data fields of any node. A value of a type not named here is left out. */
final class NodeData {
    /** Fields that mean nothing to execution: positions, profiles and optimizers' notes. */
    private static final Set<String> NOISE =
            Set.of(
                    """
                    accessedLocation action allFoldsAreAssociativeAndCommutative areKeysContiguous
                    bci biasable callerMethod canDeopt countedDescendantCloneFactor debugId
                    deoptProbability deoptReasonAndAction deoptSpeculation duplicationHint
                    emitMemoryBarrier ensureVirtual forceFixed forceLocation guestSafepointState
                    hasSideEffect hasSpeculationFence hubs inlineControl isDefaultStable isInOOMETry
                    killedLocationIdentity killedLocations maskStamp mayConvertToGuard
                    mayEmitThreadedCode multipleEntry needsBarrier noAntiDependency nullConstant
                    objectId originalTargetMethod piStamp polymorphic referencedType
                    runtimeCheckedCPUFeatures shouldAlign stableDimension stamp
                    trustedBodyIterations trustInjected uncheckedStamp
                    unconditionallyMarkForDeletion validateDeoptFrameStates
                    """
                            .split("\\s+"));

    /** Classes whose own fields are all noise, but for these. */
    private static final Map<Class<?>, Set<String>> ONLY =
            Map.of(
                    AccessFieldNode.class,
                    Set.of("field", "memoryOrder"),
                    AccessIndexedNode.class,
                    Set.of("elementKind"),
                    FrameState.class,
                    Set.of("bci", "code", "localsSize", "locksSize", "stackSize", "stackState"),
                    InvokeNode.class,
                    Set.of("bci"),
                    InvokeWithExceptionNode.class,
                    Set.of("bci"),
                    MacroNode.class,
                    Set.of("bci", "invokeKind", "targetMethod"),
                    MonitorIdNode.class,
                    Set.of("eliminated"),
                    LoopBeginNode.class,
                    Set.of());

    private static final ClassValue<int[]> KEPT_FIELDS =
            new ClassValue<>() {
                @Override
                protected int[] computeValue(Class<?> type) {
                    Fields data = NodeClass.get(type).getData();
                    return IntStream.range(0, data.getCount())
                            .boxed()
                            .filter(i -> isKept(data.getDeclaringClass(i), data.getName(i)))
                            .mapToInt(i -> i)
                            .toArray();
                }
            };

    private NodeData() {}

    /** Writes the node's {@code data} key with {@code more} entries, unless it would be empty. */
    static void write(Node node, Map<String, Runnable> more, Json json) {
        Fields data = node.getNodeClass().getData();
        Map<String, Runnable> writers = new TreeMap<>(more);
        for (int index : KEPT_FIELDS.get(node.getClass())) {
            String name = data.getName(index);
            Object value = data.get(node, index);
            if (value instanceof HotSpotMetaspaceConstant pointer
                    && pointer.asResolvedJavaMethod() != null) {
                writers.put("method", writer(pointer.asResolvedJavaMethod(), json));
            } else if (name.equals("secondaryOp")) {
                writers.put(name, writer(String.valueOf(value), json));
            } else if (!isBlank(node, name, value)) {
                writers.computeIfAbsent(name, _ -> writer(value, json));
                addDeclarations(node, value, writers, json);
            }
        }
        Meanings.addTo(node, writers, json);
        if (node instanceof IntegerDivRemNode division && !division.canDeoptimize()) {
            writers.put("cannotDeopt", () -> json.bool(true));
        }
        if (node instanceof LoopBeginNode loop && (loop.isPreLoop() || loop.isPostLoop())) {
            writers.put("remainder", () -> json.bool(true));
        }
        if (node instanceof StartNode start) {
            writers.putAll(GraphData.of(start.graph(), json));
        }
        if (node instanceof ValueNode value
                && !value.isConstant()
                && Declarations.isOfFinalClass(value.stamp(NodeView.DEFAULT))) {
            writers.put("finalType", () -> json.bool(true));
        }
        if (node instanceof AddressNode address
                && address.getIndex() != null
                && address.getIndex().stamp(NodeView.DEFAULT) instanceof NarrowOopStamp narrow) {
            writers.put("indexShift", () -> json.number(narrow.getEncoding().getShift()));
        }
        if (!writers.isEmpty()) {
            json.key("data").open('{');
            writers.forEach(
                    (name, writer) -> {
                        json.key(name);
                        writer.run();
                    });
            json.close('}');
        }
    }

    private static void addDeclarations(
            Node node, Object datum, Map<String, Runnable> writers, Json json) {
        Runnable yes = () -> json.bool(true);
        switch (datum) {
            case ResolvedJavaField field -> writers.putAll(Declarations.ofField(field, json));
            case FieldLocationIdentity location ->
                    writers.putAll(Declarations.ofField(location.getField(), json));
            case LocationIdentity location when location.isInit() -> writers.put("init", yes);
            case ResolvedJavaType type when type.isInstanceClass() && type.hasFinalizer() ->
                    writers.put("finalizer", yes);
            case Stamp stamp
                    when node instanceof InstanceOfNode && Declarations.isOfFinalClass(stamp) ->
                    writers.put("finalType", yes);
            default -> {}
        }
    }

    private static boolean isKept(Class<?> owner, String name) {
        return ONLY.containsKey(owner) ? ONLY.get(owner).contains(name) : !NOISE.contains(name);
    }

    /** Whether the reader takes this value for granted. */
    private static boolean isBlank(Node node, String name, Object value) {
        return value == null
                || Boolean.FALSE.equals(value)
                || value == FrameState.StackState.BeforePop
                || value == MemoryExtendKind.DEFAULT
                || value == MemoryOrderMode.PLAIN
                || value == BarrierType.NONE
                || value == LoopBeginNode.SafepointState.ENABLED
                || node instanceof FrameState && value.equals((char) 0)
                || node instanceof ReadNode read
                        && !read.extendsAccess()
                        && name.equals("accessStamp");
    }

    /** What writes the value, or null if the format has no spelling for it. */
    private static Runnable writer(Object value, Json json) {
        return switch (value) {
            case null -> () -> json.literal("null");
            case Boolean _, Character _, Byte _, Short _, Integer _, Long _, Float _, Double _ ->
                    () -> json.value(JavaKind.Int, value);
            case String text -> () -> json.string(text);
            case Enum<?> constant -> () -> json.string(constant.name());
            case Class<?> type -> () -> json.type(type);
            case JavaType type -> () -> json.type(type);
            case TypeReference reference -> () -> json.type(reference.getType());
            case ResolvedJavaMethod method -> () -> json.method(method);
            case Bytecode code -> writer(code.getMethod(), json);
            case ResolvedJavaField field -> () -> json.field(field);
            case FieldLocationIdentity location -> writer(location.getField(), json);
            case NamedLocationIdentity location -> () -> json.string(location.toString());
            case ForeignCallDescriptor call -> () -> json.string(call.getName());
            case ForeignCallSignature call -> () -> json.string(call.getName());
            case Stamp stamp when Stamps.hasText(stamp) -> () -> Stamps.write(stamp, json);
            case StructuredGraph inner -> () -> json.template(GraphDumper.dumpWithoutStates(inner));
            case MaskedOpMetaData masked -> () -> Vectors.write(masked, json);
            case Object constant when Vectors.lanes(constant) != null ->
                    listWriter(Vectors.lanes(constant), json);
            case Collection<?> items -> listWriter(items, json);
            case Object array when array.getClass().isArray() -> listWriter(elements(array), json);
            default -> constantWriter(value, json);
        };
    }

    private static Runnable constantWriter(Object value, Json json) {
        return switch (value) {
            case PrimitiveConstant constant when constant.getJavaKind() == JavaKind.Long ->
                    () -> json.value(JavaKind.Long, Addresses.fixed(constant.asLong()));
            case PrimitiveConstant constant when constant.getJavaKind() != JavaKind.Illegal ->
                    () -> json.value(constant.getJavaKind(), constant.asBoxedPrimitive());
            case HotSpotObjectConstant constant ->
                    () -> json.value(JavaKind.Object, constant.asObject(Object.class));
            case HotSpotMetaspaceConstant hub when hub.asResolvedJavaType() != null ->
                    () -> json.value(JavaKind.Object, Vm.mirror(hub.asResolvedJavaType()));
            case JavaConstant constant when constant.isNull() -> writer(null, json);
            default -> null;
        };
    }

    private static Runnable listWriter(Collection<?> items, Json json) {
        List<Runnable> writers = new ArrayList<>();
        for (Object item : items) {
            writers.add(writer(item, json));
        }
        boolean writable = !writers.isEmpty() && !writers.contains(null);
        return writable ? () -> json.array(writers, Runnable::run) : null;
    }

    private static List<Object> elements(Object array) {
        return IntStream.range(0, Array.getLength(array))
                .mapToObj(i -> Array.get(array, i))
                .toList();
    }
}
