//! Methods that only read the VM's metadata, or link a handle to it. Capture asks the VM, and the dump keeps its answer
//! as part of the state.

use super::{Args, Native, NativeResult, object, types};
use crate::corpus::Ending;
use crate::interp::vm::{Abrupt, Vm};
use crate::ir::{JavaType, MethodName};

pub(super) fn model(method: MethodName) -> Option<Native> {
    match (method.class, method.name) {
        ("java.lang.Class", "getName" | "getSimpleName" | "getCanonicalName" | "getPackageName" | "getSuperclass")
        | ("java.lang.Class", "getModifiers" | "isInterface" | "isHidden" | "isRecord" | "isEnum" | "isSealed")
        | ("java.lang.Class", "getDeclaringClass" | "getEnclosingClass" | "getNestHost" | "isMemberClass")
        | ("java.lang.Class", "isAnonymousClass" | "isLocalClass" | "desiredAssertionStatus" | "getModule")
        | ("java.lang.Class", "getClassLoader" | "getClassLoader0" | "getPrimitiveClass" | "enumConstantDirectory")
        | ("java.lang.Class", "getEnumConstantsShared")
        | (
            "java.lang.Class",
            "privateGetDeclaredFields" | "privateGetDeclaredMethods" | "privateGetDeclaredConstructors",
        )
        | ("java.lang.Class", "privateGetPublicFields" | "privateGetPublicMethods")
        | ("jdk.internal.reflect.Reflection", "getClassAccessFlags" | "areNestMates")
        | ("java.lang.invoke.VarForm", "getMemberName" | "getMemberNameOrNull" | "getMethodType_V")
        | ("java.lang.invoke.VarHandle", "getMethodHandle" | "accessModeType")
        | ("java.lang.invoke.MethodHandle", "asType") => Some(ask),
        ("java.lang.Class", "getGenericSignature0" | "getClassFileVersion0" | "getClassAccessFlagsRaw0")
        | ("java.lang.Class", "getDeclaringClass0" | "getSimpleBinaryName0" | "isRecord0")
        | ("java.io.ObjectStreamClass", "hasStaticInitializer")
        | ("java.lang.Runtime", "availableProcessors" | "maxMemory") => Some(ask),
        ("java.lang.Class", "getDeclaredField" | "getField" | "getInterfaces0" | "getEnclosingMethod0")
        | (
            "java.lang.Class",
            "getDeclaredClasses0" | "getRecordComponents0" | "getPermittedSubclasses0" | "getNestMembers0",
        ) => Some(ask_for_copy),
        ("java.lang.Class", "getInterfaces") if method.descriptor.starts_with("()") => Some(ask_for_copy),
        ("jdk.internal.misc.Unsafe", "objectFieldOffset1" | "arrayBaseOffset0" | "arrayIndexScale0") => Some(ask),
        ("jdk.internal.misc.Unsafe", "objectFieldOffset0" | "staticFieldOffset0" | "staticFieldBase0")
        | ("java.lang.reflect.Executable", "getParameters0")
        | ("java.lang.reflect.Method", "isCallerSensitive") => Some(ask_about_member),
        ("java.lang.reflect.Field", "getFieldAccessor" | "getOverrideFieldAccessor")
        | ("java.lang.reflect.Method", "acquireMethodAccessor")
        | ("java.lang.reflect.Constructor", "acquireConstructorAccessor") => Some(ask_for_accessor),
        _ => None,
    }
}

pub(super) fn ask(vm: &mut Vm, args: Args) -> NativeResult {
    let (name, signature) = (args.method_name(vm), args.signature(vm));
    ask_by_name(vm, &name, signature, args.values)
}

/// Asks a question that takes objects and gives one.
pub(super) fn ask_about_objects(vm: &mut Vm, name: &str, objects: &[u64]) -> NativeResult {
    ask_by_name(vm, name, (vec![JavaType::Ref; objects.len()], JavaType::Ref), objects)
}

fn ask_by_name(
    vm: &mut Vm,
    name: &str,
    (parameters, result): (Vec<JavaType>, JavaType),
    slots: &[u64],
) -> NativeResult {
    let values = vm.arguments_for_jvm(name, parameters, slots)?;
    match vm.source.query(name, &values)? {
        Ending::Returned(value) => Ok(vm.slot_of(&value, result)?),
        Ending::Threw(exception) => Err(Abrupt::Throw(vm.slot_of(&exception, JavaType::Ref)?)),
    }
}

/// The caller owns the answer, so each call gets a new one.
fn ask_for_copy(vm: &mut Vm, args: Args) -> NativeResult {
    match ask(vm, args)? {
        0 => Ok(0),
        answer => object::shallow_copy(vm, answer),
    }
}

/// A field of the `Field`, `Method` or `Constructor` that is the last argument.
fn of_member(vm: &mut Vm, args: Args, field: &str) -> NativeResult {
    let member = vm.non_null(args.values.last().copied().unwrap_or(0))?;
    let class = vm.class_of(member)?;
    Ok(vm.field(member, &vm.classes[class].name.clone(), field)?)
}

/// Reflection hands out copies of members. The VM knows only the root of a copy that the call made.
fn ask_about_member(vm: &mut Vm, args: Args) -> NativeResult {
    let mut values = args.values.to_vec();
    if let Some(member) = values.last_mut().filter(|member| !vm.captured.names.contains_key(*member)) {
        *member = of_member(vm, args, "root")?;
    }
    ask(vm, Args { values: &values, ..args })
}

/// Making an accessor initializes the member's class.
fn ask_for_accessor(vm: &mut Vm, args: Args) -> NativeResult {
    let mirror = of_member(vm, args, "clazz")?;
    let class = types::required_class(vm, mirror)?;
    vm.source.initialize(&vm.classes[class].name)?;
    ask_about_member(vm, args)
}
