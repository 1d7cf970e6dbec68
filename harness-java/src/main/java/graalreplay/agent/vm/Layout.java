package graalreplay.agent.vm;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import jdk.vm.ci.meta.JavaKind;
import jdk.vm.ci.meta.ResolvedJavaField;

/**
 * What the corpus shows of a class's instances.
 *
 * @param fields the instance fields, inherited ones first
 * @param internal whether the instances are the runtime's own, whose state is not compared
 * @param elementKind the kind of an array's elements, or null
 * @param elementBase the offset of an array's first element
 * @param elementScale the bytes of an array's element
 */
public record Layout(
        List<Field> fields,
        boolean internal,
        JavaKind elementKind,
        long elementBase,
        int elementScale) {

    /**
     * An instance field.
     *
     * @param ownedByVm the VM or its collector writes it, so its value means nothing to a replay
     */
    public record Field(
            Class<?> owner, String name, JavaKind kind, int offset, boolean ownedByVm) {}

    /** Their fields reach the whole compiler. */
    private static final Set<String> TEST_FRAMEWORK =
            Set.of(
                    "jdk.graal.compiler.test.GraalTest",
                    "jdk.graal.compiler.core.test.GraalCompilerTest",
                    "jdk.graal.compiler.jtt.JTTTest");

    private static final Set<String> VM_FIELDS =
            Set.of(
                    "java.lang.Throwable.backtrace",
                    "java.lang.Throwable.depth",
                    "java.lang.ref.Reference.discovered",
                    "java.lang.ref.Reference.next",
                    "java.lang.ref.SoftReference.timestamp");

    private static final Set<String> INTERNAL_MODULES =
            Set.of(
                    "jdk.graal.compiler",
                    "jdk.graal.compiler.options",
                    "jdk.internal.vm.ci",
                    "java.logging",
                    "java.management");

    /** Classes whose names start so are internal, and so are their subclasses. */
    private static final List<String> INTERNAL_PREFIXES =
            List.of(
                    // HotSpot's own code for the ciphers leaves other scratch values behind.
                    "com.sun.crypto.provider.",
                    "java.io.BufferedWriter",
                    "java.io.Console",
                    "java.io.FileDescriptor",
                    "java.io.FileInputStream",
                    "java.io.FileOutputStream",
                    "java.io.PrintStream",
                    "java.io.RandomAccessFile",
                    "java.lang.Class",
                    "java.lang.Module",
                    "java.lang.Package",
                    "java.lang.Process",
                    "java.lang.Runtime",
                    "java.lang.Thread",
                    "java.lang.invoke.",
                    "java.lang.module.",
                    "java.lang.ref.",
                    "java.lang.reflect.",
                    "java.net.Socket",
                    "java.net.ServerSocket",
                    "java.nio.channels.",
                    "java.security.ProtectionDomain",
                    "jdk.internal.loader.",
                    "jdk.internal.misc.",
                    "jdk.internal.ref.",
                    "jdk.internal.reflect.",
                    "jdk.internal.vm.",
                    "sun.invoke.",
                    "sun.nio.ch.",
                    "sun.nio.fs.",
                    "sun.reflect.",
                    "sun.security.util.math.");

    private static final ClassValue<Layout> LAYOUTS =
            new ClassValue<>() {
                @Override
                protected Layout computeValue(Class<?> type) {
                    return type.isArray() ? ofArray(type) : ofInstance(type);
                }
            };

    /** The layout of this class's instances. */
    public static Layout of(Class<?> type) {
        return LAYOUTS.get(type);
    }

    /** Where an array keeps this element. */
    public long elementOffset(int index) {
        return elementBase + (long) index * elementScale;
    }

    private static Layout ofArray(Class<?> type) {
        return new Layout(
                List.of(),
                false,
                JavaKind.fromJavaClass(type.getComponentType()),
                Vm.UNSAFE.arrayBaseOffset(type),
                Vm.UNSAFE.arrayIndexScale(type));
    }

    private static Layout ofInstance(Class<?> type) {
        List<Field> fields = new ArrayList<>();
        for (ResolvedJavaField field : Vm.type(type).getInstanceFields(true)) {
            Class<?> owner = Vm.mirror(field.getDeclaringClass());
            if (!field.isInternal() && !TEST_FRAMEWORK.contains(owner.getName())) {
                String name = field.getName();
                boolean vms = VM_FIELDS.contains(owner.getName() + "." + name);
                fields.add(new Field(owner, name, field.getJavaKind(), field.getOffset(), vms));
            }
        }
        return new Layout(List.copyOf(fields), isInternal(type), null, 0, 0);
    }

    private static boolean isInternal(Class<?> type) {
        if (Throwable.class.isAssignableFrom(type)) {
            return false;
        }
        for (Class<?> c = type; c != null; c = c.getSuperclass()) {
            String module = c.getModule().getName();
            if (module != null && INTERNAL_MODULES.contains(module)) {
                return true;
            }
            if (INTERNAL_PREFIXES.stream().anyMatch(c.getName()::startsWith)) {
                return true;
            }
        }
        return false;
    }
}
