package graalreplay.agent.answer;

import graalreplay.agent.graph.Declarations;
import graalreplay.agent.vm.Restraint;
import graalreplay.agent.vm.Vm;
import graalreplay.agent.wire.Json;
import java.util.List;
import java.util.stream.IntStream;
import jdk.graal.compiler.bytecode.BytecodeLookupSwitch;
import jdk.graal.compiler.bytecode.BytecodeStream;
import jdk.graal.compiler.bytecode.BytecodeSwitch;
import jdk.graal.compiler.bytecode.BytecodeTableSwitch;
import jdk.graal.compiler.bytecode.Bytecodes;
import jdk.vm.ci.hotspot.HotSpotObjectConstant;
import jdk.vm.ci.meta.ConstantPool;
import jdk.vm.ci.meta.ExceptionHandler;
import jdk.vm.ci.meta.JavaConstant;
import jdk.vm.ci.meta.JavaKind;
import jdk.vm.ci.meta.PrimitiveConstant;
import jdk.vm.ci.meta.ResolvedJavaField;
import jdk.vm.ci.meta.ResolvedJavaMethod;
import jdk.vm.ci.meta.ResolvedJavaType;

/**
 * Lists a method's bytecodes as nodes, with their constants and names resolved, so that a replay
 * can go on after a deoptimization. It loads classes, but initializes none.
 */
final class BytecodeListing {
    /** What follows a method's name in a question for its listing. */
    static final String SUFFIX = " bytecodes";

    /** The agent's hook in driver code, which a replay takes to decline every call. */
    private static final String HOOKS = "graalreplay.agent.hook.CallHooks";

    /** The element types of {@code newarray}, from its operand 4 on. */
    private static final List<String> ELEMENTS =
            List.of("boolean", "char", "float", "double", "byte", "short", "int", "long");

    private final ResolvedJavaMethod method;
    private final ConstantPool pool;
    private final BytecodeStream stream;

    BytecodeListing(ResolvedJavaMethod method) {
        this.method = method;
        method.getDeclaringClass().link();
        pool = method.getConstantPool();
        stream = new BytecodeStream(method.getCode());
    }

    void write(Json json) {
        json.open('[');
        for (; stream.currentBC() != Bytecodes.END; stream.next()) {
            try {
                json.template(bytecode().close('}').close('}').finish());
            } catch (LinkageError | ClassCastException unresolved) {
                json.template(node("unresolved").close('}').close('}').finish());
            }
        }
        json.template(description().close('}').close('}').finish()).close(']');
    }

    private Json description() {
        Json json = node(stream.endBCI(), "method");
        json.key("locals").number(method.getMaxLocals());
        json.key("stack").number(method.getMaxStackSize());
        json.flag("static", method.isStatic()).flag("synchronized", method.isSynchronized());
        json.key("handlers").open('[');
        for (ExceptionHandler handler : method.getExceptionHandlers()) {
            ResolvedJavaType caught;
            try {
                caught =
                        handler.isCatchAll()
                                ? null
                                : type(handler.catchTypeCPI(), Bytecodes.CHECKCAST);
            } catch (LinkageError | ClassCastException unresolved) {
                // No exception can be of a class that does not load.
                continue;
            }
            json.open('[').number(handler.getStartBCI()).number(handler.getEndBCI());
            json.number(handler.getHandlerBCI());
            (caught == null ? json : json.type(caught)).close(']');
        }
        return json.close(']');
    }

    /** A node with its data still open. */
    private Json node(String kind) {
        return node(stream.currentBCI(), kind);
    }

    private static Json node(int id, String kind) {
        return Json.object().key("id").number(id).key("kind").string(kind).key("data").open('{');
    }

    private Json bytecode() {
        int opcode = stream.currentBC();
        String name = Bytecodes.nameOf(opcode);
        return switch (opcode) {
            case Bytecodes.ACONST_NULL -> constant(JavaKind.Object, null);
            case Bytecodes.ICONST_M1 -> constant(JavaKind.Int, -1);
            case Bytecodes.BIPUSH -> constant(JavaKind.Int, stream.readByte());
            case Bytecodes.SIPUSH -> constant(JavaKind.Int, stream.readShort());
            case Bytecodes.LDC, Bytecodes.LDC_W, Bytecodes.LDC2_W -> loadConstant();
            case Bytecodes.IINC -> local(name).key("by").number(stream.readIncrement());
            case Bytecodes.TABLESWITCH ->
                    choice(name, new BytecodeTableSwitch(stream, stream.currentBCI()));
            case Bytecodes.LOOKUPSWITCH ->
                    choice(name, new BytecodeLookupSwitch(stream, stream.currentBCI()));
            case Bytecodes.GETFIELD,
                    Bytecodes.PUTFIELD,
                    Bytecodes.GETSTATIC,
                    Bytecodes.PUTSTATIC -> {
                resolve(stream.readCPI(), opcode);
                var field = (ResolvedJavaField) pool.lookupField(stream.readCPI(), method, opcode);
                yield opcode == Bytecodes.GETSTATIC && isConstant(field)
                        ? constant(field.getJavaKind(), Vm.readStatic(field))
                        : access(name, field);
            }
            case Bytecodes.NEW -> {
                ResolvedJavaType type = type(stream.readCPI(), opcode);
                yield using(type, typed(name).flag("finalizer", type.hasFinalizer()));
            }
            case Bytecodes.ANEWARRAY, Bytecodes.CHECKCAST, Bytecodes.INSTANCEOF -> typed(name);
            case Bytecodes.MULTIANEWARRAY ->
                    typed(name).key("dimensions").number(stream.readUByte(stream.currentBCI() + 3));
            case Bytecodes.NEWARRAY ->
                    node(name).key("class").string(ELEMENTS.get(stream.readLocalIndex() - 4));
            default -> Bytecodes.isInvoke(opcode) ? invoke(opcode) : plain(name);
        };
    }

