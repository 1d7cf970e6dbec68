package graalreplay.agent.graph;

import graalreplay.agent.vm.Vm;
import graalreplay.agent.wire.Json;
import graalreplay.agent.wire.Problems;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import jdk.graal.compiler.core.common.Fields;
import jdk.graal.compiler.graph.InputEdges;
import jdk.graal.compiler.graph.Node;
import jdk.graal.compiler.nodeinfo.InputType;
import jdk.graal.compiler.nodes.LogicNode;
import jdk.graal.compiler.nodes.ValueNode;
import jdk.vm.ci.meta.JavaConstant;
import jdk.vm.ci.meta.JavaKind;

/** The Java methods that {@code --meaning} gives for classes of nodes. */
public final class Meanings {
    /** The overloads of each method, by the full or simple name of a class of nodes. */
    private static final Map<String, List<Method>> GIVEN = new HashMap<>();

    private static final Set<String> MET = ConcurrentHashMap.newKeySet();

    private Meanings() {}

    /** Takes {@code NODE=CLASS.METHOD}, or throws an IllegalArgumentException with the cause. */
    public static void declare(String meaning) {
        int equals = meaning.indexOf('=');
        int dot = meaning.lastIndexOf('.');
        if (equals < 0 || dot < equals) {
            throw bad(meaning, "write NODE=CLASS.METHOD");
        }
        String owner = meaning.substring(equals + 1, dot);
        String name = meaning.substring(dot + 1);
        List<Method> overloads;
        try {
            Class<?> type = Class.forName(owner, true, ClassLoader.getSystemClassLoader());
            overloads =
                    Arrays.stream(type.getDeclaredMethods())
                            .filter(method -> method.getName().equals(name))
                            .filter(method -> Modifier.isStatic(method.getModifiers()))
                            .toList();
        } catch (ClassNotFoundException | LinkageError e) {
            throw bad(meaning, "neither the class path nor Graal has the class " + owner);
        }
        if (overloads.isEmpty()) {
            throw bad(meaning, owner + " has no static method " + name);
        }
        if (GIVEN.put(meaning.substring(0, equals), overloads) != null) {
            throw bad(meaning, "that node has a meaning already");
        }
    }

    /** Warns of each name that no node has had, which may be misspelled. */
    public static void warnOfUnused() {
        for (String node : GIVEN.keySet()) {
            if (!MET.contains(node)) {
                Problems.warnOnce(
                        node, "warning: --meaning " + node + ": no graph had such a node");
            }
        }
    }

    /** Adds the data by which a node calls its method, if it has one that fits. */
    static void addTo(Node node, Map<String, Runnable> writers, Json json) {
        if (GIVEN.isEmpty()) {
            return;
        }
        Class<?> type = node.getClass();
        String key = GIVEN.containsKey(type.getName()) ? type.getName() : type.getSimpleName();
        if (!GIVEN.containsKey(key)) {
            return;
        }
        MET.add(key);
        List<String> edges = new ArrayList<>();
        List<JavaKind> kinds = new ArrayList<>();
        InputEdges inputs = node.getNodeClass().getInputEdges();
        for (int i : asDeclared(type, inputs)) {
            InputType use = inputs.getInputType(i);
            if (use == InputType.Value || use == InputType.Condition) {
                edges.add(inputs.getName(i));
                LiveNodes.WITH_STATES.targets(node, inputs, i).forEach(to -> kinds.add(kindOf(to)));
            }
        }
        List<Object> settings = settingsOf(node);
        for (Method method : GIVEN.get(key)) {
            int surplus = method.getParameterCount() - kinds.size();
            if (fits(method, kindOf(node), kinds, surplus == 0 ? List.of() : settings)) {
                writers.put("meaning", () -> json.method(Vm.META.lookupJavaMethod(method)));
                writers.put("meaningInputs", () -> json.array(edges, json::string));
                if (surplus > 0) {
                    writers.put(
                            "meaningData",
                            () -> json.array(settings, value -> json.value(JavaKind.Int, value)));
                }
                return;
            }
        }
        String warning = "warning: --meaning %s: no such method takes %s and returns %s";
        Problems.warnOnce(key + kinds, warning.formatted(key, kinds, kindOf(node)));
    }

    /** The values of the primitive fields that the node's own class declares, in their order. */
    private static List<Object> settingsOf(Node node) {
        Fields data = node.getNodeClass().getData();
        List<Object> settings = new ArrayList<>();
        for (int i : asDeclared(node.getClass(), data)) {
            if (data.getDeclaringClass(i) == node.getClass() && data.getType(i).isPrimitive()) {
                settings.add(data.get(node, i));
            }
        }
        return settings;
    }

    /** The indices of the fields in the order of their declarations, a superclass's first. */
    private static List<Integer> asDeclared(Class<?> type, Fields fields) {
        List<Integer> order =
                type == Node.class ? new ArrayList<>() : asDeclared(type.getSuperclass(), fields);
        for (var field : type.getDeclaredFields()) {
            for (int i = 0; i < fields.getCount(); i++) {
                if (fields.getDeclaringClass(i) == type
                        && fields.getName(i).equals(field.getName())) {
                    order.add(i);
                }
            }
        }
        return order;
    }

    private static boolean fits(
            Method method, JavaKind result, List<JavaKind> inputs, List<Object> settings) {
        List<JavaKind> wanted = new ArrayList<>(inputs);
        settings.forEach(
                value ->
                        wanted.add(
                                JavaConstant.forBoxedPrimitive(value)
                                        .getJavaKind()
                                        .getStackKind()));
        return onStack(method.getReturnType()) == result
                && Arrays.stream(method.getParameterTypes())
                        .map(Meanings::onStack)
                        .toList()
                        .equals(wanted);
    }

    private static JavaKind onStack(Class<?> type) {
        return JavaKind.fromJavaClass(type).getStackKind();
    }

    private static JavaKind kindOf(Node node) {
        return switch (node) {
            case LogicNode _ -> JavaKind.Int;
            case ValueNode value -> value.getStackKind();
            case null, default -> JavaKind.Illegal;
        };
    }

    private static IllegalArgumentException bad(String meaning, String complaint) {
        return new IllegalArgumentException("--meaning " + meaning + ": " + complaint);
    }
}
