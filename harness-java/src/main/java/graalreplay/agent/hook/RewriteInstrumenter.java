package graalreplay.agent.hook;

import static java.lang.constant.ConstantDescs.CD_Boolean;
import static java.lang.constant.ConstantDescs.CD_boolean;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import graalreplay.agent.graph.SourceLine;
import graalreplay.agent.graph.StageObserver;
import graalreplay.agent.wire.Problems;
import java.lang.classfile.Attributes;
import java.lang.classfile.ClassFile;
import java.lang.classfile.ClassModel;
import java.lang.classfile.CodeBuilder;
import java.lang.classfile.CodeElement;
import java.lang.classfile.CodeTransform;
import java.lang.classfile.MethodModel;
import java.lang.classfile.instruction.InvokeInstruction;
import java.lang.classfile.instruction.LineNumber;
import java.lang.classfile.instruction.ReturnInstruction;
import java.lang.constant.MethodTypeDesc;
import java.lang.instrument.ClassFileTransformer;
import java.security.ProtectionDomain;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Makes Graal tell the {@link StageObserver} of each new node, of each node that a canonicalizer
 * works on, and of what the methods beside a {@code canonical} or {@code simplify} return.
 */
public final class RewriteInstrumenter implements ClassFileTransformer {
    private static final String NEW_NODE = "newNode";
    private static final String BEFORE = "before";
    private static final String AFTER = "after";
    private static final String REPLACEMENT = "replacement";
    private static final String RETURN = "returned";

    /** By the string constant that stands for each in the code. */
    private final Map<Object, SourceLine> lines = new ConcurrentHashMap<>();

    private final GraalHooks hooks;

    /** Defines the holder of the hooks. */
    public RewriteInstrumenter() throws ReflectiveOperationException {
        hooks =
                new GraalHooks(
                        "RewriteHooks",
                        Map.of(
                                NEW_NODE, StageObserver::onNewNode,
                                BEFORE, StageObserver::beforeRewrite,
                                AFTER, StageObserver::afterRewrite,
                                REPLACEMENT, StageObserver::onReplacement,
                                RETURN,
                                        (value, key) ->
                                                StageObserver.onReturn(value, lines.get(key))));
    }

    @Override
    public byte[] transform(
            ClassLoader loader, String name, Class<?> old, ProtectionDomain domain, byte[] bytes) {
        try {
            return switch (name) {
                case "jdk/graal/compiler/graph/Node" ->
                        Rewriting.withoutNewBranches(bytes, this::inNode);
                case "jdk/graal/compiler/phases/common/CanonicalizerPhase" ->
                        Rewriting.withoutNewBranches(bytes, this::inCanonicalizer);
                case String other when other.startsWith("jdk/graal/compiler/") ->
                        withReturns(bytes);
                case null, default -> null;
            };
        } catch (RuntimeException e) {
            Problems.warnOnce(name, "cannot observe Graal's rewrites: " + Problems.describe(e));
            return null;
        }
    }

    private CodeTransform inNode(MethodModel method) {
        return switch (method.methodName().stringValue()) {
            case "init" -> hooks.reporting(NEW_NODE, null, 1);
            case "clone" -> this::inClone;
            default -> null;
        };
    }

    /** A clone has no constructor, but it and its original are the operands of this call. */
    private void inClone(CodeBuilder code, CodeElement element) {
        if (element instanceof InvokeInstruction call && call.name().equalsString("afterClone")) {
            GraalHooks.call(hooks.load(NEW_NODE, code.dup2()).dup_x2().pop());
        }
        code.with(element);
    }

    private CodeTransform inCanonicalizer(MethodModel method) {
        return switch (method.methodName().stringValue()) {
            case "processNode" -> hooks.reporting(BEFORE, AFTER, 1);
            case "performReplacement" -> hooks.reporting(REPLACEMENT, null, 1);
            default -> null;
        };
    }

    private byte[] withReturns(byte[] bytes) {
        // This spares most of Graal's classes the parser.
        String text = new String(bytes, ISO_8859_1);
        if (!text.contains("canonical") && !text.contains("simplify")) {
            return null;
        }
        ClassModel type = ClassFile.of().parse(bytes);
        var source = type.findAttribute(Attributes.sourceFile());
        if (source.isEmpty() || type.methods().stream().noneMatch(RewriteInstrumenter::rewrites)) {
            return null;
        }
        String owner = type.thisClass().asInternalName().replace('/', '.');
        String file = source.get().sourceFile().stringValue();
        return Rewriting.withoutNewBranches(
                bytes, m -> decides(m) ? new Returns(owner, m, file) : null);
    }

    private static boolean rewrites(MethodModel method) {
        return method.methodName().stringValue().matches("canonical|simplify");
    }

    /** Whether it gives a node or a truth value, and is no plain getter. */
    private static boolean decides(MethodModel method) {
        MethodTypeDesc type = method.methodTypeSymbol();
        return type.parameterCount() > 0
                && (type.returnType().equals(CD_boolean)
                        || type.returnType().descriptorString().endsWith("Node;"));
    }

    /** Passes each returned value to the hook, with its line. */
    private final class Returns implements CodeTransform {
        private final String owner;
        private final MethodModel method;
        private final String file;
        private int line;

        Returns(String owner, MethodModel method, String file) {
            this.owner = owner;
            this.method = method;
            this.file = file;
        }

        @Override
        public void accept(CodeBuilder code, CodeElement element) {
            if (element instanceof LineNumber number) {
                line = number.line();
            } else if (element instanceof ReturnInstruction && line > 0) {
                String name = method.methodName().stringValue();
                String key = owner + "." + name + ":" + line;
                lines.put(key, new SourceLine(owner, name, file, line));
                code.dup();
                if (method.methodTypeSymbol().returnType().equals(CD_boolean)) {
                    code.invokestatic(
                            CD_Boolean, "valueOf", MethodTypeDesc.of(CD_Boolean, CD_boolean));
                }
                GraalHooks.call(hooks.load(RETURN, code).swap().ldc(key));
            }
            code.with(element);
        }
    }
}
