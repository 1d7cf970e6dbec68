package graalreplay.agent.start;

import static java.lang.classfile.ClassFile.ACC_ABSTRACT;
import static java.lang.classfile.ClassFile.ACC_PUBLIC;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import graalreplay.agent.hook.TestInstrumenter;
import java.lang.classfile.ClassFile;
import java.lang.classfile.ClassTransform;
import java.lang.classfile.MethodModel;
import java.lang.constant.ConstantDescs;
import java.lang.instrument.ClassFileTransformer;
import java.util.List;
import java.util.function.UnaryOperator;
import jdk.graal.compiler.graph.Node;
import jdk.graal.compiler.nodes.Invoke;
import jdk.graal.compiler.nodes.graphbuilderconf.GraphBuilderContext;
import jdk.graal.compiler.nodes.graphbuilderconf.InlineInvokePlugin;
import jdk.vm.ci.meta.ResolvedJavaMethod;
import org.junit.jupiter.api.Test;

/** Changes one class of Graal at a time, and expects the change to be named. */
class FitTest {
    private static final String NODE = "jdk/graal/compiler/graph/Node";
    private static final String PLUGIN =
            "jdk/graal/compiler/nodes/graphbuilderconf/InlineInvokePlugin";

    static final class User implements InlineInvokePlugin {
        @Override
        public void notifyNotInlined(
                GraphBuilderContext context, ResolvedJavaMethod method, Invoke invoke) {
            Node node = context.getGraph().start();
            node.isAlive();
        }
    }

    private static List<String> misfits(String changed, UnaryOperator<byte[]> change) {
        ClassFiles classes =
                new ClassFiles(
                        name ->
                                name.equals(changed)
                                        ? change.apply(ClassFiles.installed(name))
                                        : ClassFiles.installed(name));
        return List.copyOf(
                new Linkage(classes, List.of(User.class.getName().replace('.', '/'))).misfits());
    }

    private static UnaryOperator<byte[]> with(ClassTransform transform) {
        return bytes -> ClassFile.of().transformClass(ClassFile.of().parse(bytes), transform);
    }

    private static UnaryOperator<byte[]> without(String name) {
        return with(
                ClassTransform.dropping(
                        part ->
                                part instanceof MethodModel method
                                        && method.methodName().equalsString(name)));
    }

    @Test
    void namesWhatIsMissing() {
        assertEquals(List.of(), misfits(NODE, bytes -> bytes));
        assertEquals(
                List.of("class jdk.graal.compiler.graph.Node is missing"),
                misfits(NODE, _ -> null));
        assertEquals(
                List.of("method boolean jdk.graal.compiler.graph.Node.isAlive() is missing"),
                misfits(NODE, without("isAlive")));
    }

    @Test
    void namesMethodsThatNoLongerMatchAnInterface() {
        String stale = misfits(PLUGIN, without("notifyNotInlined")).getFirst();
        assertTrue(
                stale.endsWith(
                        "notifyNotInlined(GraphBuilderContext, ResolvedJavaMethod, Invoke) overrides no method of Graal"),
                stale);
        var adding =
                ClassTransform.endHandler(
                        type ->
                                type.withMethod(
                                        "fresh",
                                        ConstantDescs.MTD_void,
                                        ACC_PUBLIC | ACC_ABSTRACT,
                                        _ -> {}));
        String added = misfits(PLUGIN, with(adding)).getFirst();
        assertTrue(added.contains("InlineInvokePlugin.fresh() is new"), added);
    }

    @Test
    void aPhaseHookThatCannotBePlacedIsFatal() throws Exception {
        HookSites sites = HookSites.ALL.getFirst();
        var givingUp = new ClassFileTransformer() {};
        byte[] phase = ClassFiles.installed(sites.owner());
        assertEquals(List.of(), sites.rehearse(givingUp, phase, false).fatal());
        assertEquals(1, sites.rehearse(givingUp, phase, true).fatal().size());
        assertEquals(1, sites.rehearse(givingUp, null, true).fatal().size());
    }

    @Test
    void namesEachHookThatHasLostItsMethod() throws Exception {
        HookSites sites = HookSites.ALL.getLast();
        byte[] test = ClassFiles.installed(sites.owner());
        var transformer = new TestInstrumenter(() -> {});
        assertEquals(
                new HookSites.Misfits(List.of(), List.of()),
                sites.rehearse(transformer, test, true));
        List<String> fatal =
                sites.rehearse(transformer, without("executeExpected").apply(test), true).fatal();
        assertTrue(
                fatal.getFirst()
                        .contains("GraalCompilerTest.executeExpected with 3 parameters is missing"),
                fatal.toString());
        List<String> partial =
                sites.rehearse(transformer, without("getCode").apply(test), true).partial();
        assertTrue(partial.getFirst().contains("getCode with 5 parameters"), partial.toString());
    }
}
