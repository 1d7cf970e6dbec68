package graalreplay.agent.hook;

import static java.lang.constant.ConstantDescs.CD_Object;
import static java.lang.constant.ConstantDescs.CD_Throwable;
import static java.lang.constant.ConstantDescs.CD_boolean;
import static java.lang.constant.ConstantDescs.CD_int;
import static java.lang.constant.ConstantDescs.CD_void;

import java.lang.classfile.CodeBuilder;
import java.lang.classfile.Label;
import java.lang.classfile.Opcode;
import java.lang.classfile.TypeKind;
import java.lang.classfile.instruction.InvokeInstruction;
import java.lang.constant.ClassDesc;
import java.lang.constant.ConstantDescs;
import java.lang.constant.DirectMethodHandleDesc;
import java.lang.constant.DynamicCallSiteDesc;
import java.lang.constant.MethodHandleDesc;
import java.lang.constant.MethodTypeDesc;
import java.lang.invoke.MethodHandleInfo;
import java.lang.invoke.MethodType;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntUnaryOperator;

/**
 * A synthetic method of a driver class that makes one call between the {@link CallHooks}.
 *
 * <p>A call site becomes {@code wants(receiver, site) ? bridge(args) : call(args)}. So a call that
 * is no case still runs its own instruction, with its own stack depth and exception message, and a
 * parser that takes {@code wants} for false sees the original code.
 *
 * @param driver the class that holds the bridge
 * @param inInterface whether that is an interface
 * @param site the number of the {@link CallSite}
 * @param call the original instruction
 */
record Bridge(ClassDesc driver, boolean inInterface, int site, InvokeInstruction call) {
    private static final ClassDesc HOOKS = Rewriting.describe(CallHooks.class);

    String name() {
        return "graalReplay$call$" + site;
    }

    /** The callee's type, with the receiver as a first parameter. */
    MethodTypeDesc type() {
        return switch (call.opcode()) {
            case INVOKESTATIC -> call.typeSymbol();
            case INVOKESPECIAL -> call.typeSymbol().insertParameterTypes(0, driver);
            default -> call.typeSymbol().insertParameterTypes(0, call.owner().asSymbol());
        };
    }

    /** Writes what replaces the instruction. Locals from {@code firstFree} on are scratch. */
    void writeCallSite(CodeBuilder code, int firstFree) {
        writeCallSite(
                code,
                firstFree,
                bridged -> bridged.invokestatic(driver, name(), type(), inInterface));
    }

    /**
     * The same for a class that can gain no method, in which {@code invokedynamic} makes the
     * bridge.
     */
    void writeDynamicCallSite(CodeBuilder code, int firstFree) {
        var kind =
                DirectMethodHandleDesc.Kind.valueOf(
                        switch (call.opcode()) {
                            case INVOKESTATIC -> MethodHandleInfo.REF_invokeStatic;
                            case INVOKESPECIAL -> MethodHandleInfo.REF_invokeSpecial;
                            case INVOKEVIRTUAL -> MethodHandleInfo.REF_invokeVirtual;
                            default -> MethodHandleInfo.REF_invokeInterface;
                        },
                        call.isInterface());
        var callee =
                MethodHandleDesc.ofMethod(
                        kind,
                        call.owner().asSymbol(),
                        call.name().stringValue(),
                        call.typeSymbol());
        var link =
                ConstantDescs.ofCallsiteBootstrap(
                        HOOKS,
                        "link",
                        ConstantDescs.CD_CallSite,
                        ConstantDescs.CD_MethodHandle,
                        CD_int);
        writeCallSite(
                code,
                firstFree,
                bridged ->
                        bridged.invokedynamic(
                                DynamicCallSiteDesc.of(link, "bridge", type(), callee, site)));
    }

    private void writeCallSite(
            CodeBuilder code, int firstFree, Consumer<CodeBuilder.BlockCodeBuilder> bridged) {
        // The arguments lie above the receiver, so they step aside while the hook looks at it.
        boolean isStatic = call.opcode() == Opcode.INVOKESTATIC;
        List<ClassDesc> above = isStatic ? List.of() : call.typeSymbol().parameterList();
        IntUnaryOperator slot = i -> firstFree + 1 + 2 * i;
        for (int i = above.size() - 1; i >= 0; i--) {
            code.storeLocal(TypeKind.from(above.get(i)), slot.applyAsInt(i));
        }
        (isStatic ? code.ldc("") : code.dup()).loadConstant(site);
        code.invokestatic(HOOKS, "wants", MethodTypeDesc.of(CD_boolean, CD_Object, CD_int));
        if (!above.isEmpty()) {
            code.istore(firstFree);
            load(code, above, slot);
            code.iload(firstFree);
        }
        code.ifThenElse(bridged, plain -> plain.with(call));
    }

    /** Writes the bridge's body. */
    void writeBody(CodeBuilder code) {
        List<ClassDesc> parameters = type().parameterList();
        if (CallSite.Callee.of(call).isOfHandle()) {
            // The handle converts the arguments and the result, so the hooks go inside it.
            ClassDesc handle = ConstantDescs.CD_MethodHandle;
            code.aload(0)
                    .loadConstant(site)
                    .invokestatic(HOOKS, "watched", MethodTypeDesc.of(handle, handle, CD_int))
                    .astore(0);
            load(code, parameters, code::parameterSlot);
            code.with(call).return_(TypeKind.from(type().returnType()));
            return;
        }
        code.loadConstant(parameters.size()).anewarray(CD_Object);
        for (int i = 0; i < parameters.size(); i++) {
            code.dup().loadConstant(i);
            code.loadLocal(TypeKind.from(parameters.get(i)), code.parameterSlot(i));
            box(code, parameters.get(i)).aastore();
        }
        int token = code.allocateLocal(TypeKind.REFERENCE);
        var enter = MethodTypeDesc.of(CD_Object, CD_Object.arrayType(), CD_int);
        code.loadConstant(site).invokestatic(HOOKS, "enter", enter).astore(token);

        Label start = code.newBoundLabel();
        load(code, parameters, code::parameterSlot);
        code.with(call);
        Label end = code.newBoundLabel();
        TypeKind result = TypeKind.from(type().returnType());
        if (result == TypeKind.VOID) {
            code.aconst_null();
        } else {
            box(result.slotSize() == 2 ? code.dup2() : code.dup(), type().returnType());
        }
        var returned = MethodTypeDesc.of(CD_void, CD_Object, CD_Object);
        code.aload(token).invokestatic(HOOKS, "returned", returned).return_(result);

        code.exceptionCatchAll(start, end, code.newBoundLabel());
        var threw = MethodTypeDesc.of(CD_void, CD_Throwable, CD_Object);
        code.dup().aload(token).invokestatic(HOOKS, "threw", threw).athrow();
    }

    /** Pushes locals of these types. */
    static void load(CodeBuilder code, List<ClassDesc> types, IntUnaryOperator slot) {
        for (int i = 0; i < types.size(); i++) {
            code.loadLocal(TypeKind.from(types.get(i)), slot.applyAsInt(i));
        }
    }

    private static CodeBuilder box(CodeBuilder code, ClassDesc type) {
        if (!type.isPrimitive()) {
            return code;
        }
        Class<?> primitive = Class.forPrimitiveName(type.displayName());
        ClassDesc box = Rewriting.describe(MethodType.methodType(primitive).wrap().returnType());
        return code.invokestatic(box, "valueOf", MethodTypeDesc.of(box, type));
    }
}
