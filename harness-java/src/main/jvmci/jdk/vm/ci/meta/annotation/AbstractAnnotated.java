package jdk.vm.ci.meta.annotation;

/** Only Graal's replay of compilations names it, but Graal cannot start without the name. */
public abstract class AbstractAnnotated implements Annotated {
    /** For subclasses. */
    protected AbstractAnnotated() {}

    /** The annotations before they are parsed. */
    public abstract AnnotationsInfo getRawDeclaredAnnotationInfo();
}
