//! Methods that only read the VM's metadata, or link a handle to it. Capture asks the VM, and the dump keeps its answer
//! as part of the state.

use super::{Abrupt, Args, Native, Outcome, object, types};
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
        ("java.lang.Class", "getDeclaredField" | "getField") => Some(ask_for_copy),
        ("java.lang.Class", "getInterfaces") if method.descriptor.starts_with("()") => Some(ask_for_copy),
        ("jdk.internal.misc.Unsafe", "objectFieldOffset1" | "arrayBaseOffset0" | "arrayIndexScale0") => Some(ask),
        ("jdk.internal.misc.Unsafe", "objectFieldOffset0" | "staticFieldOffset0" | "staticFieldBase0")
        | ("java.lang.reflect.Method", "isCallerSensitive") => Some(ask_about_member),
        ("java.lang.reflect.Field", "getFieldAccessor" | "getOverrideFieldAccessor")
        | ("java.lang.reflect.Method", "acquireMethodAccessor")
        | ("java.lang.reflect.Constructor", "acquireConstructorAccessor") => Some(ask_for_accessor),
        _ => None,
    }
}

impl Machine<'_> {
    /// The calls below the root to the wanted methods, outermost first, as far as the VM could repeat them.
    pub fn calls_in_progress(&mut self, is_wanted: fn(&str) -> bool) -> Vec<(String, Vec<Value>)> {
        let mut calls = Vec::new();
        for frame in self.frames.clone() {
            let method = self.program.method_of(frame.function);
            if is_wanted(method) {
                let method = method.to_owned();
                let site = &self.program.sites[self.program.code[frame.call as usize].b as usize];
                let slot = |slot: &u32| self.program.stack[(frame.caller_base + slot) as usize];
                let slots: Vec<u64> = site.args.iter().map(slot).collect();
                calls.extend(self.arguments_for_vm(&method, &slots).ok().map(|args| (method, args)));
            }
        }
        calls
    }

    fn arguments_for_vm(&mut self, method: &str, slots: &[u64]) -> Result<Vec<Value>, Stop> {
        let signature = MethodName::parse(method).and_then(|method| method.signature());
        let mut parameters = signature.map(|(parameters, _)| parameters).unwrap_or_default();
        if parameters.len() < slots.len() {
            parameters.insert(0, JavaType::Ref);
        }
        let value = |(&bits, ty)| {
            Ok(match self.captured.names.get(&bits).cloned() {
                _ if ty == JavaType::Boolean => Value::Boolean(bits != 0),
                _ if ty == JavaType::Long => Value::Long(bits as i64),
                _ if ty != JavaType::Ref => Value::Int(bits as i32),
                Some(value) => value,
                None if bits == 0 => Value::Null,
                None if self.class_of(bits)? == STRING => Value::String(self.text_of(bits)?),
                None => return Err(Stop::Unsupported(format!("reflection on an object that the call made: {method}"))),
            })
        };
        slots.iter().zip(parameters).map(value).collect()
    }
}

fn ask(machine: &mut Machine, args: Args) -> Outcome {
    let (name, (_, result)) = (args.method_name(machine), args.signature(machine));
    let values = machine.arguments_for_vm(&name, args.values)?;
    match machine.source.query(&name, &values)? {
        Ending::Returned(value) => Ok(machine.slot_of(&value, result)?),
        Ending::Threw(exception) => Err(Abrupt::Throw(machine.slot_of(&exception, JavaType::Ref)?)),
    }
}

/// The caller owns the answer, so each call gets a new one.
fn ask_for_copy(machine: &mut Machine, args: Args) -> Outcome {
    let answer = ask(machine, args)?;
    object::shallow_copy(machine, answer)
}

/// A field of the `Field`, `Method` or `Constructor` that is the last argument.
fn of_member(machine: &mut Machine, args: Args, field: &str) -> Outcome {
    let member = machine.non_null(args.values.last().copied().unwrap_or(0))?;
    let class = machine.class_of(member)?;
    Ok(machine.field(member, &machine.program.classes[class].name.clone(), field)?)
}

/// Reflection hands out copies of members. The VM knows only the root of a copy that the call made.
fn ask_about_member(machine: &mut Machine, args: Args) -> Outcome {
    let mut values = args.values.to_vec();
    if let Some(member) = values.last_mut().filter(|member| !machine.captured.names.contains_key(*member)) {
        *member = of_member(machine, args, "root")?;
    }
    ask(machine, Args { values: &values, ..args })
}

/// Making an accessor initializes the member's class.
fn ask_for_accessor(machine: &mut Machine, args: Args) -> Outcome {
    let mirror = of_member(machine, args, "clazz")?;
    let class = types::required_class(machine, mirror)?;
    machine.source.initialize(&machine.program.classes[class].name)?;
    ask_about_member(machine, args)
}
