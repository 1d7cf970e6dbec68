//! Locking, and the methods that ask about it.

use super::{Args, Native, NativeResult, threads};
use crate::interp::vm::{NANOS_PER_MILLI, Vm, Wait, Waker};
use crate::ir::MethodName;
use crate::semantics::code::Ordered;
use crate::semantics::layout::Handle;
use crate::semantics::rules::locks;
use crate::semantics::stop::{Budget, Stop};

pub(super) fn model(method: MethodName) -> Option<Native> {
    match (method.class, method.name) {
        ("java.lang.Object", "notify") => Some(notify),
        ("java.lang.Object", "notifyAll") => Some(notify_all),
        ("java.lang.Object", "wait0") => Some(wait),
        ("java.lang.Thread", "holdsLock") => Some(holds_lock),
        _ => None,
    }
}

pub(super) fn lock(vm: &mut Vm, args: Args) -> NativeResult {
    vm.check_marks()?;
    enter(vm, args.take::<1>()[0])
}

pub(super) fn enter(vm: &mut Vm, object: Handle) -> NativeResult {
    const MAX_LOCKS: usize = 1 << 20;
    if vm.tables.locks.len() == MAX_LOCKS {
        return Err(Budget::Monitors(MAX_LOCKS).into());
    }
    if vm.threads.is_taken(object) {
        return Err(threads::pause(vm, Wait::Monitor(object), None));
    }
    if vm.trace.is_some() && vm.times_locked(object) == 0 {
        vm.note_event(Ordered::Lock, &[object])?;
    }
    vm.tables.locks.push(object);
    Ok(0)
}

pub(super) fn leave(vm: &mut Vm, object: Handle) -> Result<(), Stop> {
    locks::unlock(vm, object)?;
    if vm.trace.is_some() && vm.times_locked(object) == 0 {
        vm.note_event(Ordered::Unlock, &[object])?;
    }
    Ok(())
}

pub(super) fn unlock(vm: &mut Vm, args: Args) -> NativeResult {
    vm.check_marks()?;
    Ok(leave(vm, args.take::<1>()[0]).map(|()| 0)?)
}

/// The caller of a case may hold the lock of a captured object, and the dump does not say.
fn holds_lock(vm: &mut Vm, args: Args) -> NativeResult {
    let [object] = args.take();
    vm.non_null(object)?;
    let is_held = vm.tables.locks.contains(&object);
    if !is_held && !vm.is_made_up && vm.threads.running.number == 0 && vm.captured.names.contains_key(&object) {
        return Ok(vm.approximations.choose("that the caller holds no monitor") & 1);
    }
    Ok(is_held.into())
}

fn require_owner(vm: &mut Vm, args: Args) -> NativeResult {
    match holds_lock(vm, args)? {
        0 => Err(vm.raise("java.lang.IllegalMonitorStateException", Some("current thread is not owner"))),
        _ => Ok(args.take::<1>()[0]),
    }
}

pub(super) fn notify(vm: &mut Vm, args: Args) -> NativeResult {
    let monitor = require_owner(vm, args)?;
    vm.threads.notify(monitor, 1, vm.approximations.alternative % 4 >= 2);
    Ok(0)
}

pub(super) fn notify_all(vm: &mut Vm, args: Args) -> NativeResult {
    let monitor = require_owner(vm, args)?;
    vm.threads.notify(monitor, usize::MAX, false);
    Ok(0)
}

fn wait(vm: &mut Vm, args: Args) -> NativeResult {
    match vm.threads.running.pause.take() {
        Some(pause) if pause.woken_by == Some(Waker::Signal) => Ok(0),
        Some(_) => threads::check_interrupt(vm, None),
        None => {
            let (monitor, [_, millis]) = (require_owner(vm, args)?, args.take());
            threads::check_interrupt(vm, None)?;
            let nanos = (millis != 0).then(|| millis.saturating_mul(NANOS_PER_MILLI));
            Err(threads::pause(vm, Wait::Notification(monitor), nanos))
        }
    }
}
