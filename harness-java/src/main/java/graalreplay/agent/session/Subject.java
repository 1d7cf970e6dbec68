package graalreplay.agent.session;

import graalreplay.agent.graph.Compilation;
import graalreplay.agent.graph.HotCode;
import graalreplay.agent.vm.Vm;
import graalreplay.agent.wire.Json;
import java.util.List;
import jdk.vm.ci.meta.JavaKind;
import jdk.vm.ci.meta.ResolvedJavaMethod;

/** One method as one test class calls it. */
final class Subject {
    final String test;
    final ResolvedJavaMethod method;
    final JavaKind[] argumentKinds;
    final Sampler sampler;

    // The agent's own compilations of the method, once a call has needed them.
    Compilation coldCompilation;
    HotCode hotCode;
    int hotCompilations;
    List<Compilation> loopCompilations;
    HotCode loopsCompiledWith;

    /** Whether any call of it has become a case. */
    boolean hasCases;

    /** Whether the interpreter could not finish its latest sampled call. */
    volatile boolean isUnreplayable;

    /** Whether it has had its made-up calls. */
    boolean isExplored;

    /** How often its machine code has hung. */
    int hangs;

    Subject(String test, ResolvedJavaMethod method, Sampler sampler) {
        this.test = test;
        this.method = method;
        this.sampler = sampler;
        argumentKinds = Vm.argumentKinds(method);
    }

    /** Writes the keys {@code test} and {@code method}. */
    Json write(Json json) {
        return json.key("test").string(test).key("method").method(method);
    }
}
