//! The steps by which lowered code takes and releases locks itself. No other thread contends, so no queue has an entry.

use super::{Args, NativeResult, monitors};
use crate::interp::vm::{OWNER_ID, Vm, monitor_at};
use crate::semantics::layout::{Handle, THREAD, address};
use crate::semantics::stop::{Crash, Stop};

/// Where the thread has its first lock. That is far from the end that the code knows, so the stack is seldom full.
const LOCK_STACK: u64 = 16;

pub(super) fn stack_top(vm: &mut Vm, _: Args) -> NativeResult {
    Ok(LOCK_STACK + 8 * vm.lock_stack().count() as u64)
}

pub(super) fn stack_entry(vm: &mut Vm, args: Args) -> NativeResult {
    let index = args.take::<1>()[0].wrapping_sub(THREAD + LOCK_STACK) / 8;
    Ok(vm.lock_stack().nth(index as usize).map_or(0, |object| address(object, 0)))
}

pub(super) fn set_stack_entry(vm: &mut Vm, args: Args) -> NativeResult {
    vm.tables.next_lock = vm.object_of_word(args.take::<2>()[1])?;
    Ok(0)
}

/// A push or a pop leaves the mark word as it is.
pub(super) fn set_stack_top(vm: &mut Vm, args: Args) -> NativeResult {
    let (moved, top) = (args.take::<2>()[1].wrapping_sub(stack_top(vm, args)?) as i64, vm.lock_stack().next_back());
    let object = match (moved, top) {
        (8, _) if !vm.tables.inflated.contains(&vm.tables.next_lock) => vm.tables.next_lock,
        (-8, Some(top)) => top,
        _ => return Err(Crash::BrokenLockStack.into()),
    };
    let mark = vm.mark_word(object);
    match moved {
        // HotSpot keeps the entries of one object together.
        8 if top != Some(object) && vm.times_locked(object) > 0 => return Err(Crash::BrokenLockStack.into()),
        8 => _ = monitors::enter(vm, object)?,
        _ => monitors::leave(vm, object)?,
    }
    vm.tables.next_lock = object;
    Ok(vm.set_mark_word(object, mark).map(|()| 0)?)
}

/// The stub inflates a lock that is held further down the stack.
pub(super) fn lock_by_stub(vm: &mut Vm, args: Args) -> NativeResult {
    let [object] = args.take();
    if vm.lock_stack().next_back() != Some(object) && vm.lock_stack().any(|held| held == object) {
        vm.tables.inflated.push(object);
    }
    monitors::lock(vm, args)
}

pub(super) fn swap_lock_word(vm: &mut Vm, args: Args) -> NativeResult {
    let [place, expected, new] = args.take();
    if let Some(object) = monitor_at(place) {
        let succeeds = owner(vm, args)? == expected;
        if succeeds && (expected, new) == (0, OWNER_ID) {
            monitors::enter(vm, object)?;
        } else if succeeds {
            set_owner(vm, object, new)?;
        }
        return Ok(succeeds.into());
    }
    let (object, 0) = vm.split(place)? else { return Err(Crash::WrongMarkWord.into()) };
    let succeeds = vm.whole_mark_word(object)? == expected;
    if succeeds {
        vm.set_whole_mark_word(object, new)?;
    }
    Ok(succeeds.into())
}

fn monitor(args: Args) -> Result<Handle, Crash> {
    monitor_at(args.take::<1>()[0]).ok_or(Crash::WrongMarkWord)
}

pub(super) fn owner(vm: &mut Vm, args: Args) -> NativeResult {
    Ok(if vm.times_locked(monitor(args)?) > 0 { OWNER_ID } else { 0 })
}

/// Only the last exit may give a monitor up.
pub(in crate::interp) fn set_owner(vm: &mut Vm, object: Handle, owner: u64) -> Result<(), Stop> {
    match (vm.times_locked(object), owner) {
        (1, 0) => monitors::leave(vm, object),
        _ => Err(Crash::UnheldLock.into()),
    }
}

pub(super) fn write_owner(vm: &mut Vm, args: Args) -> NativeResult {
    Ok(set_owner(vm, monitor(args)?, args.take::<2>()[1]).map(|()| 0)?)
}

pub(super) fn recursions(vm: &mut Vm, args: Args) -> NativeResult {
    Ok(vm.times_locked(monitor(args)?).saturating_sub(1))
}

pub(super) fn set_recursions(vm: &mut Vm, args: Args) -> NativeResult {
    let (object, [_, new]) = (monitor(args)?, args.take());
    match vm.times_locked(object) {
        held @ 1.. if new == held => monitors::enter(vm, object),
        held @ 2.. if new == held - 2 => Ok(monitors::leave(vm, object).map(|()| 0)?),
        _ => Err(Crash::UnheldLock.into()),
    }
}
