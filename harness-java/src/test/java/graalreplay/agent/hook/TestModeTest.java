package graalreplay.agent.hook;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertThrows;

import fixtures.Library;
import graalreplay.agent.FakeRecorder;
import graalreplay.agent.session.Session;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import jdk.graal.compiler.core.test.GraalCompilerTest;
import jdk.graal.compiler.core.test.GraalCompilerTest.ArgSupplier;
import jdk.vm.ci.code.BailoutException;
import jdk.vm.ci.meta.ResolvedJavaMethod;
import org.junit.jupiter.api.Test;

class TestModeTest {
    private static final ResolvedJavaMethod ADD = Library.method(Library.class, "add");

    private final FakeRecorder recorder = new FakeRecorder();
    private final GraalCompilerTest test = new GraalCompilerTest();

    private Session attach(boolean phases) {
        Session session = recorder.session(256, phases);
        TestHooks.attach(session);
        return session;
    }

    /** Compiles twice, the second time with bound arguments. */
    private void runTwice(Object... args) throws Exception {
        Object expected = test.executeExpected(ADD, null, args);
        assertEquals(expected, test.executeActual(null, ADD, null, args));
        test.constants = args;
        assertEquals(expected, test.executeActual(null, ADD, null, args));
        test.constants = null;
    }

    private List<String> compilations() {
        String head = "('call':.*?'bound':\\w+(,'inlined':.*?,'stages')?)";
        return recorder.find("compilation", head).stream()
                .map(found -> found.replaceAll("'inlined':.*,", ""))
                .toList();
    }

    @Test
    void cachedCodeNamesTheSameCompilation() throws Exception {
        attach(false);
        runTwice(1, 2);
        runTwice(3, 4);
        assertEquals(
                List.of(
                        "'call':1,'compilation':1,'bound':false,'stages'",
                        "'call':2,'compilation':1,'bound':false"),
                compilations());
        assertEquals(List.of("3", "7"), recorder.find("compiled", "'returned':(\\d+)"));
    }

    @Test
    void phasesAddTheBoundCompilation() throws Exception {
        attach(true);
        runTwice(1, 2);
        assertEquals("'call':1,'compilation':2,'bound':true,'stages'", compilations().getLast());
    }

    @Test
    void codeThatTheTestRunsItselfStillGivesStages() throws Exception {
        attach(false);
        test.executeExpected(ADD, null, 1, 2);
        assertEquals(3, test.getCode(ADD, null, null, null, null).executeVarargs(1, 2));
        assertEquals(List.of("'call':1,'compilation':1,'bound':false,'stages'"), compilations());
    }

    @Test
    void codeCompiledAheadServesTheCallsThatFollow() throws Exception {
        attach(false);
        test.getCode(ADD, null, null, null, null);
        test.executeExpected(ADD, null, 1, 2);
        test.executeExpected(ADD, null, 3, 4);
        test.executeExpected(Library.method(Library.class, "divide"), null, 4, 2);
        TestHooks.settle();
        assertEquals(List.of("1", "2"), recorder.find("compilation", "'call':(\\d+)"));
    }

    @Test
    void aRepeatedCallPassesItsCompilationToTheKeptOne() throws Exception {
        attach(false);
        test.executeExpected(ADD, null, 1, 2);
        test.executeExpected(ADD, null, 1, 2);
        test.executeActual(null, ADD, null, 1, 2);
        assertEquals(List.of("'call':1,'compilation':1,'bound':false,'stages'"), compilations());
    }

    @Test
    void aBailoutKeepsTheStagesBeforeIt() throws Exception {
        attach(false);
        test.bailsOut = true;
        test.executeExpected(ADD, null, 1, 2);
        assertThrows(BailoutException.class, () -> test.executeActual(null, ADD, null, 1, 2));
        assertEquals(List.of("'call':1,'compilation':1,'bound':false,'stages'"), compilations());
    }

    @Test
    void otherArgumentsGiveNoEvidence() throws Exception {
        attach(true);
        test.executeExpected(ADD, null, 1, 2);
        test.constants = new Object[] {5, 6};
        test.executeActual(null, ADD, null, 5, 6);
        assertEquals(List.of(), compilations());
        assertEquals(List.of(), recorder.events("compiled"));
    }

    @Test
    void suppliersRunOnceAndPrimitivesAreWidened() throws Exception {
        attach(false);
        ArgSupplier counter = new AtomicInteger()::incrementAndGet;
        assertEquals(
                1L, test.executeExpected(Library.method(Library.class, "widen"), null, counter));
        assertEquals(List.of("'1L'"), recorder.find("call", "'args':\\[(.*)]"));
    }

    @Test
    void recordsWhatWasThrown() throws Exception {
        attach(false);
        Object thrown = test.executeExpected(Library.method(Library.class, "divide"), null, 1, 0);
        assertInstanceOf(ArithmeticException.class, thrown);
        assertEquals(List.of("'@1'"), recorder.find("result", "'threw':(.*)}"));
    }

    @Test
    void aReplacedReferenceIsAStubAndANewClassFlushes() throws Exception {
        attach(false);
        GraalCompilerTest replacing =
                new GraalCompilerTest() {
                    @Override
                    protected Object referenceInvoke(ResolvedJavaMethod m, Object r, Object... a) {
                        return 0;
                    }
                };
        replacing.executeExpected(ADD, null, 1, 2);
        test.executeExpected(ADD, null, 1, 2);
        assertEquals(1, recorder.find("skip", "(not a plain call)").size());
        assertEquals(List.of("1"), recorder.find("flush", "'calls':(\\d+)"));
    }
}
