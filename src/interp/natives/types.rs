//! The methods and builtins that ask about a class. Most follow `rules::types`.

use super::{Args, Native, NativeResult};
use crate::interp::vm::{Abrupt, Vm};
use crate::ir::{MethodName, Name};
use crate::semantics::code::TypeQuestion;
use crate::semantics::layout::{CLASS_NAME, ClassId, Handle};
use crate::semantics::rules::types;
use crate::semantics::stop::{Crash, Gap};

pub(super) fn model(method: MethodName) -> Option<Native> {
    Some(match (method.class, method.name) {
        ("java.lang.Class", "isInstance") => answering(TypeQuestion::InstanceOf),
        ("java.lang.Class", "isAssignableFrom") => |vm, args| {
            vm.non_null(args.take::<2>()[1])?;
            answer(vm, args, TypeQuestion::IsAssignableFrom)
        },
        ("java.lang.Class", "isArray") => answering(TypeQuestion::ClassIsArray),
        ("java.lang.Class", "isPrimitive") => |vm, args| Ok((answer(vm, args, TypeQuestion::HubOfClass)? == 0).into()),
        ("java.lang.Class", "getComponentType" | "componentType") => answering(TypeQuestion::ComponentType),
        ("jdk.internal.reflect.Reflection", "getCallerClass") => caller_class,
        _ => return None,
    })
}

/// The class that a method's `Class` argument stands for.
pub(super) fn required_class(vm: &mut Vm, mirror: Handle) -> Result<ClassId, Abrupt> {
    vm.non_null(mirror)?;
    Ok(vm.mirrored(mirror).ok_or_else(|| Crash::WrongClass(CLASS_NAME.into()))?)
}

pub(super) fn class_number(vm: &mut Vm, args: Args) -> NativeResult {
    Ok(vm.mirrored(args.take::<1>()[0]).unwrap_or(0).into())
}

#[inline(always)]
pub(super) fn answer(vm: &mut Vm, args: Args, question: TypeQuestion) -> NativeResult {
    let [first, second, is_exact, if_null] = args.take();
    Ok(types::answer(vm, question, [first, second, if_null], is_exact != 0)?)
}

pub(super) fn answering(question: TypeQuestion) -> Native {
    natives_for!(question, answer: TypeQuestion {
        ClassOf, HubOfClass, ComponentType, ClassIsArray, ObjectIsArray, InstanceOf, IsAssignableFrom, StoreCheck
    })
}

fn caller_class(vm: &mut Vm, args: Args) -> NativeResult {
    class_of_method(vm, (args.caller)(1))
}

/// The node's method was inlined, and only frame states tell by which: mostly the graph's own.
pub(super) fn inlined_caller_class(vm: &mut Vm, args: Args) -> NativeResult {
    vm.approximations.note("the caller of an inlined method");
    class_of_method(vm, (args.caller)(0))
}

fn class_of_method(vm: &mut Vm, method: Option<Name>) -> NativeResult {
    let method = method.as_deref().and_then(MethodName::parse);
    let method = method.ok_or(Gap::CallerOfCase)?;
    let class = vm.classes.id(method.class);
    Ok(vm.mirror(class))
}
