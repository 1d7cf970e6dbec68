package graalreplay.agent.session;

import graalreplay.agent.graph.Compilation;
import graalreplay.agent.wire.Json;
import graalreplay.agent.wire.Literals;
import jdk.graal.compiler.graph.Node;
import jdk.vm.ci.meta.JavaKind;

/** Spells the protocol's events. Each is returned with its object still open. */
final class Events {
    /** The jar's manifest names no version, so the build states the one it was made for. */
    private static final String BUILT_FOR_GRAAL = "25.0.2";

    private Events() {}

    static Json hello(Settings settings) {
        String graal = Node.class.getModule().getDescriptor().rawVersion().orElse(BUILT_FOR_GRAAL);
        Json json = named("hello").key("producer").open('{').key("graal").string(graal);
        if (settings.machineCode()) {
            json.key("machine-code").string("before");
        }
        return json.key("java").string("" + Runtime.version().feature()).close('}');
    }

    static Json about(String event, long call, long replaces) {
        Json json = named(event).key("call").number(call);
        return replaces == 0 ? json : json.key("replaces").number(replaces);
    }

    static Json call(Call call, Object[] args) {
        Json json = call.subject.write(about("call", call.ticket.call(), call.ticket.replaces()));
        json.key("args").open('[');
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
        return about("compiled", call.ticket.call(), 0).key("threw").literal(Literals.text(what));
    }

    static Json compilation(Call call, Compilation compilation, int number, boolean withStages) {
        Json json = about("compilation", call.ticket.call(), 0).key("compilation").number(number);
        json.key("bound").bool(compilation.bound());
        if (withStages) {
            compilation.writeStages(json.key("stages"));
        }
        return json;
    }

    static Json flush(Round round) {
        Json json = named("flush").key("seen").open('[');
        for (Subject subject : round.subjects) {
            subject.write(json.open('{')).key("calls").number(subject.sampler.seen()).close('}');
        }
        return json.close(']');
    }

    private static Json named(String event) {
        return Json.object().key("event").string(event);
    }
}
