package graalreplay.agent.start;

import graalreplay.agent.hook.JitInstrumenter;
import graalreplay.agent.hook.PhaseInstrumenter;
import graalreplay.agent.hook.RewriteInstrumenter;
import java.lang.classfile.ClassFile;
import java.lang.classfile.ClassHierarchyResolver;
import java.lang.classfile.MethodModel;
import java.lang.classfile.instruction.InvokeInstruction;
import java.lang.instrument.ClassFileTransformer;
import java.lang.instrument.IllegalClassFormatException;
import java.util.ArrayList;
import java.util.List;

/**
 * The methods of one class of Graal that the agent rewrites, as {@code name} or {@code
 * name/parameters}.
 *
 * @param rewriter the transformer that is of no use unless it rewrites the class; null if none is
 * @param needed without it, nothing of what was asked for is captured
 * @param useful without one of these, some stages or cases are
 */
record HookSites(String owner, Class<?> rewriter, String needed, List<String> useful) {
    static final List<HookSites> ALL =
            List.of(
                    new HookSites(
                            "jdk/graal/compiler/phases/BasePhase",
                            PhaseInstrumenter.class,
                            "apply/3",
                            List.of()),
                    new HookSites(
                            "jdk/graal/compiler/replacements/SnippetTemplate",
                            PhaseInstrumenter.class,
                            "instantiate",
                            List.of()),
                    new HookSites(
                            "jdk/graal/compiler/graph/Node",
                            RewriteInstrumenter.class,
                            "init/1",
                            List.of("clone/3")),
                    new HookSites(
                            "jdk/graal/compiler/phases/common/CanonicalizerPhase",
                            RewriteInstrumenter.class,
                            "processNode",
                            List.of("performReplacement")),
                    new HookSites(
                            "jdk/graal/compiler/hotspot/HotSpotGraalCompiler",
                            JitInstrumenter.class,
                            "compileHelper",
                            List.of()),
                    new HookSites(
                            "jdk/graal/compiler/core/test/GraalCompilerTest",
                            null,
                            "executeExpected/3",
                            List.of(
                                    "invoke/3",
                                    "compile/5",
                                    "executeActual/4",
                                    "getCode/5",
                                    "bindArguments/2")));

    /** What a rehearsal found: reasons to stop, and reasons to warn. */
    record Misfits(List<String> fatal, List<String> partial) {}

    /** Whether the class comes with Graal's tests, which may be of any version. */
    boolean isOfTests() {
        return owner.contains("/test/");
    }

    /** Whether this transformer is of no use unless it rewrites the class. */
    boolean isNeededBy(ClassFileTransformer transformer) {
        return transformer.getClass() == rewriter;
    }

    /**
     * Tries the transformer on the class's bytes, if there are any and it wants them.
     *
     * @param isRequired whether it must rewrite this class
     */
    Misfits rehearse(ClassFileTransformer transformer, byte[] original, boolean isRequired)
            throws IllegalClassFormatException {
        Misfits misfits = new Misfits(new ArrayList<>(), new ArrayList<>());
        ClassLoader loader = ClassLoader.getSystemClassLoader();
        byte[] rewritten =
                original == null
                        ? null
                        : transformer.transform(
                                loader.getUnnamedModule(), loader, owner, null, null, original);
        if (rewritten == null) {
            // That is also so when the class is missing, or its rewrite has failed.
            if (isRequired) {
                misfits.fatal.add(complaint(needed));
            }
            return misfits;
        }
        if (calls(original, needed).equals(calls(rewritten, needed))) {
            misfits.fatal.add(complaint(needed));
        }
        for (String site : useful) {
            if (calls(original, site).equals(calls(rewritten, site))) {
                misfits.partial.add(complaint(site));
            }
        }
        var hierarchy = ClassHierarchyResolver.ofResourceParsing(loader).cached();
        ClassFile files = ClassFile.of(ClassFile.ClassHierarchyResolverOption.of(hierarchy));
        List<VerifyError> errors = files.verify(rewritten);
        if (!errors.isEmpty() && files.verify(original).isEmpty()) {
            misfits.fatal.add("a hooked method has other types: " + errors.getFirst().getMessage());
        }
        return misfits;
    }

    private String complaint(String site) {
        String method = site.replaceFirst("/(.*)", " with $1 parameters");
        return "method %s.%s is missing, or lacks the call that the agent hooks"
                .formatted(owner.replace('/', '.'), method);
    }

    /** Every hook adds a call to its method, or redirects one. */
    private static List<String> calls(byte[] type, String site) {
        List<String> calls = new ArrayList<>();
        for (MethodModel method : ClassFile.of().parse(type).methods()) {
            String key = method.methodName() + "/" + method.methodTypeSymbol().parameterCount();
            boolean named = key.equals(site) || method.methodName().equalsString(site);
            if (named && method.code().isPresent()) {
                for (var element : method.code().get()) {
                    if (element instanceof InvokeInstruction call) {
                        calls.add(call.owner().asInternalName() + "." + call.name());
                    }
                }
            }
        }
        return calls;
    }
}