    private Json access(String name, ResolvedJavaField field) {
        Json json = node(name).key("field").field(field);
        Declarations.ofField(field, json)
                .forEach(
                        (key, writer) -> {
                            json.key(key);
                            writer.run();
                        });
        return field.isStatic() ? using(field.getDeclaringClass(), json) : json;
    }

    /** Notes that the bytecode would run an initializer of the application, if it would. */
    private static Json using(ResolvedJavaType type, Json json) {
        return Initialization.isPending(Vm.mirror(type))
                ? json.key("initializes").type(type)
                : json;
    }

    /** Whether a static field can no longer change. The VM itself sets the streams of System. */
    private static boolean isConstant(ResolvedJavaField field) {
        ResolvedJavaType holder = field.getDeclaringClass();
        return field.isFinal() && holder.isInitialized() && Vm.mirror(holder) != System.class;
    }

    /** A bytecode that names nothing. A number in its mnemonic becomes a datum. */
    private Json plain(String name) {
        String operation = name.substring(1);
        int last = name.charAt(name.length() - 1) - '0';
        if (operation.startsWith("const_")) {
            return switch (name.charAt(0)) {
                case 'l' -> constant(JavaKind.Long, (long) last);
                case 'f' -> constant(JavaKind.Float, (float) last);
                case 'd' -> constant(JavaKind.Double, (double) last);
                default -> constant(JavaKind.Int, last);
            };
        } else if (operation.startsWith("load_") || operation.startsWith("store_")) {
            return node(name.substring(0, name.length() - 2)).key("local").number(last);
        } else if (operation.equals("load") || operation.equals("store")) {
            return local(name);
        } else if (name.startsWith("if") || name.startsWith("goto")) {
            return node(name).key("target").number(stream.readBranchDest());
        }
        return node(name);
    }

    private Json local(String name) {
        return node(name).key("local").number(stream.readLocalIndex());
    }

    private Json constant(JavaKind kind, Object value) {
        return node("const").key("value").value(kind, value);
    }

    private Json loadConstant() {
        boolean isResolved = resolve(stream.readCPI(), stream.currentBC());
        return switch (pool.lookupConstant(stream.readCPI(), isResolved)) {
            case null -> throw new LinkageError("not resolved yet");
            case PrimitiveConstant number ->
                    constant(number.getJavaKind(), number.asBoxedPrimitive());
            case JavaConstant object -> constant(JavaKind.Object, object(object));
            case Object type -> constant(JavaKind.Object, Vm.mirror((ResolvedJavaType) type));
        };
    }

    private static Object object(JavaConstant constant) {
        return constant.isNull() ? null : ((HotSpotObjectConstant) constant).asObject(Object.class);
    }

    private Json choice(String name, BytecodeSwitch table) {
        List<Integer> cases = IntStream.range(0, table.numberOfCases()).boxed().toList();
        Json json = node(name).key("target").number(table.defaultTarget());
        json.key("keys").array(cases, i -> json.number(table.keyAt(i)));
        return json.key("targets").array(cases, i -> json.number(table.targetAt(i)));
    }

    private Json typed(String name) {
        return node(name).key("class").type(type(stream.readCPI(), stream.currentBC()));
    }

    private ResolvedJavaType type(int index, int opcode) {
        resolve(index, opcode);
        return (ResolvedJavaType) pool.lookupType(index, opcode);
    }

    /** The kind tells how the target is chosen, which need not be what the opcode says. */
    private Json invoke(int opcode) {
        boolean dynamic = opcode == Bytecodes.INVOKEDYNAMIC;
        int index = dynamic ? stream.readCPI4() : stream.readCPI();
        resolve(index, opcode);
        var target = (ResolvedJavaMethod) pool.lookupMethod(index, opcode, method);
        if (target.getDeclaringClass().toJavaName().equals(HOOKS)
                && target.getName().equals("wants")) {
            Json drop = node("pop2").close('}').close('}');
            drop.open('{').key("id").number(stream.currentBCI() + 1).key("kind").string("const");
            return drop.key("data").open('{').key("value").number(0);
        }
        boolean direct = opcode == Bytecodes.INVOKESPECIAL || target.canBeStaticallyBound();
        Json json =
                node(
                        target.isStatic()
                                ? "invokestatic"
                                : direct ? "invokespecial" : "invokevirtual");
        boolean linked = dynamic || opcode == Bytecodes.INVOKEVIRTUAL;
        JavaConstant appendix = linked ? pool.lookupAppendix(index, opcode) : null;
        if (appendix != null) {
            json.key("value").value(JavaKind.Object, object(appendix));
        }
        json.key("method").method(target);
        return target.isStatic() ? using(target.getDeclaringClass(), json) : json;
    }

    /** Says whether it was allowed to. The entry may have been resolved all the same. */
    private boolean resolve(int index, int opcode) {
        boolean isAllowed = Restraint.mayResolve(method, index, opcode);
        if (isAllowed) {
            pool.loadReferencedType(index, opcode, false);
        }
        return isAllowed;
    }
}
