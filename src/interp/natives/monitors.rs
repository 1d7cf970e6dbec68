//! Locking, and the methods that ask about it.

use super::{Args, Native, Outcome};
use crate::interp::stop::Stop;
use crate::interp::vm::Vm;
use crate::ir::MethodName;

pub(super) fn model(method: MethodName) -> Option<Native> {
    match (method.class, method.name) {
        ("java.lang.Object", "notify" | "notifyAll") => Some(notify),
        ("java.lang.Thread", "holdsLock") => Some(holds_lock),
        _ => None,
    }
}

pub(super) fn lock(vm: &mut Vm, args: Args) -> Outcome {
    const MAX_LOCKS: usize = 1 << 20;
    if vm.tables.locks.len() == MAX_LOCKS {
        return Err(Stop::Exhausted(format!("stack budget: {MAX_LOCKS} monitors are held")).into());
    }
    vm.tables.locks.extend(args.take::<1>());
    Ok(0)
}

/// Only a few of the innermost locks are searched, since Java releases them in order.
pub(super) fn unlock(vm: &mut Vm, args: Args) -> Outcome {
    let ([object], locks) = (args.take(), &mut vm.tables.locks);
    let depth = locks.iter().rev().take(256).position(|held| *held == object);
    let depth = depth.ok_or_else(|| Stop::Crashed("it released a lock that it does not hold".into()))?;
    locks.remove(locks.len() - 1 - depth);
    Ok(0)
}

/// The caller of a case may hold the lock of a captured object, and the dump does not say.
fn holds_lock(vm: &mut Vm, args: Args) -> Outcome {
    let [object] = args.take();
    vm.non_null(object)?;
    let is_held = vm.tables.locks.contains(&object);
    if !is_held && vm.captured.names.contains_key(&object) {
        return Ok(vm.approximations.choose("that the caller holds no monitor") & 1);
    }
    Ok(is_held.into())
}

pub(super) fn notify(vm: &mut Vm, args: Args) -> Outcome {
    match holds_lock(vm, args)? {
        0 => Err(vm.raise("java.lang.IllegalMonitorStateException", Some("current thread is not owner"))),
        _ => Ok(0),
    }
}
