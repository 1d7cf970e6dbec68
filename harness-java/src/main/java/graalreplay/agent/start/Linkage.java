package graalreplay.agent.start;

import static java.lang.reflect.AccessFlag.ABSTRACT;
import static java.lang.reflect.AccessFlag.FINAL;
import static java.lang.reflect.AccessFlag.INTERFACE;
import static java.lang.reflect.AccessFlag.PROTECTED;
import static java.lang.reflect.AccessFlag.PUBLIC;
import static java.lang.reflect.AccessFlag.STATIC;

import java.lang.classfile.AccessFlags;
import java.lang.classfile.ClassModel;
import java.lang.classfile.CodeElement;
import java.lang.classfile.MethodModel;
import java.lang.classfile.Opcode;
import java.lang.classfile.constantpool.ClassEntry;
import java.lang.classfile.constantpool.InterfaceMethodRefEntry;
import java.lang.classfile.constantpool.MemberRefEntry;
import java.lang.classfile.constantpool.PoolEntry;
import java.lang.classfile.instruction.FieldInstruction;
import java.lang.classfile.instruction.InvokeDynamicInstruction;
import java.lang.classfile.instruction.InvokeInstruction;
import java.lang.constant.ClassDesc;
import java.lang.constant.MethodTypeDesc;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Collectors;

/** Finds what the agent's class files expect of Graal and JVMCI, and these lack. */
final class Linkage {
    private static final List<String> COMPILER_PACKAGES =
            List.of("jdk/graal/", "org/graalvm/", "jdk/vm/ci/");

    /** A field or method, whatever its class. */
    private record Member(String name, String descriptor) {
        static Member of(MethodModel method) {
            return new Member(method.methodName().stringValue(), method.methodType().stringValue());
        }

        static Member of(MemberRefEntry used) {
            return new Member(used.name().stringValue(), used.type().stringValue());
        }

        Optional<AccessFlags> declaredBy(ClassModel type) {
            var methods = type.methods().stream().filter(method -> equals(of(method)));
            var fields =
                    type.fields().stream()
                            .filter(field -> field.fieldName().equalsString(name))
                            .filter(field -> field.fieldType().equalsString(descriptor));
            return methods.findFirst()
                    .map(method -> method.flags())
                    .or(() -> fields.findFirst().map(field -> field.flags()));
        }

        /** As Java source would spell it. */
        String in(String owner) {
            String path = dotted(owner) + "." + name;
            if (!descriptor.startsWith("(")) {
                return "field " + ClassDesc.ofDescriptor(descriptor).displayName() + " " + path;
            }
            MethodTypeDesc type = MethodTypeDesc.ofDescriptor(descriptor);
            String parameters =
                    Arrays.stream(type.parameterArray())
                            .map(ClassDesc::displayName)
                            .collect(Collectors.joining(", ", "(", ")"));
            return name.equals("<init>")
                    ? "constructor " + dotted(owner) + parameters
                    : "method " + type.returnType().displayName() + " " + path + parameters;
        }
    }

    private final ClassFiles classes;
    private final Set<Member> used = new HashSet<>();
    private final Set<String> checked = new HashSet<>();
    private final SortedSet<String> misfits = new TreeSet<>();

    /** Checks the classes with these internal names. */
    Linkage(ClassFiles classes, List<String> users) {
        this.classes = classes;
        List<ClassModel> models = users.stream().map(n -> classes.find(n).orElseThrow()).toList();
        models.forEach(this::checkReferences);
        for (ClassModel model : models) {
            model.methods().forEach(m -> m.code().ifPresent(code -> code.forEach(this::check)));
            checkInheritance(model);
        }
    }

    /** Also checks a method that is found by reflection, whatever its parameters. */
    Linkage withMethodNamed(String owner, String name) {
        var methods = classes.withAncestors(owner).stream().flatMap(t -> t.methods().stream());
        boolean found = methods.anyMatch(method -> method.methodName().equalsString(name));
        require(found, "method " + dotted(owner) + "." + name, "is missing");
        return this;
    }

    /** One line for each class or member that does not fit. */
    SortedSet<String> misfits() {
        return misfits;
    }

    /** How many distinct classes and members were looked for. */
    int checked() {
        return checked.size();
    }

    private void checkReferences(ClassModel user) {
        for (PoolEntry entry : user.constantPool()) {
            if (entry instanceof ClassEntry type) {
                checkClass(type.asInternalName().replaceAll("^\\[+L|;$", ""));
            } else if (entry instanceof MemberRefEntry member) {
                used.add(Member.of(member));
                checkMember(member);
            }
        }
    }

    private void checkClass(String name) {
        if (isCompilers(name)) {
            require(classes.find(name).isPresent(), "class " + dotted(name), "is missing");
        }
    }

