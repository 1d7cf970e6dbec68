package graalreplay.agent.answer;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import graalreplay.agent.graph.Compiler;
import graalreplay.agent.vm.Vm;
import graalreplay.agent.wire.Json;
import graalreplay.agent.wire.Names;
import java.io.IOException;
import java.lang.invoke.MethodHandles;
import jdk.graal.compiler.util.json.JsonParser;
import jdk.vm.ci.meta.JavaKind;
import org.junit.jupiter.api.Test;

class QuestionsTest {
    static class Base {
        static final long STAMP = Long.parseLong("5");
        int hidden = 1;
        double zero;
    }

    static final class Derived extends Base {
        static boolean ready = true;
        int hidden = 2;
        float negativeZero = -0f;
    }

    static class Parent {
        static int first = 1;
    }

    static final class Child extends Parent {
        static int second = 2;
    }

    private final Names names = new Names();
    private final Questions questions = new Questions(names, () -> new Compiler(_ -> {}));

    /** Asks with single quotes, and with {@code ~} for this class. */
    private String ask(String kind, String rest) throws IOException {
        String self = getClass().getName() + "$";
        String question = ("{'ask':'" + kind + "'," + rest + "}").replace('\'', '"');
        String answer = questions.answer(JsonParser.parseDict(question.replace("~", self)));
        return answer.replace('"', '\'').replace(self, "~");
    }

    private String name(Object object) {
        return new Json().value(JavaKind.Object, object).finish().render(names);
    }

    private String state(Object object, boolean internals) throws IOException {
        return ask(
                "objects",
                "'objects':[" + name(object) + "],'max_length':2,'internals':" + internals);
    }

    @Test
    void describesObjects() throws IOException {
        assertEquals(
                "{'ok':[{'class':'~Derived','fields':"
                        + "{'~Base.hidden':1,'hidden':2,'negativeZero':'-0.0f'}}]}",
                state(new Derived(), false));
        boolean[] flags = {true, false};
        Vm.UNSAFE.putByte(flags, Vm.UNSAFE.arrayBaseOffset(boolean[].class) + 1, (byte) 3);
        assertEquals("{'ok':[{'class':'boolean[]','elements':[true,3]}]}", state(flags, false));
        assertEquals("{'ok':[null]}", state(new int[3], false));
        assertFalse(state(new Error("e"), false).contains("backtrace"));
    }

    @Test
    void showsInternalsOnlyOnRequest() throws IOException {
        assertEquals(
                "{'ok':[{'class':'java.lang.Class','internal':true}]}", state(int[].class, false));
        assertTrue(state(int[].class, true).contains("'componentType':{'class':'int'}"));
    }

    @Test
    void describesClasses() throws IOException {
        assertEquals(
                "{'ok':{'super':'java.lang.Object','interfaces':[],"
                        + "'origin':'unnamed module of loader 'app'','size':24,'fields':["
                        + "{'name':'hidden','type':'int','offset':12},"
                        + "{'name':'zero','type':'double','offset':16}]}}",
                ask("class", "'class':'~Base'"));
    }

    @Test
    void initializesTheUsersClassesOnlyWhenForced() throws IOException {
        String second = "'field':'~Child.second:int'";
        assertEquals(
                "{'ok':{'pending':['~Parent','~Child']}}",
                ask("initialize", "'class':'~Child','force':false"));
        assertEquals("{'ok':{'value':0,'final':false}}", ask("static", second));
        assertEquals("{'ok':{'pending':[]}}", ask("initialize", "'class':'~Child','force':true"));
        assertEquals("{'ok':{'value':2,'final':false}}", ask("static", second));
    }

    @Test
    void dispatches() throws IOException {
        String size = "'method':'java.util.Collection.size()I'";
        assertEquals(
                "{'ok':'java.util.ArrayList.size()I'}",
                ask("dispatch", "'class':'java.util.ArrayList'," + size));
        assertEquals(
                "{'ok':'java.lang.Object.hashCode()I'}",
                ask("dispatch", "'class':'int[]','method':'java.lang.Object.hashCode()I'"));
        assertTrue(ask("dispatch", "'class':'java.lang.String'," + size).startsWith("{'error'"));
    }

    @Test
    void callsEvenPrivateMethodsOfTheJdk() throws IOException {
        assertEquals(
                "{'ok':{'returned':{'string':'[I'}}}",
                ask(
                        "query",
                        "'method':'java.lang.Class.initClassName()Ljava/lang/String;',"
                                + "'args':[{'class':'int[]'}]"));
        assertEquals(
                "{'ok':{'threw':'@1'}}",
                ask("query", "'method':'java.lang.Math.floorDiv(JI)J','args':['1L',0]"));
    }

    @Test
    void followsMethodHandlesAndStaticOffsets() throws IOException {
        String target =
                ask(
                        "query",
                        "'method':'vm.target','args':["
                                + name(MethodHandles.identity(int.class))
                                + "]");
        String method = target.split("'")[7];
        assertTrue(ask("graph", "'method':'" + method + "'").contains("ReturnNode"), target);
        int offset = Vm.field(Base.class, "STAMP").getOffset();
        assertEquals(
                "{'ok':{'returned':{'string':'~Base.STAMP:long'}}}",
                ask(
                        "query",
                        "'method':'vm.staticAt','args':[{'class':'~Base'},'" + offset + "L']"));
    }

    @Test
    void saysWhyThereIsNoGraph() throws IOException {
        assertEquals(
                "{'error':'native method'}",
                ask("graph", "'method':'java.lang.System.nanoTime()J'"));
        assertEquals(
                "{'error':'ClassNotFoundException: no.Such'}",
                ask("graph", "'method':'no.Such.m()V'"));
    }
}
