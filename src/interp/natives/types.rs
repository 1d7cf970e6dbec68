//! Type checks and the questions about a class that its name and supertypes answer.
//!
//! The nodes among these float, so they may run where their input is null and their value is not used.

use super::{Abrupt, Args, Native, Outcome};
use crate::interp::classes::ClassId;
use crate::interp::heap::Handle;
use crate::interp::machine::deoptimized;
use crate::interp::{Machine, Stop};
use crate::ir::MethodName;

pub(super) fn model(method: MethodName) -> Option<Native> {
    Some(match (method.class, method.name) {
        ("java.lang.Class", "isInstance") => instance_of,
        ("java.lang.Class", "isAssignableFrom") => |machine, args| {
            machine.non_null(args.take::<2>()[1])?;
            is_assignable_from(machine, args)
        },
        ("java.lang.Class", "isArray") => is_array,
        ("java.lang.Class", "isPrimitive") => |machine, args| Ok((hub_of_class(machine, args)? == 0).into()),
        ("java.lang.Class", "getComponentType" | "componentType") => component_type,
        ("jdk.internal.reflect.Reflection", "getCallerClass") => caller_class,
        _ => return None,
    })
}

/// The class that a method's `Class` argument stands for.
pub(super) fn required_class(machine: &mut Machine, mirror: Handle) -> Result<ClassId, Abrupt> {
    machine.non_null(mirror)?;
    Ok(machine.mirrored(mirror).ok_or_else(|| Stop::Crashed("it took an object for a java.lang.Class".into()))?)
}

fn first_class(machine: &Machine, args: Args) -> Option<ClassId> {
    machine.mirrored(args.take::<1>()[0])
}

pub(crate) fn class_of(machine: &mut Machine, args: Args) -> Outcome {
    let [object @ 1..=u64::MAX] = args.take() else { return Ok(0) };
    let class = machine.class_of(object)?;
    Ok(machine.mirror(class))
}

pub(crate) fn class_number(machine: &mut Machine, args: Args) -> Outcome {
    Ok(first_class(machine, args).unwrap_or(0).into())
}

/// A primitive class has no hub.
pub(crate) fn hub_of_class(machine: &mut Machine, args: Args) -> Outcome {
    let has_hub = first_class(machine, args).is_some_and(|class| !machine.program.classes.is_primitive(class));
    Ok(if has_hub { args.take::<1>()[0] } else { 0 })
}

pub(crate) fn component_type(machine: &mut Machine, args: Args) -> Outcome {
    let element = first_class(machine, args).and_then(|class| machine.program.classes[class].element);
    Ok(element.map_or(0, |(class, _)| machine.mirror(class)))
}

pub(crate) fn is_array(machine: &mut Machine, args: Args) -> Outcome {
    Ok(first_class(machine, args).is_some_and(|class| machine.program.classes[class].element.is_some()).into())
}

pub(crate) fn object_is_array(machine: &mut Machine, args: Args) -> Outcome {
    let values = &[class_of(machine, args)?];
    is_array(machine, Args { values, ..args })
}

pub(crate) fn instance_of(machine: &mut Machine, args: Args) -> Outcome {
    let [_, object, exact, if_null] = args.take();
    let Some(target) = first_class(machine, args).filter(|_| object != 0) else { return Ok(if_null) };
    let class = machine.class_of(object)?;
    Ok((class == target || exact == 0 && machine.program.classes.is_subtype(class, target, machine.source)?).into())
}

pub(crate) fn is_assignable_from(machine: &mut Machine, args: Args) -> Outcome {
    let [Some(target), Some(class)] = args.take().map(|mirror| machine.mirrored(mirror)) else { return Ok(0) };
    Ok(machine.program.classes.is_subtype(class, target, machine.source)?.into())
}

/// Whether an array may hold the value.
pub(super) fn can_store(machine: &mut Machine, array: Handle, value: Handle) -> Result<bool, Stop> {
    let array_class = machine.class_of(array)?;
    match machine.program.classes[array_class].element {
        Some((element, _)) if value != 0 && element != crate::interp::classes::OBJECT => {
            let class = machine.class_of(value)?;
            machine.program.classes.is_subtype(class, element, machine.source)
        }
        _ => Ok(true),
    }
}

/// The check that is implicit in an array store. The store itself deals with a null array.
pub(crate) fn store_check(machine: &mut Machine, args: Args) -> Outcome {
    let [array, value] = args.take();
    if array == 0 || can_store(machine, array, value)? { Ok(0) } else { Err(deoptimized("ArrayStoreException").into()) }
}

fn caller_class(machine: &mut Machine, _: Args) -> Outcome {
    class_of_frame(machine, 1)
}

/// The node's method was inlined, and only frame states tell by which: mostly the graph's own.
pub(crate) fn inlined_caller_class(machine: &mut Machine, _: Args) -> Outcome {
    machine.approximations.note("the caller of an inlined method");
    class_of_frame(machine, 0)
}

fn class_of_frame(machine: &mut Machine, depth: usize) -> Outcome {
    let method =
        machine.call_stack().nth(depth).and_then(|function| MethodName::parse(machine.program.method_of(function)));
    let name = method.ok_or_else(|| Stop::Unsupported("stack traces: the caller of the case".into()))?.class.to_owned();
    let class = machine.program.classes.id(&name);
    Ok(machine.mirror(class))
}
