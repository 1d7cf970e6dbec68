package jdk.vm.ci.meta.annotation;

import jdk.vm.ci.meta.ConstantPool;
import jdk.vm.ci.meta.ResolvedJavaType;

/**
 * Annotations as a class file spells them. Graal parses them itself.
 *
 * @param constPool what the indexes among the bytes refer to
 * @param container the class whose file they are from
 */
public record AnnotationsInfo(byte[] bytes, ConstantPool constPool, ResolvedJavaType container) {}
