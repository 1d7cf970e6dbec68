//! Methods that only read the VM's metadata. Capture asks the VM, and the dump keeps its answer as part of the state.

use super::{Abrupt, Args, Native, Outcome, object};
use crate::corpus::Ending;
use crate::interp::classes::STRING;
use crate::interp::{Machine, Stop};
use crate::ir::{JavaType, MethodName, Value};

pub(super) fn model(method: MethodName) -> Option<Native> {
    match (method.class, method.name) {
        ("java.lang.Class", "getName" | "getSimpleName" | "getCanonicalName" | "getPackageName" | "getSuperclass")
        | ("java.lang.Class", "getModifiers" | "isInterface" | "isHidden" | "isRecord" | "isEnum" | "isSealed")
        | ("java.lang.Class", "getDeclaringClass" | "getEnclosingClass" | "getNestHost" | "isMemberClass")
        | ("java.lang.Class", "isAnonymousClass" | "isLocalClass" | "desiredAssertionStatus" | "getModule")
        | ("java.lang.Class", "getClassLoader" | "getClassLoader0" | "getPrimitiveClass" | "enumConstantDirectory")
        | ("java.lang.Class", "getEnumConstantsShared" | "getDeclaredField" | "getField")
        | ("jdk.internal.reflect.Reflection", "getClassAccessFlags" | "areNestMates")
        | ("java.lang.System", "getProperty") => Some(ask),
        ("java.lang.Class", "getInterfaces") if method.descriptor.starts_with("()") => Some(ask_for_copy),
        ("java.lang.Class", "getDeclaredFields" | "getFields") => Some(ask_for_copy),
        ("jdk.internal.misc.Unsafe", "objectFieldOffset0" | "objectFieldOffset1" | "staticFieldOffset0")
        | ("jdk.internal.misc.Unsafe", "staticFieldBase0" | "arrayBaseOffset0" | "arrayIndexScale0") => Some(ask),
        _ => None,
    }
}

fn ask(machine: &mut Machine, args: Args) -> Outcome {
    let (name, (_, result)) = (args.method_name(machine), args.signature(machine));
    let mut values = Vec::new();
    for &handle in args.values {
        values.push(match machine.captured.names.get(&handle).cloned() {
            Some(value) => value,
            None if handle == 0 => Value::Null,
            None if machine.class_of(handle)? == STRING => Value::String(machine.text_of(handle)?),
            None => return Err(Stop::Unsupported(format!("reflection on an object that the call made: {name}")).into()),
        });
    }
    match machine.source.query(&name, &values)? {
        Ending::Returned(value) => Ok(machine.slot_of(&value, result)?),
        Ending::Threw(exception) => Err(Abrupt::Throw(machine.slot_of(&exception, JavaType::Ref)?)),
    }
}

/// The caller owns the array, so each call gets a new one.
fn ask_for_copy(machine: &mut Machine, args: Args) -> Outcome {
    let values = &[ask(machine, args)?];
    object::clone(machine, Args { values, ..args })
}
