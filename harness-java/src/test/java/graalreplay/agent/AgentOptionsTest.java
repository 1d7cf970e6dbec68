package graalreplay.agent;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import graalreplay.agent.graph.Detail;
import graalreplay.agent.session.Settings;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AgentOptionsTest {
    @Test
    void decodesValuesAndKeepsEveryRecordedClass() {
        var options =
                AgentOptions.parse(
                        "recorder=/a%20b/c++,out=x%2Cy%3D%C3%A9,record=a.*,record=b.C,max-steps=9,"
                                + "phases=true,max-cases=3,snippets=false,machine-code=true");
        var command = List.of("/a b/c++", "recorder", "--out", "x,y=é", "--max-steps", "9");
        assertEquals(
                new AgentOptions(
                        command,
                        List.of("a.*", "b.C"),
                        List.of(),
                        new Settings(3, new Detail(true, false, false), true),
                        AgentOptions.Mode.AGENT,
                        -1),
                options);
    }

    @Test
    void hasDefaults() {
        assertEquals(
                new AgentOptions(
                        List.of("r", "recorder", "--out", "o"),
                        List.of(),
                        List.of(),
                        new Settings(256, new Detail(false, true, false), false),
                        AgentOptions.Mode.TESTS,
                        -1),
                AgentOptions.parse("recorder=r,out=o"));
    }

    @Test
    void theJitIsWatchedWithPhasesAndNoMachineCode() {
        var options =
                AgentOptions.parse(
                        "recorder=r,out=o,jit=true,record=a.*,machine-code=true,catch-up=0");
        assertEquals(
                new AgentOptions(
                        options.recorderCommand(),
                        List.of("a.*"),
                        List.of(),
                        new Settings(256, new Detail(true, true, false), false),
                        AgentOptions.Mode.JIT,
                        0),
                options);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "|`recorder` is missing",
                "recorder=r|`out` is missing",
                "recorder=r,out=o,colour=red|`colour=red`",
                "recorder=r,out=o,phases|`phases`",
                "recorder=r,out=o,phases=yes|true or false",
                "recorder=r,out=o,max-cases=0|from 1",
                "recorder=r,out=100%|%25"
            })
    void namesWhatIsWrong(String text, String complaint) {
        var error = assertThrows(IllegalArgumentException.class, () -> AgentOptions.parse(text));
        assertTrue(error.getMessage().contains(complaint), error.getMessage());
    }
}
