package graalreplay.agent.wire;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertSame;

import java.util.List;
import jdk.graal.compiler.util.json.JsonParser;
import jdk.vm.ci.meta.JavaKind;
import org.junit.jupiter.api.Test;

class SpellingTest {
    private final Names names = new Names();

    private String spell(JavaKind kind, Object value) {
        return new Json().value(kind, value).finish().render(names);
    }

    private void assertPrimitive(String expected, JavaKind kind, Object value) throws Exception {
        String json = spell(kind, value);
        assertEquals(expected, json.replace('"', '\''));
        assertEquals(json, spell(kind, names.findValue(kind, new JsonParser(json).parse())));
    }

    private void assertObject(String expected, Object value) throws Exception {
        String json = spell(JavaKind.Object, value);
        assertEquals(expected, json.replace('"', '\''));
        assertSame(value, names.findValue(JavaKind.Object, new JsonParser(json).parse()));
    }

    @Test
    void primitivesAreExact() throws Exception {
        assertPrimitive("true", JavaKind.Boolean, true);
        assertPrimitive("-128", JavaKind.Byte, Byte.MIN_VALUE);
        assertPrimitive("65535", JavaKind.Char, Character.MAX_VALUE);
        assertPrimitive("'-9223372036854775808L'", JavaKind.Long, Long.MIN_VALUE);
        assertPrimitive("'-0.0d'", JavaKind.Double, -0.0);
        assertPrimitive("'NaNd'", JavaKind.Double, Double.NaN);
        assertPrimitive("'-Infinityf'", JavaKind.Float, Float.NEGATIVE_INFINITY);
        assertPrimitive("'0.1f'", JavaKind.Float, 0.1f);
        assertPrimitive("'NaN(0xffc00000)f'", JavaKind.Float, Float.intBitsToFloat(0xffc00000));
        assertPrimitive("'NaN(0xffffffffffffffff)d'", JavaKind.Double, Double.longBitsToDouble(-1));
    }

    @Test
    void onlyTheFirstStringOfATextIsInline() throws Exception {
        assertObject("{'string':'a\\u000a\\\\😀'}", "a\n\\😀");
        assertObject("'@1'", new String("a\n\\😀"));
        assertObject("{'utf16':[55296,65]}", "\ud800A");
    }

    @Test
    void objectsAreNumberedByIdentity() throws Exception {
        Object first = List.of(1);
        assertObject("'@1'", first);
        assertObject("'@2'", List.of(1));
        assertObject("'@1'", first);
        assertObject("'@3'", 5);
    }

    @Test
    void classesHaveNamesWithoutAddresses() throws Exception {
        Runnable one = () -> {};
        Runnable two = () -> {};
        assertObject("{'class':'int[][]'}", int[][].class);
        String lambda = "{'class':'" + getClass().getName() + "$$Lambda/";
        assertObject(lambda + "1'}", two.getClass());
        assertObject(lambda + "2[]'}", one.getClass().arrayType());
    }

    @Test
    void aTemplateTakesTheNumbersOfEachFlush() {
        Template template = new Json().value(JavaKind.Object, this).finish();
        spell(JavaKind.Object, new Object());
        assertEquals("\"@2\"", template.render(names));
        assertEquals("\"@1\"", template.render(new Names()));
    }
}
