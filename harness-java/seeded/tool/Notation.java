import java.lang.classfile.CodeBuilder;
import java.lang.classfile.Instruction;
import java.lang.classfile.Opcode;
import java.lang.classfile.constantpool.ClassEntry;
import java.lang.classfile.constantpool.MemberRefEntry;
import java.lang.classfile.instruction.BranchInstruction;
import java.lang.classfile.instruction.ConstantInstruction;
import java.lang.classfile.instruction.ConvertInstruction;
import java.lang.classfile.instruction.FieldInstruction;
import java.lang.classfile.instruction.InvokeInstruction;
import java.lang.classfile.instruction.LoadInstruction;
import java.lang.classfile.instruction.OperatorInstruction;
import java.lang.classfile.instruction.StackInstruction;
import java.lang.classfile.instruction.StoreInstruction;
import java.lang.classfile.instruction.TypeCheckInstruction;
import java.lang.constant.ClassDesc;
import java.lang.constant.MethodTypeDesc;
import java.util.List;
import java.util.Locale;

/**
 * Instructions as text: "iadd", "aload 3", "const -1", "ifeq", "invokestatic AddNode.add". What the
 * text leaves out (a target, a package, a descriptor) comes from the instructions it replaces. A
 * call or a field may also be written in full: "invokestatic java/lang/Math.abs (I)I".
 */
final class Notation {
    private Notation() {}

    static String spell(Instruction instruction) {
        String opcode = instruction.opcode().name().toLowerCase(Locale.ROOT);
        return switch (instruction) {
            case LoadInstruction load -> opcode.split("_")[0] + " " + load.slot();
            case StoreInstruction store -> opcode.split("_")[0] + " " + store.slot();
            case ConstantInstruction c when c.constantValue() instanceof Integer n -> "const " + n;
            case ConstantInstruction c when c.constantValue() instanceof Long n ->
                    "const " + n + "L";
            case InvokeInstruction call -> opcode + " " + spell(call.method());
            case FieldInstruction access -> opcode + " " + spell(access.field());
            case TypeCheckInstruction check -> opcode + " " + simpleName(check.type());
            default -> opcode;
        };
    }

    private static String spell(MemberRefEntry member) {
        return simpleName(member.owner()) + "." + member.name();
    }

    private static String simpleName(ClassEntry type) {
        return type.asSymbol().displayName();
    }

    static void emit(CodeBuilder code, String text, List<Instruction> replaced) {
        for (Instruction kept : replaced) {
            if (spell(kept).equals(text)) {
                code.with(kept);
                return;
            }
        }
        String[] words = text.split(" ");
        String operand = words.length > 1 ? words[1] : "";
        if (words[0].equals("const")) {
            if (operand.endsWith("L")) {
                code.loadConstant(Long.parseLong(operand.replace("L", "")));
            } else {
                code.loadConstant(Integer.parseInt(operand));
            }
            return;
        }
        Opcode opcode = Opcode.valueOf(words[0].toUpperCase(Locale.ROOT));
        switch (opcode.kind()) {
            case STACK -> code.with(StackInstruction.of(opcode));
            case OPERATOR -> code.with(OperatorInstruction.of(opcode));
            case CONVERT -> code.with(ConvertInstruction.of(opcode));
            case LOAD -> code.with(LoadInstruction.of(opcode, Integer.parseInt(operand)));
            case STORE -> code.with(StoreInstruction.of(opcode, Integer.parseInt(operand)));
            case BRANCH -> code.branch(opcode, last(BranchInstruction.class, replaced).target());
            case TYPE_CHECK ->
                    code.with(
                            TypeCheckInstruction.of(
                                    opcode,
                                    code.constantPool()
                                            .classEntry(ClassDesc.ofInternalName(operand))));
            case INVOKE -> {
                if (words.length > 2) {
                    ClassDesc owner = fullOwner(operand);
                    MethodTypeDesc type = MethodTypeDesc.ofDescriptor(words[2]);
                    code.invoke(
                            opcode, owner, name(operand), type, opcode == Opcode.INVOKEINTERFACE);
                    return;
                }
                InvokeInstruction old = last(InvokeInstruction.class, replaced);
                MethodTypeDesc type = old.typeSymbol();
                ClassDesc owner = owner(operand, old.owner());
                code.invoke(opcode, owner, name(operand), type, old.isInterface());
            }
            case NEW_OBJECT -> code.new_(ClassDesc.ofInternalName(operand));
            case FIELD_ACCESS -> {
                if (words.length > 2) {
                    ClassDesc type = ClassDesc.ofDescriptor(words[2]);
                    code.fieldAccess(opcode, fullOwner(operand), name(operand), type);
                    return;
                }
                FieldInstruction old = last(FieldInstruction.class, replaced);
                ClassDesc owner = owner(operand, old.owner());
                code.fieldAccess(opcode, owner, name(operand), old.typeSymbol());
            }
            default -> throw new IllegalArgumentException("cannot write `" + text + "`");
        }
    }

    private static <T> T last(Class<T> kind, List<Instruction> replaced) {
        for (Instruction instruction : replaced.reversed()) {
            if (kind.isInstance(instruction)) {
                return kind.cast(instruction);
            }
        }
        throw new IllegalArgumentException("a new " + kind.getSimpleName() + " must replace one");
    }

    private static ClassDesc owner(String member, ClassEntry neighbour) {
        if (!member.contains(".")) {
            throw new IllegalArgumentException("write `" + member + "` as Class.member");
        }
        return ClassDesc.of(neighbour.asSymbol().packageName(), member.split("\\.")[0]);
    }

    private static ClassDesc fullOwner(String member) {
        return ClassDesc.ofInternalName(member.split("\\.")[0]);
    }

    private static String name(String member) {
        return member.substring(member.indexOf('.') + 1);
    }
}
