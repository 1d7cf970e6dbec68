package graalreplay.adapter;

import java.lang.classfile.AccessFlags;
import java.lang.classfile.ClassFile;
import java.lang.classfile.ClassTransform;
import java.lang.classfile.CodeBuilder;
import java.lang.classfile.CodeModel;
import java.lang.classfile.Interfaces;
import java.lang.classfile.MethodModel;
import java.lang.classfile.constantpool.ClassEntry;
import java.lang.classfile.instruction.ReturnInstruction;
import java.lang.constant.ClassDesc;
import java.lang.constant.ConstantDescs;
import java.lang.constant.MethodTypeDesc;
import java.lang.instrument.ClassFileTransformer;
import java.security.ProtectionDomain;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Edits a few classes of JVMCI, and Graal's check of the JDK's version, in memory. */
final class Weaver implements ClassFileTransformer {
    /** For an interface of the JDK's, the one whose default methods it inherits. */
    private static final Map<String, String> ADDITIONS =
            Map.of(
                    "jdk/vm/ci/meta/ResolvedJavaType", "jdk/vm/ci/adapter/LaterType",
                    "jdk/vm/ci/meta/ResolvedJavaMethod", "jdk/vm/ci/adapter/LaterMethod",
                    "jdk/vm/ci/meta/ResolvedJavaField", "jdk/vm/ci/meta/annotation/Annotated",
                    "jdk/vm/ci/meta/ConstantReflectionProvider", "jdk/vm/ci/adapter/LaterConstants",
                    "jdk/vm/ci/code/CodeCacheProvider", "jdk/vm/ci/adapter/LaterCodeCache");

    /** Graal has subclasses of these, which override their final methods. */
    private static final Set<String> EXTENDED =
            Set.of(
                    "jdk/vm/ci/hotspot/HotSpotResolvedJavaType",
                    "jdk/vm/ci/hotspot/HotSpotJavaType");

    private static final String CONFIG = "jdk/vm/ci/hotspot/HotSpotVMConfigStore";
    private static final String VERSION_CHECK = "jdk/graal/compiler/hotspot/JVMCIVersionCheck";

    private final Set<String> woven = ConcurrentHashMap.newKeySet();

    /** Whether the class needed an edit, and was loaded without it. */
    boolean hasMissed(Class<?> loaded) {
        String name = loaded.getName().replace('.', '/');
        return needsEdit(name) && !woven.contains(name);
    }

    @Override
    public byte[] transform(
            ClassLoader loader,
            String name,
            Class<?> redefined,
            ProtectionDomain domain,
            byte[] original) {
        if (name == null || !needsEdit(name)) {
            return null;
        }
        ClassFile files = ClassFile.of();
        byte[] edited = files.transformClass(files.parse(original), editOf(name));
        woven.add(name);
        return edited;
    }

    private static boolean needsEdit(String name) {
        return ADDITIONS.containsKey(name)
                || EXTENDED.contains(name)
                || name.equals(CONFIG)
                || name.equals(VERSION_CHECK);
    }

    private static ClassTransform editOf(String name) {
        return switch (name) {
            case CONFIG -> completingConfig();
            case VERSION_CHECK -> acceptingAnyVersion();
            default -> EXTENDED.contains(name) ? openingUp() : inheriting(ADDITIONS.get(name));
        };
    }

    private static ClassTransform inheriting(String addition) {
        return (type, element) -> {
            if (element instanceof Interfaces declared) {
                List<ClassEntry> all = new ArrayList<>(declared.interfaces());
                all.add(type.constantPool().classEntry(ClassDesc.ofInternalName(addition)));
                type.withInterfaces(all);
            } else {
                type.with(element);
            }
        };
    }

    private static ClassTransform openingUp() {
        return (type, element) -> {
            if (element instanceof MethodModel method) {
                int opened = method.flags().flagsMask() & ~ClassFile.ACC_FINAL;
                int flags = isConstructor(method) ? ClassFile.ACC_PUBLIC : opened;
                type.transformMethod(
                        method,
                        (copy, part) -> {
                            if (part instanceof AccessFlags) {
                                copy.withFlags(flags);
                            } else {
                                copy.with(part);
                            }
                        });
            } else {
                type.with(element);
            }
        };
    }

    private static ClassTransform completingConfig() {
        var limits = ClassDesc.of("jdk.vm.ci.hotspot.StockVmLimits");
        var takesStore = MethodTypeDesc.of(ConstantDescs.CD_void, ClassDesc.ofInternalName(CONFIG));
        return ClassTransform.transformingMethodBodies(
                Weaver::isConstructor,
                (code, instruction) -> {
                    if (instruction instanceof ReturnInstruction) {
                        code.aload(0).invokestatic(limits, "addAbsentStub", takesStore);
                    }
                    code.with(instruction);
                });
    }

    /** Graal's own switch for this is a variable of the environment, which no flag can set. */
    private static ClassTransform acceptingAnyVersion() {
        return ClassTransform.transformingMethods(
                method -> method.methodName().equalsString("failVersionCheck"),
                (method, part) -> {
                    if (part instanceof CodeModel) {
                        method.withCode(CodeBuilder::return_);
                    } else {
                        method.with(part);
                    }
                });
    }

    private static boolean isConstructor(MethodModel method) {
        return method.methodName().equalsString(ConstantDescs.INIT_NAME);
    }
}
