//! The VM's linkers for method handles. The lambda forms between them run as graphs.

use super::{Args, Native, NativeResult, nothing, types};
use crate::interp::vm::{Abrupt, Vm};
use crate::ir::{MethodName, Value};
use crate::semantics::code::{MethodId, Target};
use crate::semantics::layout::Handle;
use crate::semantics::stop::{Gap, Stop};

pub(super) fn model(method: MethodName) -> Option<Native> {
    Some(match (method.class.strip_prefix("java.lang.invoke.")?, method.name) {
        ("MethodHandle", "invokeBasic") => invoke_basic,
        ("MethodHandle", "linkToStatic") => |vm, args| link_to(vm, args, |_, method| Target::Static(method)),
        ("MethodHandle", "linkToSpecial") => |vm, args| link_to(vm, args, |_, method| Target::Direct(method)),
        ("MethodHandle", "linkToVirtual" | "linkToInterface") => {
            |vm, args| link_to(vm, args, |vm, method| vm.symbols.virtual_target(method))
        }
        ("DirectMethodHandle", "ensureInitialized") => initialize_holder,
        // These count calls in order to generate faster forms, which mean the same.
        ("Invokers", "checkCustomized") | ("MethodHandleImpl$CountingWrapper", "maybeStopCounting") => nothing,
        _ => return None,
    })
}

fn target_of(vm: &mut Vm, linked: Handle) -> Result<MethodId, Stop> {
    if let Some(known) = vm.tables.targets.get(&linked) {
        return Ok(*known);
    }
    let made_by_call = || Stop::from(Gap::NewMethodHandle);
    let name = vm.captured.names.get(&linked).cloned().ok_or_else(made_by_call)?;
    match vm.source.query("vm.target", &[name])?.value() {
        Value::String(method) => Ok(*vm.tables.targets.entry(linked).or_insert(vm.symbols.method(&method.lossy()))),
        _ => Err(Gap::HandleWithoutTarget.into()),
    }
}

/// A handle that the call made, by binding an argument for example, still has a captured form.
fn invoke_basic(vm: &mut Vm, args: Args) -> NativeResult {
    let [mut linked] = args.take();
    if !vm.captured.names.contains_key(&linked) {
        let form = vm.field(linked, "java.lang.invoke.MethodHandle", "form")?;
        linked = vm.field(form, "java.lang.invoke.LambdaForm", "vmentry")?;
    }
    Err(Abrupt::Call(Target::Static(target_of(vm, linked)?), args.values.to_vec()))
}

/// The last argument names the method that gets the others.
fn link_to(vm: &mut Vm, args: Args, target: fn(&mut Vm, MethodId) -> Target) -> NativeResult {
    let (member, others) = args.values.split_last().unwrap_or((&0, &[]));
    let method = target_of(vm, *member)?;
    Err(Abrupt::Call(target(vm, method), others.to_vec()))
}

/// The graph would go on to replace the handle's form by one without this check.
fn initialize_holder(vm: &mut Vm, args: Args) -> NativeResult {
    let member = vm.field(args.take::<1>()[0], "java.lang.invoke.DirectMethodHandle", "member")?;
    let mirror = vm.field(member, "java.lang.invoke.MemberName", "clazz")?;
    let class = types::required_class(vm, mirror)?;
    Ok(vm.source.initialize(&vm.classes[class].name).map(|()| 0)?)
}
