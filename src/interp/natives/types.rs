//! Type checks and the questions about a class that its name and supertypes answer.
//!
//! The nodes among these float, so they may run where their input is null and their value is not used.

use super::{Args, Native, Outcome};
use crate::interp::memory::{ClassId, Handle, OBJECT};
use crate::interp::stop::Stop;
use crate::interp::vm::{Abrupt, Vm};
use crate::ir::{MethodName, Name};

pub(super) fn model(method: MethodName) -> Option<Native> {
    Some(match (method.class, method.name) {
        ("java.lang.Class", "isInstance") => instance_of,
        ("java.lang.Class", "isAssignableFrom") => |vm, args| {
            vm.non_null(args.take::<2>()[1])?;
            is_assignable_from(vm, args)
        },
        ("java.lang.Class", "isArray") => is_array,
        ("java.lang.Class", "isPrimitive") => |vm, args| Ok((hub_of_class(vm, args)? == 0).into()),
        ("java.lang.Class", "getComponentType" | "componentType") => component_type,
        ("jdk.internal.reflect.Reflection", "getCallerClass") => caller_class,
        _ => return None,
    })
}

/// The class that a method's `Class` argument stands for.
pub(super) fn required_class(vm: &mut Vm, mirror: Handle) -> Result<ClassId, Abrupt> {
    vm.non_null(mirror)?;
    Ok(vm.mirrored(mirror).ok_or_else(|| Stop::Crashed("it took an object for a java.lang.Class".into()))?)
}

fn first_class(vm: &Vm, args: Args) -> Option<ClassId> {
    vm.mirrored(args.take::<1>()[0])
}

pub(super) fn class_of(vm: &mut Vm, args: Args) -> Outcome {
    let [object @ 1..=u64::MAX] = args.take() else { return Ok(0) };
    let class = vm.class_of(object)?;
    Ok(vm.mirror(class))
}

pub(super) fn class_number(vm: &mut Vm, args: Args) -> Outcome {
    Ok(first_class(vm, args).unwrap_or(0).into())
}

/// A primitive class has no hub.
pub(super) fn hub_of_class(vm: &mut Vm, args: Args) -> Outcome {
    let has_hub = first_class(vm, args).is_some_and(|class| !vm.classes.is_primitive(class));
    Ok(if has_hub { args.take::<1>()[0] } else { 0 })
}

pub(super) fn component_type(vm: &mut Vm, args: Args) -> Outcome {
    let element = first_class(vm, args).and_then(|class| vm.classes[class].element);
    Ok(element.map_or(0, |(class, _)| vm.mirror(class)))
}

pub(super) fn is_array(vm: &mut Vm, args: Args) -> Outcome {
    Ok(first_class(vm, args).is_some_and(|class| vm.classes[class].element.is_some()).into())
}

pub(super) fn object_is_array(vm: &mut Vm, args: Args) -> Outcome {
    let values = &[class_of(vm, args)?];
    is_array(vm, Args { values, ..args })
}

pub(super) fn instance_of(vm: &mut Vm, args: Args) -> Outcome {
    let [_, object, exact, if_null] = args.take();
    let Some(target) = first_class(vm, args).filter(|_| object != 0) else { return Ok(if_null) };
    let class = vm.class_of(object)?;
    Ok((class == target || exact == 0 && vm.classes.is_subtype(class, target, vm.source)?).into())
}

pub(super) fn is_assignable_from(vm: &mut Vm, args: Args) -> Outcome {
    let [Some(target), Some(class)] = args.take().map(|mirror| vm.mirrored(mirror)) else { return Ok(0) };
    Ok(vm.classes.is_subtype(class, target, vm.source)?.into())
}

/// Whether an array may hold the value.
pub(super) fn can_store(vm: &mut Vm, array: Handle, value: Handle) -> Result<bool, Stop> {
    let array_class = vm.class_of(array)?;
    match vm.classes[array_class].element {
        Some((element, _)) if value != 0 && element != OBJECT => {
            let class = vm.class_of(value)?;
            vm.classes.is_subtype(class, element, vm.source)
        }
        _ => Ok(true),
    }
}

/// The check that is implicit in an array store. The store itself deals with a null array.
pub(super) fn store_check(vm: &mut Vm, args: Args) -> Outcome {
    let [array, value] = args.take();
    if array == 0 || can_store(vm, array, value)? {
        Ok(0)
    } else {
        Err(Stop::deoptimized("ArrayStoreException").into())
    }
}

fn caller_class(vm: &mut Vm, args: Args) -> Outcome {
    class_of_method(vm, (args.caller)(1))
}

/// The node's method was inlined, and only frame states tell by which: mostly the graph's own.
pub(super) fn inlined_caller_class(vm: &mut Vm, args: Args) -> Outcome {
    vm.approximations.note("the caller of an inlined method");
    class_of_method(vm, (args.caller)(0))
}

fn class_of_method(vm: &mut Vm, method: Option<Name>) -> Outcome {
    let method = method.as_deref().and_then(MethodName::parse);
    let method = method.ok_or_else(|| Stop::Unsupported("stack traces: the caller of the case".into()))?;
    let class = vm.classes.id(method.class);
    Ok(vm.mirror(class))
}
