package graalreplay.agent.wire;

import graalreplay.agent.vm.Vm;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import jdk.vm.ci.meta.JavaKind;
import jdk.vm.ci.meta.ResolvedJavaField;
import jdk.vm.ci.meta.ResolvedJavaMethod;
import jdk.vm.ci.meta.ResolvedJavaType;
import org.graalvm.collections.EconomicMap;

/** The names of classes and objects from one flush to the next, in both directions. */
public final class Names {
    private final Map<Class<?>, String> classNames = new HashMap<>();
    private final Map<String, Class<?>> classes = new HashMap<>();
    private final Map<String, Integer> namesakes = new HashMap<>();
    private final Map<Object, Integer> numbers = new IdentityHashMap<>();
    private final List<Object> objects = new ArrayList<>();
    private final Map<String, String> inlineStrings = new HashMap<>();
    private ClassLoader loader = ClassLoader.getSystemClassLoader();

    /** Sets where to look for a class that the recorder names before the agent has. */
    public void searchIn(ClassLoader classLoader) {
        loader = classLoader == null ? ClassLoader.getSystemClassLoader() : classLoader;
    }

    /** The name of a class. */
    public String ofClass(Class<?> type) {
        if (type.isArray()) {
            return ofClass(type.getComponentType()) + "[]";
        }
        String name = classNames.get(type);
        if (name == null) {
            name = baseName(type);
            if (type.isHidden() || classes.containsKey(name)) {
                name += "/" + namesakes.merge(name, 1, Integer::sum);
            }
            classNames.put(type, name);
            classes.put(name, type);
        }
        return name;
    }

    /** A class's name without the address that a hidden class carries. */
    public static String baseName(Class<?> type) {
        String name = type.getName();
        int address = name.indexOf('/');
        return address < 0 ? name : name.substring(0, address);
    }

    /** The class of this name; it is loaded if need be, but not initialized. */
    public Class<?> findClass(String name) throws ClassNotFoundException {
        if (name.endsWith("[]")) {
            return findClass(name.substring(0, name.length() - 2)).arrayType();
        }
        Class<?> type = classes.getOrDefault(name, Class.forPrimitiveName(name));
        if (type == null) {
            type = Class.forName(name, false, loader);
            ofClass(type);
        }
        return type;
    }

    /** The method of this name. */
    public ResolvedJavaMethod findMethod(String name) throws ReflectiveOperationException {
        int dot = name.lastIndexOf('.');
        ResolvedJavaType owner = Vm.type(findClass(name.substring(0, dot)));
        // The names of the method and of its parameters' classes may hold brackets too.
        for (int open = name.indexOf('(', dot); open >= 0; open = name.indexOf('(', open + 1)) {
            ResolvedJavaMethod method =
                    Vm.method(owner, name.substring(dot + 1, open), name.substring(open));
            if (method != null) {
                return method;
            }
        }
        throw new NoSuchMethodException(name);
    }

    /** The field of this name. */
    public ResolvedJavaField findField(String name) throws ClassNotFoundException {
        int dot = name.lastIndexOf('.');
        Class<?> owner = findClass(name.substring(0, dot));
        return Vm.field(owner, name.substring(dot + 1, name.lastIndexOf(':')));
    }

    /** The value that the recorder spelled so; a primitive one is boxed. */
    public Object findValue(JavaKind kind, Object json) throws ClassNotFoundException {
        if (json == null) {
            return null;
        }
        if (kind != JavaKind.Object) {
            return Literals.parse(kind, json);
        }
        if (json instanceof String number && number.startsWith("@")) {
            return objects.get(Integer.parseInt(number.substring(1)) - 1);
        }
        var entry = ((EconomicMap<?, ?>) json).getEntries();
        entry.advance();
        if (entry.getKey().equals("class")) {
            return findClass((String) entry.getValue());
        }
        StringBuilder text = new StringBuilder();
        if (entry.getValue() instanceof List<?> units) {
            units.forEach(unit -> text.append((char) ((Number) unit).intValue()));
        } else {
            text.append(entry.getValue());
        }
        return inlineStrings.computeIfAbsent(text.toString(), first -> first);
    }

    void spell(Object object, StringBuilder out) {
        if (object instanceof Class<?> type) {
            Literals.escape(ofClass(type), out.append("{\"class\":\""));
            out.append("\"}");
        } else if (object instanceof String text && isFirstOfItsText(text)) {
            out.append(Literals.text(text));
        } else {
            out.append("\"@").append(number(object)).append('"');
        }
    }

    private boolean isFirstOfItsText(String text) {
        String first = inlineStrings.putIfAbsent(text, text);
        return first == null || first == text;
    }

    private int number(Object object) {
        Integer number = numbers.get(object);
        if (number == null) {
            objects.add(object);
            number = objects.size();
            numbers.put(object, number);
        }
        return number;
    }
}
