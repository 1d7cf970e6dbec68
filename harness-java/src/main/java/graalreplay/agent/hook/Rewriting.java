package graalreplay.agent.hook;

import java.lang.classfile.Attributes;
import java.lang.classfile.ClassFile;
import java.lang.classfile.ClassModel;
import java.lang.classfile.CodeTransform;
import java.lang.classfile.MethodModel;
import java.lang.classfile.MethodTransform;
import java.lang.classfile.attribute.StackMapTableAttribute;
import java.lang.constant.ClassDesc;
import java.util.function.Function;

/** Helps the instrumenters. */
final class Rewriting {
    private Rewriting() {}

    static ClassDesc describe(Class<?> type) {
        return type.describeConstable().orElseThrow();
    }

    /**
     * Rewrites the methods for which {@code edits} gives a transform. The transforms may add no
     * branch: the stack maps are kept, because computing them would load classes.
     */
    static byte[] withoutNewBranches(byte[] bytes, Function<MethodModel, CodeTransform> edits) {
        ClassFile files = ClassFile.of(ClassFile.StackMapsOption.DROP_STACK_MAPS);
        ClassModel model = files.parse(bytes);
        return files.transformClass(
                model,
                (builder, element) -> {
                    CodeTransform edit = element instanceof MethodModel m ? edits.apply(m) : null;
                    if (edit == null) {
                        builder.with(element);
                    } else {
                        MethodModel method = (MethodModel) element;
                        CodeTransform whole = edit.andThen(stackMapsOf(method));
                        builder.transformMethod(method, MethodTransform.transformingCode(whole));
                    }
                });
    }

    private static CodeTransform stackMapsOf(MethodModel method) {
        var table = method.code().flatMap(code -> code.findAttribute(Attributes.stackMapTable()));
        return CodeTransform.endHandler(
                code -> table.ifPresent(t -> code.with(StackMapTableAttribute.of(t.entries()))));
    }
}
