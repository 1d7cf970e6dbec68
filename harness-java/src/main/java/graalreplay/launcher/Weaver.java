package graalreplay.launcher;

import java.lang.classfile.AccessFlags;
import java.lang.classfile.ClassFile;
import java.lang.classfile.ClassTransform;
import java.lang.classfile.Interfaces;
import java.lang.classfile.MethodModel;
import java.lang.classfile.constantpool.ClassEntry;
import java.lang.classfile.instruction.ReturnInstruction;
import java.lang.constant.ClassDesc;
import java.lang.constant.ConstantDescs;
import java.lang.constant.MethodTypeDesc;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Ties a few of the JDK's classes in JVMCI to those of {@code src/main/jvmci}. */
final class Weaver {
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
    private static final String SERVICES = "jdk/vm/ci/services/Services";
    private static final ClassDesc LIMITS = ClassDesc.of("jdk.vm.ci.hotspot.StockVmLimits");

    private Weaver() {}

    /** The classes that need an edit. */
    static List<String> names() {
        List<String> names = new ArrayList<>(List.of(CONFIG, SERVICES));
        names.addAll(ADDITIONS.keySet());
        names.addAll(EXTENDED);
        return names;
    }

    static byte[] edit(String name, byte[] original) {
        ClassFile files = ClassFile.of();
        return files.transformClass(files.parse(original), editOf(name));
    }

    private static ClassTransform editOf(String name) {
        return switch (name) {
            case CONFIG -> completingConfig();
            case SERVICES -> markingVersion();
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
        var takesStore = MethodTypeDesc.of(ConstantDescs.CD_void, ClassDesc.ofInternalName(CONFIG));
        return ClassTransform.transformingMethodBodies(
                Weaver::isConstructor,
                (code, instruction) -> {
                    if (instruction instanceof ReturnInstruction) {
                        code.aload(0).invokestatic(LIMITS, "addAbsentStub", takesStore);
                    }
                    code.with(instruction);
                });
    }

    private static ClassTransform markingVersion() {
        var mapsMap = MethodTypeDesc.of(ConstantDescs.CD_Map, ConstantDescs.CD_Map);
        return ClassTransform.transformingMethodBodies(
                method -> method.methodName().equalsString("getSavedProperties"),
                (code, instruction) -> {
                    if (instruction instanceof ReturnInstruction) {
                        code.invokestatic(LIMITS, "withMarkedVersion", mapsMap);
                    }
                    code.with(instruction);
                });
    }

    private static boolean isConstructor(MethodModel method) {
        return method.methodName().equalsString(ConstantDescs.INIT_NAME);
    }
}
