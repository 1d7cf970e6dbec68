package jdk.vm.ci.meta;

import jdk.vm.ci.meta.annotation.Annotated;

/** Graal's signatures name it, and no compilation makes one. */
public interface ResolvedJavaRecordComponent extends Annotated {}
