//! The VM's linkers for method handles. The lambda forms between them run as graphs.

use super::{Abrupt, Args, Native, Outcome, nothing, types};
use crate::interp::heap::Handle;
use crate::interp::program::{MethodId, Target};
use crate::interp::{Machine, Stop};
use crate::ir::{MethodName, Value};

pub(super) fn model(method: MethodName) -> Option<Native> {
    Some(match (method.class.strip_prefix("java.lang.invoke.")?, method.name) {
        ("MethodHandle", "invokeBasic") => invoke_basic,
        ("MethodHandle", "linkToStatic") => |machine, args| link_to(machine, args, |_, method| Target::Static(method)),
        ("MethodHandle", "linkToSpecial") => |machine, args| link_to(machine, args, |_, method| Target::Direct(method)),
        ("MethodHandle", "linkToVirtual" | "linkToInterface") => {
            |machine, args| link_to(machine, args, |machine, method| machine.program.virtual_target(method))
        }
        ("DirectMethodHandle", "ensureInitialized") => initialize_holder,
        // These count calls in order to generate faster forms, which mean the same.
        ("Invokers", "checkCustomized") | ("MethodHandleImpl$CountingWrapper", "maybeStopCounting") => nothing,
        _ => return None,
    })
}

fn target_of(machine: &mut Machine, linked: Handle) -> Result<MethodId, Stop> {
    let made_by_call = || Stop::Unsupported("a method handle that the call itself made".into());
    let linked = machine.captured.names.get(&linked).cloned().ok_or_else(made_by_call)?;
    match machine.source.query("vm.target", &[linked])?.value() {
        Value::String(name) => Ok(machine.program.method(&name.lossy())),
        _ => Err(Stop::Unsupported("a method handle without a target".into())),
    }
}

/// A handle that the call made, by binding an argument for example, still has a captured form.
fn invoke_basic(machine: &mut Machine, args: Args) -> Outcome {
    let [mut linked] = args.take();
    if !machine.captured.names.contains_key(&linked) {
        let form = machine.field(linked, "java.lang.invoke.MethodHandle", "form")?;
        linked = machine.field(form, "java.lang.invoke.LambdaForm", "vmentry")?;
    }
    Err(Abrupt::Call(Target::Static(target_of(machine, linked)?), args.values.to_vec()))
}

/// The last argument names the method that gets the others.
fn link_to(machine: &mut Machine, args: Args, target: fn(&mut Machine, MethodId) -> Target) -> Outcome {
    let (member, others) = args.values.split_last().unwrap_or((&0, &[]));
    let method = target_of(machine, *member)?;
    Err(Abrupt::Call(target(machine, method), others.to_vec()))
}

/// The graph would go on to replace the handle's form by one without this check.
fn initialize_holder(machine: &mut Machine, args: Args) -> Outcome {
    let member = machine.field(args.take::<1>()[0], "java.lang.invoke.DirectMethodHandle", "member")?;
    let mirror = machine.field(member, "java.lang.invoke.MemberName", "clazz")?;
    let class = types::required_class(machine, mirror)?;
    Ok(machine.source.initialize(&machine.program.classes[class].name).map(|()| 0)?)
}
