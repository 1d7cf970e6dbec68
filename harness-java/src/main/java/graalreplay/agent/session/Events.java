package graalreplay.agent.session;

import graalreplay.agent.graph.Compilation;
import graalreplay.agent.vm.JvmFlags;
import graalreplay.agent.vm.Producer;
import graalreplay.agent.wire.Json;
import graalreplay.agent.wire.Literals;
import graalreplay.agent.wire.Template;
import java.util.Locale;
import java.util.stream.Collectors;
import jdk.vm.ci.meta.JavaKind;
import jdk.vm.ci.meta.ResolvedJavaMethod;

/** Spells the protocol's events. Each is returned with its object still open. */
final class Events {
    private Events() {}

    static Json hello(Settings settings) {
        Json json = named("hello").key("producer").open('{');
        Producer.describe().forEach((key, value) -> json.key(key).string(value));
        JvmFlags.layout().forEach((key, value) -> json.key(key).string(value));
        if (settings.machineCode()) {
            json.key("machine-code").string("before");
        }
        String options = graalOptions();
        if (!options.isEmpty()) {
            json.key("graal-options").string(options);
        }
        String flags = JvmFlags.unusual();
        if (!flags.isEmpty()) {
            json.key("jvm-flags").string(flags);
        }
        return json.close('}');
    }

    static Json about(String event, long call, long replaces) {
        Json json = named(event).key("call").number(call);
        return replaces == 0 ? json : json.key("replaces").number(replaces);
    }

    static Json call(Call call, Object[] args, boolean withTrial) {
        Json json = call.subject.write(about("call", call.ticket.call(), call.ticket.replaces()));
        json.flag("trial", withTrial).key("args").open('[');
        for (int i = 0; i < args.length; i++) {
            json.value(call.subject.argumentKinds[i], args[i]);
        }
        return json.close(']');
    }

    static Json outcome(String event, Call call, Object returned, Throwable thrown) {
        Json json = about(event, call.ticket.call(), 0);
        if (thrown != null) {
            return json.key("threw").value(JavaKind.Object, thrown);
        }
        JavaKind kind = call.subject.method.getSignature().getReturnKind();
        return json.key("returned").value(kind, returned);
    }

    /** No Java code can throw a string, so one stands for a failure beyond Java. */
    static Json machineCodeFailure(Call call, String what) {
        return about("tried", call.ticket.call(), 0).key("threw").literal(Literals.text(what));
    }

    /** The stages are left out if the recorder has them. */
    static Json compilation(
            Call call, Compilation compilation, int number, Template entry, boolean withStages) {
        Json json = about("compilation", call.ticket.call(), 0).key("compilation").number(number);
        json.key("bound").bool(compilation.bound());
        if (withStages) {
            writeStages(compilation, entry, json);
        }
        return json;
    }

    static Json steps(Uncalled graph, Compilation compilation, Template entry) {
        Json json = named("steps").key("test").string(graph.test());
        json.key("method").method(graph.method()).flag("receiver", graph.method().hasReceiver());
        json.key("by").string(graph.maker().name().toLowerCase(Locale.ROOT));
        writeStages(compilation, entry, json);
        return json;
    }

    private static void writeStages(Compilation compilation, Template entry, Json json) {
        if (entry != null) {
            json.key("entry").template(entry);
        }
        json.key("inlined").array(compilation.inlined(), json::method);
        compilation.writeStages(json.key("stages"));
    }

    static Json omitted(String test, Omission what, String reason, int count) {
        Json json = named("omitted").key("test").string(test).key("what").string(what.spelled());
        return json.key("reason").string(reason).key("count").number(count);
    }

    static Json prepare(String test, Class<?> type) {
        return named("prepare").key("test").string(test).key("class").type(type);
    }

    /** The calls get the numbers from {@code first} on. */
    static Json makeUp(Subject subject, long first, int count, boolean mayInitialize) {
        Json json = subject.write(named("makeup")).flag("receiver", subject.method.hasReceiver());
        return json.key("first")
                .number(first)
                .key("count")
                .number(count)
                .flag("initializes", mayInitialize);
    }

    /** Without a method, the machine code has come back. */
    static Json running(String test, ResolvedJavaMethod method) {
        Json json = named("running").key("test").string(test);
        return method == null ? json : json.key("method").method(method);
    }

    static Json flush(Round round, boolean isCut) {
        Json json = named("flush").flag("redefined", round.isOutdated()).flag("cut", isCut);
        json.key("seen").open('[');
        for (Subject subject : round.subjects) {
            subject.write(json.open('{')).key("calls").number(subject.sampler.seen()).close('}');
        }
        return json.close(']');
    }

    /** The flags that would give another JVM's compiler this one's options. */
    private static String graalOptions() {
        return System.getProperties().stringPropertyNames().stream()
                .filter(name -> name.startsWith("jdk.graal."))
                .sorted()
                .map(name -> "-D" + name + "=" + System.getProperty(name))
                .collect(Collectors.joining(" "));
    }

    private static Json named(String event) {
        return Json.object().key("event").string(event);
    }
}
