package graalreplay.agent.wire;

import graalreplay.agent.vm.Vm;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import jdk.vm.ci.meta.JavaKind;
import jdk.vm.ci.meta.JavaType;
import jdk.vm.ci.meta.ResolvedJavaField;
import jdk.vm.ci.meta.ResolvedJavaMethod;
import jdk.vm.ci.meta.ResolvedJavaType;
import org.graalvm.collections.EconomicMap;

/**
 * Writes JSON in which classes and objects stay unnamed until it is sent. Their numbers last only
 * until a flush, and a dumped graph may outlive that.
 */
public final class Json {
    private final List<Object> pieces = new ArrayList<>();
    private final StringBuilder tail = new StringBuilder();
    private boolean needsComma;

    /** Starts a JSON object. */
    public static Json object() {
        return new Json().open('{');
    }

    /** What a parsed JSON object has under this key, or null. */
    public static Object member(Object parsed, String key) {
        for (var entry = ((EconomicMap<?, ?>) parsed).getEntries(); entry.advance(); ) {
            if (entry.getKey().equals(key)) {
                return entry.getValue();
            }
        }
        return null;
    }

    /** Starts an object or an array. */
    public Json open(char bracket) {
        literal("");
        tail.append(bracket);
        needsComma = false;
        return this;
    }

    /** Ends an object or an array. */
    public Json close(char bracket) {
        tail.append(bracket);
        needsComma = true;
        return this;
    }

    /** Writes a key. */
    public Json key(String name) {
        return string(name).colon();
    }

    /** Makes a key of the string just written. */
    public Json colon() {
        tail.append(':');
        needsComma = false;
        return this;
    }

    /** Writes a value that is JSON already. */
    public Json literal(String text) {
        tail.append(needsComma ? "," : "").append(text);
        needsComma = true;
        return this;
    }

    /** Writes a JSON number. */
    public Json number(long value) {
        return literal(Long.toString(value));
    }

    /** Writes a JSON boolean. */
    public Json bool(boolean value) {
        return literal(Boolean.toString(value));
    }

    /** Writes the key with {@code true}, or nothing. */
    public Json flag(String name, boolean set) {
        return set ? key(name).bool(true) : this;
    }

    /** Writes a JSON string. */
    public Json string(String text) {
        literal("\"");
        Literals.escape(text, tail);
        return close('"');
    }

    /** Writes an array with one value for each item. */
    public <T> Json array(Iterable<T> items, Consumer<T> writer) {
        open('[');
        items.forEach(writer);
        return close(']');
    }

    /** Writes a string with a class's name in it. */
    public Json named(String before, Class<?> type, String after) {
        literal("\"");
        Literals.escape(before, tail);
        defer(type);
        Literals.escape(after, tail);
        return close('"');
    }

    /** Writes a class's name. */
    public Json type(Class<?> type) {
        return named("", type, "");
    }

    /** Writes a type's name, which need not be loaded. */
    public Json type(JavaType type) {
        return type instanceof ResolvedJavaType resolved
                ? type(Vm.mirror(resolved))
                : string(type.toJavaName());
    }

    /** Writes a method's name. */
    public Json method(ResolvedJavaMethod method) {
        String member = "." + method.getName() + method.getSignature().toMethodDescriptor();
        return named("", Vm.mirror(method.getDeclaringClass()), member);
    }

    /** Writes a field's name. */
    public Json field(ResolvedJavaField field) {
        String member = "." + field.getName() + ":" + Literals.kindName(field.getJavaKind());
        return named("", Vm.mirror(field.getDeclaringClass()), member);
    }

    /** Writes a Java value; a primitive one is boxed. */
    public Json value(JavaKind kind, Object value) {
        if (value == null) {
            return literal("null");
        }
        if (kind != JavaKind.Object) {
            return literal(Literals.primitive(value));
        }
        literal("");
        defer(new Template.Reference(value));
        return this;
    }

    /** Writes a value that was finished earlier. */
    public Json template(Template template) {
        literal("");
        defer(template);
        return this;
    }

    /** What was written. */
    public Template finish() {
        List<Object> all = new ArrayList<>(pieces);
        all.add(tail.toString());
        return new Template(all);
    }

    private void defer(Object piece) {
        pieces.add(tail.toString());
        pieces.add(piece);
        tail.setLength(0);
    }
}
