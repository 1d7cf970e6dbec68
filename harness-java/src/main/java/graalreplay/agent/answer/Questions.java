package graalreplay.agent.answer;

import graalreplay.agent.graph.Compiler;
import graalreplay.agent.vm.Vm;
import graalreplay.agent.wire.Json;
import graalreplay.agent.wire.Names;
import graalreplay.agent.wire.Problems;
import java.util.List;
import java.util.function.Supplier;
import jdk.vm.ci.meta.JavaKind;
import jdk.vm.ci.meta.ResolvedJavaField;
import jdk.vm.ci.meta.ResolvedJavaMethod;
import org.graalvm.collections.EconomicMap;

/** Answers the recorder's questions. */
public final class Questions {
    /** A question that has no answer, for a reason that needs no further words. */
    static final class Refusal extends Exception {
        private static final long serialVersionUID = 1;

        Refusal(String reason) {
            super(reason);
        }
    }

    private final Names names;
    private final Supplier<Compiler> compiler;

    /** Answers in these names. */
    public Questions(Names names, Supplier<Compiler> compiler) {
        this.names = names;
        this.compiler = compiler;
    }

    /** The line that answers a question; whatever goes wrong becomes an error answer. */
    public String answer(EconomicMap<String, Object> question) {
        try {
            Json json = Json.object().key("ok");
            write(question, json);
            return json.close('}').finish().render(names);
        } catch (Refusal refusal) {
            return error(refusal.getMessage());
        } catch (Throwable failure) {
            return error(Problems.describe(failure));
        }
    }

    /** The line that declines a question. */
    public String error(String reason) {
        return Json.object().key("error").string(reason).close('}').finish().render(names);
    }

    private void write(EconomicMap<String, Object> question, Json json) throws Throwable {
        String method = (String) question.get("method");
        String type = (String) question.get("class");
        switch ((String) question.get("ask")) {
            case "graph" -> writeGraph(method, json);
            case "class" -> ClassRecords.write(names.findClass(type), json);
            case "dispatch" -> writeTarget(type, method, json);
            case "static" -> {
                String field = (String) question.get("field");
                if (!Surroundings.write(field, json)) {
                    writeStatic(names.findField(field), json);
                }
            }
            case "objects" -> writeObjects(question, json);
            case "initialize" -> {
                boolean force = Boolean.TRUE.equals(question.get("force"));
                boolean platformToo = Boolean.TRUE.equals(question.get("platform_too"));
                var pending = Initialization.attempt(names.findClass(type), force, platformToo);
                json.open('{').key("pending").array(pending, json::type).close('}');
            }
            case "choices" -> MadeUpObjects.writeChoices(names.findClass(type), json);
            case "constants" -> MadeUpObjects.writeConstants(names.findClass(type), json);
            case "fields" -> MadeUpObjects.writeFields(names.findClass(type), json);
            case "make" -> MadeUpObjects.make((List<?>) question.get("objects"), names, json);
            case "query" -> Queries.write(method, (List<?>) question.get("args"), names, json);
            default -> throw new Refusal("unknown question " + question.get("ask"));
        }
    }

    private void writeGraph(String name, Json json) throws ReflectiveOperationException, Refusal {
        if (name.endsWith(BytecodeListing.SUFFIX)) {
            String method = name.substring(0, name.length() - BytecodeListing.SUFFIX.length());
            new BytecodeListing(names.findMethod(method)).write(json);
            return;
        }
        // The VM makes these natives for each signature, so no class declares them.
        boolean linker =
                name.startsWith("java.lang.invoke.MethodHandle.linkTo")
                        || name.startsWith("java.lang.invoke.MethodHandle.invokeBasic(");
        ResolvedJavaMethod method = linker ? null : names.findMethod(name);
        if (linker || method.isNative()) {
            throw new Refusal("native method");
        }
        if (method.isAbstract()) {
            throw new Refusal("abstract method");
        }
        json.template(compiler.get().bytecodeGraph(method));
    }

    private void writeTarget(String type, String method, Json json)
            throws ReflectiveOperationException, Refusal {
        ResolvedJavaMethod target = Vm.dispatch(names.findClass(type), names.findMethod(method));
        if (target == null) {
            throw new Refusal(type + " has no implementation of " + method);
        }
        json.method(target);
    }

    private static void writeStatic(ResolvedJavaField field, Json json) throws Refusal {
        if (!field.isStatic()) {
            throw new Refusal(field.getName() + " is not static");
        }
        // System.setOut and its kin write to final fields.
        boolean stream =
                Vm.mirror(field.getDeclaringClass()) == System.class
                        && List.of("in", "out", "err").contains(field.getName());
        json.open('{').key("value").value(field.getJavaKind(), Vm.readStatic(field));
        json.key("final").bool(field.isFinal() && !stream).close('}');
    }

    private void writeObjects(EconomicMap<String, Object> question, Json json)
            throws ClassNotFoundException {
        long maxLength = ((Number) question.get("max_length", Long.MAX_VALUE)).longValue();
        boolean internals = Boolean.TRUE.equals(question.get("internals"));
        json.open('[');
        for (Object name : (List<?>) question.get("objects")) {
            ObjectRecords.write(names.findValue(JavaKind.Object, name), maxLength, internals, json);
        }
        json.close(']');
    }
}
