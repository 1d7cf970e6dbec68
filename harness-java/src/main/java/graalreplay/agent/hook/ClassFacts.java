package graalreplay.agent.hook;

import java.lang.classfile.Annotation;
import java.lang.classfile.Attributes;
import java.lang.classfile.ClassModel;
import java.lang.classfile.MethodModel;
import java.lang.classfile.constantpool.ClassEntry;
import java.lang.constant.ClassDesc;
import java.lang.reflect.AccessFlag;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * What a class file says, for decisions that must be made without loading the class.
 *
 * @param name the binary name
 * @param superclass its binary name, or null
 * @param interfaces their binary names
 * @param entryPoints the name and descriptor of each {@code main}, test and fixture method
 * @param hasTests whether JUnit would find something to run in this class file
 */
record ClassFacts(
        String name,
        String superclass,
        List<String> interfaces,
        boolean isInterface,
        boolean isFinal,
        Set<String> entryPoints,
        boolean hasTests) {

    private static final Set<String> MAINS = Set.of("main([Ljava/lang/String;)V", "main()V");

    static ClassFacts of(ClassModel model) {
        String superclass = model.superclass().map(ClassFacts::binaryName).orElse(null);
        boolean hasTests = "junit.framework.TestCase".equals(superclass);
        Set<String> entryPoints = new HashSet<>();
        for (MethodModel method : model.methods()) {
            String key = method.methodName().stringValue() + method.methodType().stringValue();
            boolean test = isJunit(method);
            hasTests |= test;
            if (test || MAINS.contains(key)) {
                entryPoints.add(key);
            }
        }
        return new ClassFacts(
                binaryName(model.thisClass()),
                superclass,
                model.interfaces().stream().map(ClassFacts::binaryName).toList(),
                model.flags().has(AccessFlag.INTERFACE),
                model.flags().has(AccessFlag.FINAL),
                entryPoints,
                hasTests);
    }

    static String binaryName(ClassEntry entry) {
        return entry.asInternalName().replace('/', '.');
    }

    static String binaryName(ClassDesc type) {
        String descriptor = type.descriptorString();
        return descriptor.substring(1, descriptor.length() - 1).replace('/', '.');
    }

    /** The class that this one is nested in, going by its name, or itself. */
    static String topLevel(String name) {
        int nested = name.indexOf('$', name.lastIndexOf('.') + 2);
        return nested < 0 ? name : name.substring(0, nested);
    }

    private static boolean isJunit(MethodModel method) {
        for (var attribute : method.findAttributes(Attributes.runtimeVisibleAnnotations())) {
            for (Annotation annotation : attribute.annotations()) {
                if (annotation.className().stringValue().startsWith("Lorg/junit")) {
                    return true;
                }
            }
        }
        return false;
    }
}
