package graalreplay.agent.hook;

import graalreplay.agent.wire.Problems;
import java.lang.classfile.ClassBuilder;
import java.lang.classfile.ClassFile;
import java.lang.classfile.ClassModel;
import java.lang.classfile.ClassTransform;
import java.lang.classfile.CodeBuilder;
import java.lang.classfile.CodeElement;
import java.lang.classfile.MethodModel;
import java.lang.classfile.MethodTransform;
import java.lang.classfile.Opcode;
import java.lang.classfile.TypeKind;
import java.lang.classfile.attribute.CodeAttribute;
import java.lang.classfile.constantpool.MemberRefEntry;
import java.lang.classfile.constantpool.MethodHandleEntry;
import java.lang.classfile.instruction.InvokeDynamicInstruction;
import java.lang.classfile.instruction.InvokeInstruction;
import java.lang.constant.ClassDesc;
import java.lang.constant.ConstantDesc;
import java.lang.constant.DirectMethodHandleDesc;
import java.lang.constant.DynamicCallSiteDesc;
import java.lang.constant.MethodHandleDesc;
import java.lang.constant.MethodTypeDesc;
import java.lang.invoke.LambdaMetafactory;
import java.lang.invoke.MethodHandleInfo;
import java.lang.reflect.AccessFlag;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.SequencedMap;

/** Gives one driver class a {@link Bridge} for each call that may reach a recorded class. */
final class DriverRewriter {
    /** Starts the name of a method that stands in for the target of a method reference. */
    static final String FORWARDER = "graalReplay$reference$";

    private static final int SYNTHETIC =
            ClassFile.ACC_PRIVATE | ClassFile.ACC_STATIC | ClassFile.ACC_SYNTHETIC;

    private static final ClassDesc LAMBDAS = Rewriting.describe(LambdaMetafactory.class);
    private static final int IMPLEMENTATION_ARGUMENT = 1;
    private static final int FLAGS_ARGUMENT = 3;

    private record Forwarder(String name, MethodTypeDesc type, InvokeInstruction call) {}

    private final ClassModel model;
    private final Hierarchy hierarchy;
    private final RecordedClasses recorded;
    private final ClassDesc driver;
    private final String driverName;
    private final boolean isInterface;
    private final SequencedMap<String, Bridge> bridges = new LinkedHashMap<>();
    private final List<Forwarder> forwarders = new ArrayList<>();

    /** Set for a class that is loaded, which can neither gain nor lose a method. */
    private boolean hasFixedMethods;

    DriverRewriter(ClassModel model, Hierarchy hierarchy, RecordedClasses recorded) {
        this.model = model;
        this.hierarchy = hierarchy;
        this.recorded = recorded;
        driver = model.thisClass().asSymbol();
        driverName = ClassFacts.binaryName(model.thisClass());
        isInterface = model.flags().has(AccessFlag.INTERFACE);
    }

    /** The new class file, or null if the class needs no change. */
    byte[] rewrite() {
        if (isInterface && model.majorVersion() < ClassFile.JAVA_8_VERSION) {
            return null;
        }
        List<MethodModel> methods = model.methods().stream().filter(this::hasWatchedCall).toList();
        if (methods.isEmpty()) {
            return null;
        }
        try {
            return rewrite(methods, true);
        } catch (IllegalArgumentException e) {
            return rewrite(methods.stream().filter(this::canRewrite).toList(), true);
        }
    }

    /** The class file for a redefinition of the class, or null if it has the bridges already. */
    byte[] rewriteNewVersion(ClassModel version) {
        String someBridge = bridges.firstEntry().getValue().name();
        if (version.methods().stream().anyMatch(m -> m.methodName().equalsString(someBridge))) {
            return null;
        }
        DriverRewriter next = new DriverRewriter(version, hierarchy, recorded);
        next.bridges.putAll(bridges);
        next.forwarders.addAll(forwarders);
        next.hasFixedMethods = true;
        var methods = version.methods().stream().filter(next::hasWatchedCall);
        return next.rewrite(methods.filter(next::canRewrite).toList(), true);
    }

    /** A method cannot if it would pass the size limit, or if its frames need a missing class. */
    private boolean canRewrite(MethodModel method) {
        try {
            rewrite(List.of(method), false);
            return true;
        } catch (IllegalArgumentException e) {
            Problems.warnOnce(
                    driverName,
                    "the calls of " + name(method) + " are not recorded: " + Problems.describe(e));
            return false;
        }
    }

    private boolean hasWatchedCall(MethodModel method) {
        return method.code().stream()
                .flatMap(code -> code.elementStream())
                .anyMatch(element -> watchedCall(element) != null);
    }

    /** Rewrites these methods; unless {@code whole}, the rest of the class is left out. */
    private byte[] rewrite(List<MethodModel> methods, boolean whole) {
        if (!hasFixedMethods) {
            forwarders.clear();
        }
        ClassTransform transform =
                (builder, element) -> {
                    if (element instanceof MethodModel method && methods.contains(method)) {
                        rewrite(method, builder);
                    } else if (whole || !(element instanceof MethodModel)) {
                        builder.with(element);
                    }
                };
        return ClassFile.of(ClassFile.ClassHierarchyResolverOption.of(hierarchy))
                .transformClass(
                        model,
                        whole
                                ? transform.andThen(ClassTransform.endHandler(this::addMethods))
                                : transform);
    }

