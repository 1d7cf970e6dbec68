package graalreplay.agent.graph;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import fixtures.Library;
import graalreplay.agent.vm.Vm;
import graalreplay.agent.wire.Json;
import graalreplay.agent.wire.Names;
import graalreplay.agent.wire.Template;
import jdk.graal.compiler.core.common.type.FloatStamp;
import jdk.graal.compiler.core.common.type.IntegerStamp;
import jdk.graal.compiler.core.common.type.Stamp;
import jdk.graal.compiler.core.common.type.StampFactory;
import jdk.graal.compiler.core.common.type.TypeReference;
import org.junit.jupiter.api.Test;

class GraphDumperTest {
    private final Compiler compiler = new Compiler(_ -> {});

    private static String text(Template template) {
        return template.render(new Names()).replace('"', '\'');
    }

    private String bytecode(String method) {
        return text(compiler.bytecodeGraph(Library.method(Library.class, method)));
    }

    private String stages(String method) {
        Json json = new Json();
        compiler.compileCold(Library.method(Library.class, method), new Detail(true, true, false))
                .writeStages(json);
        return text(json.finish());
    }

    private static void assertStamp(String expected, Stamp stamp) {
        Json json = new Json();
        Stamps.write(stamp, json);
        assertEquals("'" + expected + "'", text(json.finish()));
    }

    private static void assertHas(String part, String whole) {
        assertTrue(whole.contains(part), part + " is not in " + whole);
    }

    @Test
    void dumpsNodesWithoutFrameStates() {
        assertEquals(
                "[{'id':0,'kind':'StartNode','to':{'next':5}},"
                        + "{'id':1,'kind':'ParameterNode','stamp':'i32','data':{'index':0}},"
                        + "{'id':2,'kind':'ParameterNode','stamp':'i32','data':{'index':1}},"
                        + "{'id':4,'kind':'AddNode','stamp':'i32','in':{'x':1,'y':2},AT},"
                        + "{'id':5,'kind':'ReturnNode','in':{'result':4},AT}]",
                bytecode("add").replaceAll("'at':'Library.java:\\d+'", "AT"));
    }

    @Test
    void theBytecodeStageFoldsNothingAndInitializesNothing() {
        String nodes = bytecode("lookUp");
        assertHas("'keySuccessors':[0,1,2],'keys':[5,900]", nodes);
        assertHas("'field':'fixtures.Library.TABLE:ref'", nodes);
        assertHas("'exceptionKind':'OUT_OF_BOUNDS'", nodes);
        assertHas("'invokeKind':'Static','targetMethod':'fixtures.Library$Lazy.value()I'", nodes);
        assertFalse(nodes.contains("Deoptimize"));
        assertHas("Lazy.value()I", stages("lookUp"));
        assertTrue(Vm.UNSAFE.shouldBeInitialized(Library.Lazy.class));
    }

    @Test
    void stampsSayOnlyWhatTheirRangeDoesNot() {
        assertStamp("i64", IntegerStamp.create(64));
        assertStamp("i8 -5..10", IntegerStamp.create(8, -5, 10));
        assertStamp("i32 1..255 bits 0x1..0xff", IntegerStamp.create(32, 1, 255, 1, 0xff));
        assertStamp("i8 -5..10 non-zero", IntegerStamp.create(8, -5, 10, 0, 0xff, false));
        assertStamp("i32 empty", IntegerStamp.create(32).empty());
        assertStamp("f64 1.0..Infinity non-nan", FloatStamp.create(64, 1, 1 / 0.0, true));
        assertStamp("ref null", StampFactory.alwaysNull());
        assertStamp(
                "ref non-null exact type int[]",
                StampFactory.objectNonNull(TypeReference.createExactTrusted(Vm.type(int[].class))));
    }
}
