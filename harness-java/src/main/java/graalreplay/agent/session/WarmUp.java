package graalreplay.agent.session;

import graalreplay.agent.answer.Questions;
import graalreplay.agent.fork.Fork;
import graalreplay.agent.graph.Compiler;
import graalreplay.agent.graph.Receivers;
import graalreplay.agent.vm.OtherThreads;
import graalreplay.agent.vm.Vm;
import graalreplay.agent.wire.Names;
import java.io.IOException;
import java.util.List;
import jdk.graal.compiler.util.json.JsonParser;
import jdk.vm.ci.meta.ResolvedJavaMethod;

/**
 * Does before {@code main} what the agent does for a call. The first time loads thousands of
 * classes, which would otherwise count against some test's time-out.
 */
final class WarmUp {
    private static final String SAMPLE_TYPE = "([ILjava/lang/Object;)Ljava/lang/Object;";

    private static final List<String> QUESTIONS =
            List.of(
                    "{'ask':'class','class':'java.lang.Throwable'}",
                    "{'ask':'static','field':'java.lang.Throwable.UNASSIGNED_STACK:ref'}",
                    "{'ask':'objects','objects':[{'class':'int'}]}",
                    "{'ask':'initialize','class':'graalreplay.agent.session.WarmUp$Unused'}",
                    "{'ask':'query','method':'java.lang.Class.isInterface()Z',"
                            + "'args':[{'class':'int'}]}");

    private static final class Unused {}

    private WarmUp() {}

    static void run(Compiler compiler, Settings settings) throws IOException {
        Questions questions = new Questions(new Names(), () -> compiler);
        for (String question : QUESTIONS) {
            questions.answer(JsonParser.parseDict(question.replace('\'', '"')));
        }
        OtherThreads.now();
        ResolvedJavaMethod sample = Vm.method(Vm.type(WarmUp.class), "sample", SAMPLE_TYPE);
        compiler.bytecodeGraph(sample);
        if (settings.watchesPhases()) {
            compiler.compileHot(sample, new Receivers(), true, settings.detail());
        } else {
            compiler.compileCold(sample, settings.detail());
        }
        if (settings.machineCode() && Fork.isAvailable()) {
            Fork.prepare();
        }
    }

    /** Has the common kinds of node. It is compiled, and never called. */
    static Object sample(int[] numbers, Object other) {
        long sum = other instanceof Number number ? number.longValue() : 0;
        for (int i = 0; i < numbers.length; i++) {
            sum += i > 2 ? sum / numbers[i] : numbers[i] << 1;
        }
        if (sum < 0) {
            throw new IllegalArgumentException();
        }
        return new Object[] {other, new long[] {sum}};
    }
}
