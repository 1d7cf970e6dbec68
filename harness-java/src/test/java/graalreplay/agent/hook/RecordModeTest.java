package graalreplay.agent.hook;

import static java.lang.constant.ConstantDescs.MTD_void;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import fixtures.Driver;
import fixtures.Library;
import graalreplay.agent.FakeRecorder;
import graalreplay.agent.graph.Compiler;
import graalreplay.agent.graph.Detail;
import graalreplay.agent.session.Session;
import graalreplay.agent.wire.Json;
import graalreplay.agent.wire.Names;
import java.io.IOException;
import java.io.InputStream;
import java.lang.classfile.ClassFile;
import java.lang.classfile.ClassFileVersion;
import java.lang.classfile.CodeBuilder;
import java.lang.classfile.attribute.CodeAttribute;
import java.lang.constant.ClassDesc;
import java.lang.constant.MethodTypeDesc;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class RecordModeTest {
    private static final String LIBRARY = "fixtures.Library";

    private final FakeRecorder recorder = new FakeRecorder();
    private final Session session = recorder.session(256, true);

    /** Defines the fixtures anew, instrumented as the agent would. */
    private static final class Loader extends ClassLoader {
        private final DriverInstrumenter instrumenter;

        Loader(RecordedClasses recorded) {
            instrumenter = new DriverInstrumenter(recorded);
        }

        @Override
        protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
            Class<?> loaded = findLoadedClass(name);
            if (loaded != null || !name.startsWith("fixtures.")) {
                return loaded != null ? loaded : super.loadClass(name, resolve);
            }
            String path = name.replace('.', '/');
            try (InputStream file = getResourceAsStream(path + ".class")) {
                byte[] bytes =
                        name.endsWith("Old") ? asJava5(file.readAllBytes()) : file.readAllBytes();
                byte[] changed = instrumenter.transform(this, path, null, null, bytes);
                bytes = changed == null ? bytes : changed;
                return defineClass(name, bytes, 0, bytes.length);
            } catch (IOException e) {
                throw new ClassNotFoundException(name, e);
            }
        }

        private static byte[] asJava5(byte[] bytes) {
            var old = ClassFileVersion.of(ClassFile.JAVA_5_VERSION, 0);
            return ClassFile.of()
                    .transformClass(
                            ClassFile.of().parse(bytes),
                            (b, e) -> b.with(e instanceof ClassFileVersion ? old : e));
        }
    }

    private Class<?> load(Class<?> fixture, String... patterns) throws ClassNotFoundException {
        CallHooks.attach(session, null);
        var recorded = new RecordedClasses(List.of(patterns), session::runningClass);
        return new Loader(recorded).loadClass(fixture.getName());
    }

    /** Runs the method with and without instrumentation, and gives the calls recorded. */
    private List<String> record(Class<?> fixture, String method, String... patterns)
            throws ReflectiveOperationException {
        assertEquals(
                fixture.getMethod(method).invoke(null),
                load(fixture, patterns).getMethod(method).invoke(null));
        return recorder.find("call", "'method':'[^(]*\\.(.*)}").stream()
                .map(call -> call.replaceAll("\\(.*'args':", ""))
                .toList();
    }

    @Test
    void recordsOutermostCallsByTheirActualTarget() throws Exception {
        assertEquals(
                List.of("add[1,2]", "applyAsInt['@1',3]", "mix['@2','5L',{'string':'six'},'0.5d']"),
                record(Driver.class, "direct", LIBRARY));
        assertEquals(List.of("3", "4", "'8.5d'"), recorder.find("result", "'returned':(.*)}"));
        assertEquals(3, recorder.find("call", "'test':'(fixtures.Driver)'").size());
        assertEquals(3, recorder.events("compilation").size());
    }

    @Test
    void recordsMethodReferencesAndLambdas() throws Exception {
        assertEquals(
                List.of("add[1,2]", "applyAsInt['@1',3]", "add[5,6]"),
                record(Driver.class, "references", LIBRARY));
    }

    @Test
    void aCallBackIsPartOfTheOuterCall() throws Exception {
        assertEquals(List.of("callBack['@1']"), record(Driver.class, "callBack", LIBRARY));
    }

    @Test
    void exceptionsStayAsTheyWere() throws Exception {
        assertEquals(List.of("divide[1,0]"), record(Driver.class, "failures", LIBRARY));
        assertEquals(List.of("'@1'"), recorder.find("result", "'threw':(.*)}"));
    }

    @Test
    void theDriverMayBeRecordedButMainIsNoCase() throws Exception {
        assertEquals(List.of("triangle[3]"), record(Driver.class, "recurse", "fixtures.*"));
    }

    @Test
    void recordsCallsOfTheJdkFromJava5Classes() throws Exception {
        assertEquals(
                List.of("abs[-7]", "add[0,7]", "add[7,7]"),
                record(Driver.Old.class, "loop", "java.lang.Math", LIBRARY));
    }

    @Test
    void aMethodThatCannotGrowCostsOnlyItsOwnCalls() {
        var add = MethodTypeDesc.ofDescriptor("(II)I");
        Consumer<CodeBuilder> call =
                code ->
                        code.iconst_0()
                                .iconst_0()
                                .invokestatic(ClassDesc.of(LIBRARY), "add", add)
                                .pop();
        Consumer<CodeBuilder> padding = code -> IntStream.range(0, 65_525).forEach(_ -> code.nop());
        byte[] bytes =
                ClassFile.of()
                        .build(
                                ClassDesc.of("Big"),
                                b ->
                                        b.withMethodBody(
                                                        "full",
                                                        MTD_void,
                                                        0,
                                                        call.andThen(padding)
                                                                .andThen(CodeBuilder::return_))
                                                .withMethodBody(
                                                        "small",
                                                        MTD_void,
                                                        0,
                                                        call.andThen(CodeBuilder::return_)));
        var instrumenter =
                new DriverInstrumenter(new RecordedClasses(List.of(LIBRARY), () -> null));
        byte[] changed =
                instrumenter.transform(getClass().getClassLoader(), "Big", null, null, bytes);
        List<Integer> sizes =
                ClassFile.of().parse(changed).methods().stream()
                        .map(method -> ((CodeAttribute) method.code().orElseThrow()).codeLength())
                        .toList();
        assertEquals(65_532, sizes.get(0));
        assertTrue(sizes.get(1) > 7);
    }

    @Test
    void leavesARecordedLibraryAlone() throws Exception {
        assertEquals(
                Library.class.getDeclaredMethods().length,
                load(Library.class, "fixtures.*").getDeclaredMethods().length);
    }

    @Test
    void graphsShowNoInstrumentation() throws Exception {
        Class<?> instrumented = load(Driver.class, "fixtures.*");
        assertTrue(
                instrumented.getDeclaredMethods().length
                        > Driver.class.getDeclaredMethods().length);
        for (Class<?> type : List.of(Driver.class, Library.class)) {
            Class.forName(type.getName(), true, type.getClassLoader());
            Class.forName(type.getName(), true, instrumented.getClassLoader());
        }
        for (String method : List.of("recurse", "triangle", "failures")) {
            assertEquals(kinds(Driver.class, method), kinds(instrumented, method));
        }
        assertFalse(stages(instrumented, "references", true).contains("graalReplay"));
    }

    @Test
    void aMethodReferenceStillCallsItsTarget() throws Exception {
        Object function = load(Driver.class, LIBRARY).getMethod("reference").invoke(null);
        String stages = stages(function.getClass(), "applyAsInt", false);
        assertTrue(stages.contains("fixtures.Library.add(II)I"), stages);
        assertFalse(stages.matches(".*\"targetMethod\":\"[^\"]*graalReplay.*"), stages);
    }

    private static String stages(Class<?> owner, String name, boolean phases) {
        Compiler compiler = new Compiler(Disguise::addTo);
        var method = Library.method(owner, name);
        Json json = new Json().template(compiler.bytecodeGraph(method));
        compiler.compileCold(method, new Detail(phases, true, false)).writeStages(json);
        return json.finish().render(new Names());
    }

    private static List<String> kinds(Class<?> owner, String name) {
        return Pattern.compile("\"(kind|targetMethod|missing)\":\"[^\"]*")
                .matcher(stages(owner, name, false))
                .results()
                .map(match -> match.group())
                .sorted()
                .toList();
    }
}