    private void checkMember(MemberRefEntry reference) {
        String owner = reference.owner().asInternalName();
        if (!inheritsFromCompiler(owner)) {
            return;
        }
        String member = Member.of(reference).in(owner);
        Optional<AccessFlags> flags = resolve(owner, Member.of(reference));
        require(flags.isPresent(), member, "is missing");
        if (flags.isPresent() && isCompilers(owner)) {
            require(flags.get().has(PUBLIC) || flags.get().has(PROTECTED), member, "is not public");
            AccessFlags type = classes.find(owner).orElseThrow().flags();
            require(type.has(PUBLIC), "class " + dotted(owner), "is not public");
            boolean sameSort = type.has(INTERFACE) == reference instanceof InterfaceMethodRefEntry;
            boolean isField = !Member.of(reference).descriptor().startsWith("(");
            require(
                    isField || sameSort,
                    "class " + dotted(owner),
                    type.has(INTERFACE) ? "has become an interface" : "is no interface");
        }
    }

    private void check(CodeElement element) {
        switch (element) {
            case InvokeInstruction call ->
                    checkStatic(call.method(), call.opcode() == Opcode.INVOKESTATIC);
            case FieldInstruction access ->
                    checkStatic(
                            access.field(),
                            Set.of(Opcode.GETSTATIC, Opcode.PUTSTATIC).contains(access.opcode()));
            case InvokeDynamicInstruction site -> checkLambda(site);
            default -> {}
        }
    }

    private void checkStatic(MemberRefEntry reference, boolean expected) {
        String owner = reference.owner().asInternalName();
        if (isCompilers(owner)) {
            Member member = Member.of(reference);
            boolean fits = resolve(owner, member).map(f -> f.has(STATIC) == expected).orElse(true);
            require(fits, member.in(owner), expected ? "is not static" : "has become static");
        }
    }

    private void checkLambda(InvokeDynamicInstruction site) {
        String made = site.typeSymbol().returnType().descriptorString().replaceAll("^L|;$", "");
        if (isCompilers(made) && site.bootstrapArgs().getFirst() instanceof MethodTypeDesc type) {
            Member member = new Member(site.name().stringValue(), type.descriptorString());
            checkClass(made);
            require(resolve(made, member).isPresent(), member.in(made), "is missing");
        }
    }

    private void checkInheritance(ClassModel user) {
        String name = user.thisClass().asInternalName();
        if (!inheritsFromCompiler(name) || user.flags().has(ABSTRACT)) {
            return;
        }
        List<ClassModel> types = classes.withAncestors(name);
        List<ClassModel> ancestors = types.subList(1, types.size());
        for (ClassModel ancestor : ancestors) {
            String owner = ancestor.thisClass().asInternalName();
            require(!ancestor.flags().has(FINAL), "class " + dotted(owner), "is final");
            for (MethodModel method : ancestor.methods()) {
                if (method.flags().has(ABSTRACT)) {
                    Member member = Member.of(method);
                    var declared = types.stream().flatMap(type -> member.declaredBy(type).stream());
                    boolean hasBody = declared.anyMatch(flags -> !flags.has(ABSTRACT));
                    require(hasBody, member.in(owner), "is new, and " + dotted(name) + " lacks it");
                }
            }
        }
        checkOverrides(user, ancestors);
    }

    /**
     * The JVM would not complain of a stale override: Graal would just never call it. An overload
     * of one that fits is taken to be for another release.
     */
    private void checkOverrides(ClassModel user, List<ClassModel> ancestors) {
        Set<String> called = new HashSet<>(Set.of("<init>"));
        for (MethodModel method : user.methods()) {
            Member member = Member.of(method);
            if (used.contains(member)
                    || ancestors.stream().anyMatch(type -> member.declaredBy(type).isPresent())) {
                called.add(member.name());
            }
        }
        for (MethodModel method : user.methods()) {
            AccessFlags flags = method.flags();
            if ((flags.has(PUBLIC) || flags.has(PROTECTED)) && !flags.has(STATIC)) {
                Member member = Member.of(method);
                String subject = member.in(user.thisClass().asInternalName());
                require(called.contains(member.name()), subject, "overrides no method of Graal");
            }
        }
    }

    private Optional<AccessFlags> resolve(String owner, Member member) {
        var types = classes.withAncestors(owner).stream();
        return (member.name().equals("<init>") ? types.limit(1) : types)
                .flatMap(type -> member.declaredBy(type).stream())
                .findFirst();
    }

    /** False for a missing class, which is reported once rather than for each member. */
    private boolean inheritsFromCompiler(String name) {
        return !name.startsWith("java/")
                && !name.startsWith("[")
                && classes.withAncestors(name).stream()
                        .anyMatch(type -> isCompilers(type.thisClass().asInternalName()));
    }

    private void require(boolean holds, String subject, String complaint) {
        checked.add(subject);
        if (!holds) {
            misfits.add(subject + " " + complaint);
        }
    }

    private static boolean isCompilers(String name) {
        return COMPILER_PACKAGES.stream().anyMatch(name::startsWith);
    }

    private static String dotted(String name) {
        return name.replace('/', '.');
    }
}