    private void rewrite(MethodModel method, ClassBuilder builder) {
        CodeAttribute original = (CodeAttribute) method.code().orElseThrow();
        builder.transformMethod(
                method,
                MethodTransform.transformingCode(
                        (code, element) -> rewrite(element, code, original.maxLocals())));
        Disguise.noteOriginalSize(name(method), original.codeLength());
    }

    private void rewrite(CodeElement element, CodeBuilder code, int firstFree) {
        InvokeInstruction call = watchedCall(element);
        if (call == null) {
            code.with(element);
        } else if (element instanceof InvokeDynamicInstruction reference) {
            code.invokedynamic(forward(reference, call));
        } else {
            bridge(call).writeCallSite(code, firstFree);
        }
    }

    /** The call that this instruction or method reference makes, if it may be a case. */
    private InvokeInstruction watchedCall(CodeElement element) {
        InvokeInstruction call = element instanceof InvokeInstruction direct ? direct : null;
        if (element instanceof InvokeDynamicInstruction dynamic && !hasFixedMethods) {
            call = referencedCall(dynamic);
        }
        if (call == null || hasFixedMethods && !bridges.containsKey(key(call))) {
            return null;
        }
        CallSite.Callee callee = CallSite.Callee.of(call);
        // A reference to a handle's method has no signature of its own.
        return callee.isWatched(recorded, hierarchy) && (element == call || !callee.isOfHandle())
                ? call
                : null;
    }

    private static InvokeInstruction referencedCall(InvokeDynamicInstruction dynamic) {
        if (!dynamic.bootstrapMethod().owner().equals(LAMBDAS)) {
            return null;
        }
        // A serialized lambda names its target, so that must stay as it is.
        List<ConstantDesc> args = dynamic.bootstrapArgs();
        if (args.size() > FLAGS_ARGUMENT
                && args.get(FLAGS_ARGUMENT) instanceof Integer flags
                && (flags & LambdaMetafactory.FLAG_SERIALIZABLE) != 0) {
            return null;
        }
        var entries = dynamic.invokedynamic().bootstrap().arguments();
        MethodHandleEntry handle = (MethodHandleEntry) entries.get(IMPLEMENTATION_ARGUMENT);
        MemberRefEntry target = handle.reference();
        return switch (handle.kind()) {
            case MethodHandleInfo.REF_invokeStatic ->
                    InvokeInstruction.of(Opcode.INVOKESTATIC, target);
            case MethodHandleInfo.REF_invokeVirtual ->
                    InvokeInstruction.of(Opcode.INVOKEVIRTUAL, target);
            case MethodHandleInfo.REF_invokeSpecial ->
                    InvokeInstruction.of(Opcode.INVOKESPECIAL, target);
            case MethodHandleInfo.REF_invokeInterface ->
                    InvokeInstruction.of(Opcode.INVOKEINTERFACE, target);
            default -> null;
        };
    }

    /** Points a method reference at a new method of the driver, whose call can be watched. */
    private DynamicCallSiteDesc forward(
            InvokeDynamicInstruction reference, InvokeInstruction call) {
        MethodTypeDesc type = bridge(call).type();
        // A static target must take the captured values at exactly their types.
        List<ClassDesc> captured = reference.typeSymbol().parameterList();
        for (int i = 0; i < captured.size(); i++) {
            type = type.changeParameterType(i, captured.get(i));
        }
        Forwarder forwarder = new Forwarder(FORWARDER + forwarders.size(), type, call);
        forwarders.add(forwarder);
        var kind =
                isInterface
                        ? DirectMethodHandleDesc.Kind.INTERFACE_STATIC
                        : DirectMethodHandleDesc.Kind.STATIC;
        ConstantDesc[] args = reference.bootstrapArgs().toArray(ConstantDesc[]::new);
        args[IMPLEMENTATION_ARGUMENT] =
                MethodHandleDesc.ofMethod(kind, driver, forwarder.name(), type);
        return reference.invokedynamic().asSymbol().withArgs(args);
    }

    private Bridge bridge(InvokeInstruction call) {
        return bridges.computeIfAbsent(
                key(call),
                _ -> {
                    var site =
                            new CallSite(
                                    driverName,
                                    CallSite.Callee.of(call),
                                    hierarchy,
                                    recorded,
                                    false);
                    return new Bridge(driver, isInterface, CallSite.register(site), call);
                });
    }

    private static String key(InvokeInstruction call) {
        String method = call.name().stringValue() + call.type().stringValue();
        return call.opcode() + " " + call.owner().asInternalName() + "." + method;
    }

    private void addMethods(ClassBuilder builder) {
        for (Forwarder forwarder : forwarders) {
            MethodTypeDesc type = forwarder.type();
            builder.withMethodBody(
                    forwarder.name(),
                    type,
                    SYNTHETIC,
                    code -> {
                        Bridge.load(code, type.parameterList(), code::parameterSlot);
                        bridge(forwarder.call()).writeCallSite(code, 2 * type.parameterCount());
                        code.return_(TypeKind.from(type.returnType()));
                    });
        }
        for (Bridge bridge : bridges.values()) {
            builder.withMethodBody(bridge.name(), bridge.type(), SYNTHETIC, bridge::writeBody);
        }
    }

    private String name(MethodModel method) {
        return driverName
                + "."
                + method.methodName().stringValue()
                + method.methodType().stringValue();
    }
}
