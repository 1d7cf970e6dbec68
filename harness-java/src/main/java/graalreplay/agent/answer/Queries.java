package graalreplay.agent.answer;

import graalreplay.agent.answer.Questions.Refusal;
import graalreplay.agent.vm.Vm;
import graalreplay.agent.wire.Json;
import graalreplay.agent.wire.Names;
import java.lang.invoke.MethodHandle;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;
import jdk.vm.ci.hotspot.HotSpotResolvedJavaMethod;
import jdk.vm.ci.hotspot.HotSpotVMConfigAccess;
import jdk.vm.ci.meta.JavaConstant;
import jdk.vm.ci.meta.JavaKind;
import jdk.vm.ci.meta.MethodHandleAccessProvider;
import jdk.vm.ci.meta.ResolvedJavaField;
import jdk.vm.ci.meta.ResolvedJavaMethod;
import jdk.vm.ci.meta.ResolvedJavaType;

/** Calls a method for the recorder, or asks the VM what no method tells. */
final class Queries {
    private Queries() {}

    static void write(String method, List<?> args, Names names, Json json) throws Throwable {
        json.open('{');
        switch (method) {
            case "vm.target" -> {
                ResolvedJavaMethod target = target(names.findValue(JavaKind.Object, args.get(0)));
                json.key("returned").open('{').key("string").method(target).close('}');
            }
            case "vm.staticAt" -> {
                Class<?> owner = (Class<?>) names.findValue(JavaKind.Object, args.get(0));
                long offset = (Long) names.findValue(JavaKind.Long, args.get(1));
                ResolvedJavaField field = staticAt(owner, offset);
                if (field == null) {
                    json.key("returned").literal("null");
                } else {
                    json.key("returned").open('{').key("string").field(field).close('}');
                }
            }
            case "vm.classData" -> {
                Class<?> type = (Class<?>) names.findValue(JavaKind.Object, args.get(0));
                long offset = (Long) names.findValue(JavaKind.Long, args.get(1));
                int size = (Integer) names.findValue(JavaKind.Int, args.get(2));
                ClassData.write(type, offset, size, json.key("returned"));
            }
            case "vm.canBeOverridden" -> {
                Class<?> type = (Class<?>) names.findValue(JavaKind.Object, args.get(0));
                String target = (String) names.findValue(JavaKind.Object, args.get(1));
                boolean isFixed = Vm.type(type).isLeaf() || names.findMethod(target).isFinal();
                json.key("returned").bool(!isFixed);
            }
            case "vm.vtableOffset" -> {
                var called =
                        (HotSpotResolvedJavaMethod)
                                names.findMethod(
                                        (String) names.findValue(JavaKind.Object, args.get(0)));
                ResolvedJavaType holder = called.getDeclaringClass();
                // An interface's method has another place in each class.
                boolean hasOne = !holder.isInterface() && called.isInVirtualMethodTable(holder);
                json.key("returned")
                        .value(
                                JavaKind.Int,
                                hasOne ? (Object) called.vtableEntryOffset(holder) : null);
            }
            case "vm.offsetOf" -> {
                String field = (String) names.findValue(JavaKind.Object, args.get(0));
                json.key("returned").number(ClassData.offsetOf(field));
            }
            case "vm.crcTable" -> {
                var config = new HotSpotVMConfigAccess(Vm.JVMCI.getConfigStore());
                Long table = config.getFieldValue("StubRoutines::_crc_table_adr", Long.class);
                json.key("returned").value(JavaKind.Long, table);
            }
            case "vm.findClass" -> {
                List<Object> objects = objects(args, names);
                String name = (String) objects.get(0);
                run(Loading.finder(name, (ClassLoader) objects.get(1)), JavaKind.Object, json);
            }
            case "vm.proxyConstructor" -> {
                List<Object> objects = objects(args, names);
                ClassLoader loader = (ClassLoader) objects.removeFirst();
                run(Loading.proxyMaker(loader, objects), JavaKind.Object, json);
            }
            default -> call(names.findMethod(method), args, names, json);
        }
        json.close('}');
    }

    private static List<Object> objects(List<?> args, Names names) throws ClassNotFoundException {
        List<Object> objects = new ArrayList<>();
        for (Object arg : args) {
            objects.add(names.findValue(JavaKind.Object, arg));
        }
        return objects;
    }

    private static ResolvedJavaMethod target(Object handleOrMember) throws Refusal {
        MethodHandleAccessProvider access = Vm.CONSTANTS.getMethodHandleAccess();
        JavaConstant constant = Vm.CONSTANTS.forObject(handleOrMember);
        ResolvedJavaMethod target = null;
        if (handleOrMember instanceof MethodHandle) {
            target = access.resolveInvokeBasicTarget(constant, true);
        } else if (handleOrMember.getClass().getName().equals("java.lang.invoke.MemberName")) {
            target = access.resolveLinkToTarget(constant);
        }
        if (target == null) {
            throw new Refusal("not a resolved method handle or member name");
        }
        return target;
    }

    private static ResolvedJavaField staticAt(Class<?> owner, long offset) {
        for (ResolvedJavaField field : Vm.type(owner).getStaticFields()) {
            if (field.getOffset() == offset) {
                return field;
            }
        }
        return null;
    }

    private static void call(ResolvedJavaMethod method, List<?> args, Names names, Json json)
            throws ReflectiveOperationException, Refusal {
        JavaKind[] kinds = Vm.argumentKinds(method);
        if (kinds.length != args.size() || !(Vm.JVMCI.getMirror(method) instanceof Method mirror)) {
            throw new Refusal("cannot call " + method.getName() + " with these arguments");
        }
        Object[] values = new Object[kinds.length];
        for (int i = 0; i < values.length; i++) {
            values[i] = names.findValue(kinds[i], args.get(i));
        }
        MethodHandle handle = Vm.LOOKUP.unreflect(mirror).asFixedArity();
        run(handle, method.getSignature().getReturnKind(), json, values);
    }

    private static void run(MethodHandle handle, JavaKind result, Json json, Object... values) {
        Object returned;
        try {
            returned = handle.invokeWithArguments(values);
        } catch (VirtualMachineError e) {
            throw e;
        } catch (Throwable thrown) {
            json.key("threw").value(JavaKind.Object, thrown);
            return;
        }
        json.key("returned").value(result, returned);
    }
}
