package graalreplay.agent.graph;

import graalreplay.agent.vm.Restraint;
import java.util.function.Supplier;
import jdk.graal.compiler.bytecode.Bytecodes;
import jdk.graal.compiler.core.common.type.StampFactory;
import jdk.graal.compiler.core.common.type.StampPair;
import jdk.graal.compiler.nodes.FrameState;
import jdk.graal.compiler.nodes.ValueNode;
import jdk.graal.compiler.nodes.graphbuilderconf.ClassInitializationPlugin;
import jdk.graal.compiler.nodes.graphbuilderconf.GraphBuilderContext;
import jdk.graal.compiler.nodes.graphbuilderconf.GraphBuilderTool;
import jdk.graal.compiler.nodes.graphbuilderconf.InlineInvokePlugin;
import jdk.graal.compiler.nodes.graphbuilderconf.TypePlugin;
import jdk.vm.ci.meta.ConstantPool;
import jdk.vm.ci.meta.JavaType;
import jdk.vm.ci.meta.ResolvedJavaMethod;
import jdk.vm.ci.meta.ResolvedJavaType;

/**
 * Makes the parser load and link what a method names, but initialize nothing. A graph then does not
 * depend on what the program happened to run before, and parsing runs none of its initializers.
 */
final class LoadingPlugin implements ClassInitializationPlugin, TypePlugin, InlineInvokePlugin {
    @Override
    public boolean supportsLazyInitialization(ConstantPool pool) {
        return true;
    }

    @Override
    public boolean apply(GraphBuilderContext b, ResolvedJavaType type, Supplier<FrameState> state) {
        // The interpreter initializes a class at the node that uses it.
        return false;
    }

    @Override
    public void loadReferencedType(
            GraphBuilderContext b, ConstantPool pool, int index, int opcode) {
        if (!Restraint.mayResolve(b.getMethod(), index, opcode)) {
            return;
        }
        try {
            pool.loadReferencedType(index, opcode, false);
            switch (opcode) {
                case Bytecodes.LDC, Bytecodes.LDC_W, Bytecodes.LDC2_W ->
                        pool.lookupConstant(index, true);
                case Bytecodes.INVOKESTATIC,
                        Bytecodes.INVOKESPECIAL,
                        Bytecodes.INVOKEVIRTUAL,
                        Bytecodes.INVOKEINTERFACE -> {
                    if (pool.lookupReferencedType(index, opcode) instanceof ResolvedJavaType type) {
                        type.link();
                    }
                }
                default -> {}
            }
        } catch (LinkageError e) {
            // The parser deoptimizes here, and the method's other paths stay usable.
        }
    }

    /** The parser leaves a field's type unresolved if nothing has loaded it yet. */
    @Override
    public StampPair interceptType(GraphBuilderTool b, JavaType declared, boolean nonNull) {
        if (declared instanceof ResolvedJavaType
                || !(b instanceof GraphBuilderContext parser)
                || !Restraint.mayLoadFor(parser.getMethod())) {
            return null;
        }
        try {
            JavaType loaded = declared.resolve(parser.getMethod().getDeclaringClass());
            return StampFactory.forDeclaredType(null, loaded, nonNull);
        } catch (LinkageError e) {
            return null;
        }
    }

    /** Inlining would remove the call that initializes the class. */
    @Override
    public InlineInfo shouldInlineInvoke(
            GraphBuilderContext b, ResolvedJavaMethod method, ValueNode[] args) {
        boolean initializes = method.isStatic() && !method.getDeclaringClass().isInitialized();
        return initializes ? InlineInfo.DO_NOT_INLINE_WITH_EXCEPTION : null;
    }
}
