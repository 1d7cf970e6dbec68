//! `java.lang.Thread`, and parking. A native that must wait is called again when its thread goes on.

use super::{Args, Native, NativeResult, nothing};
use crate::interp::vm::{Abrupt, NANOS_PER_MILLI, Pause, SCHEDULE, THREAD_CLASS, Vm, Wait, Waker};
use crate::ir::MethodName;
use crate::semantics::layout::Handle;

pub(super) fn model(method: MethodName) -> Option<Native> {
    Some(match (method.class, method.name) {
        (THREAD_CLASS, "currentThread") => current,
        (THREAD_CLASS, "currentCarrierThread") => carrier,
        (THREAD_CLASS, "start0") => |vm, args| Ok(vm.start_thread(args.take::<1>()[0]).map(|()| 0)?),
        (THREAD_CLASS, "sleepNanos0") => sleep,
        (THREAD_CLASS, "yield0") => |vm, _| match vm.threads.running.pause.take() {
            Some(_) => Ok(0),
            None => Err(pause(vm, Wait::Sleep, Some(0))),
        },
        (THREAD_CLASS, "interrupt0") => interrupt,
        (THREAD_CLASS, "scopedValueCache") => scoped_value_cache,
        (THREAD_CLASS, "setScopedValueCache") => set_scoped_value_cache,
        (THREAD_CLASS, "setPriority0" | "setNativeName" | "clearInterruptEvent" | "ensureMaterializedForStackWalk")
        // It makes an event for the flight recorder.
        | (THREAD_CLASS, "beforeSleep") => nothing,
        ("java.lang.Thread$ThreadIdentifiers", "next") => next_id,
        ("jdk.internal.misc.Unsafe", "park") => park,
        ("jdk.internal.misc.Unsafe", "unpark") => unpark,
        _ => return None,
    })
}

pub(super) fn current(vm: &mut Vm, _: Args) -> NativeResult {
    Ok(vm.current_thread()?)
}

pub(super) fn carrier(vm: &mut Vm, _: Args) -> NativeResult {
    Ok(vm.carrier_thread()?)
}

/// It starts out empty, which is right for any cache.
pub(super) fn scoped_value_cache(vm: &mut Vm, _: Args) -> NativeResult {
    Ok(vm.threads.running.scoped_value_cache)
}

pub(super) fn set_scoped_value_cache(vm: &mut Vm, args: Args) -> NativeResult {
    vm.threads.running.scoped_value_cache = args.values.last().copied().unwrap_or(0);
    Ok(0)
}

fn next_id(vm: &mut Vm, _: Args) -> NativeResult {
    let counter = vm.thread_id_counter();
    Ok(std::mem::replace(counter, counter.wrapping_add(1)))
}

/// Makes the running thread wait, for so many nanoseconds at most.
pub(super) fn pause(vm: &mut Vm, wait: Wait, nanos: Option<u64>) -> Abrupt {
    let deadline = nanos.map(|nanos| vm.tick().saturating_add(nanos));
    vm.threads.running.pause = Some(Pause::new(wait, deadline));
    vm.threads.needs_company = true;
    Abrupt::Wait
}

/// Throws if the thread is interrupted, which it then is no longer.
pub(super) fn check_interrupt(vm: &mut Vm, message: Option<&str>) -> NativeResult {
    let thread = vm.current_thread()?;
    if vm.field(thread, THREAD_CLASS, "interrupted")? == 0 {
        return Ok(0);
    }
    vm.set_field(thread, THREAD_CLASS, "interrupted", 0)?;
    Err(vm.raise("java.lang.InterruptedException", message))
}

fn sleep(vm: &mut Vm, args: Args) -> NativeResult {
    let has_slept = vm.threads.running.pause.take().is_some();
    check_interrupt(vm, Some("sleep interrupted"))?;
    if has_slept { Ok(0) } else { Err(pause(vm, Wait::Sleep, Some(args.take::<1>()[0]))) }
}

fn park(vm: &mut Vm, args: Args) -> NativeResult {
    let [_, is_absolute, time] = args.take();
    let has_parked = vm.threads.running.pause.take().is_some();
    let thread = vm.current_thread()?;
    let has_permit = std::mem::take(&mut vm.threads.running.has_permit);
    if has_parked || has_permit || (time as i64) < 0 || vm.field(thread, THREAD_CLASS, "interrupted")? != 0 {
        return Ok(0);
    }
    let nanos = match is_absolute {
        0 => Some(time).filter(|nanos| *nanos != 0),
        _ => Some((i128::from(time) * i128::from(NANOS_PER_MILLI) - vm.wall_time()?).clamp(0, u64::MAX.into()) as u64),
    };
    Err(pause(vm, Wait::Permit, nanos))
}

fn unpark(vm: &mut Vm, args: Args) -> NativeResult {
    wake(vm, args.take::<2>()[1], Waker::Signal)
}

fn interrupt(vm: &mut Vm, args: Args) -> NativeResult {
    wake(vm, args.take::<1>()[0], Waker::Interrupt)
}

/// In HotSpot, an interrupt gives the permit too.
fn wake(vm: &mut Vm, object: Handle, waker: Waker) -> NativeResult {
    vm.current_thread()?;
    let now = vm.threads.elapsed;
    if let Some(thread) = vm.threads.find(object) {
        thread.has_permit = true;
        if waker == Waker::Interrupt || thread.waits_for(Wait::Permit) {
            thread.wake(waker, now);
        }
    } else if object != 0 && vm.field(object, THREAD_CLASS, "eetop")? != 0 {
        // A thread from before the call wakes in the JVM, but never runs here.
        vm.approximations.note(SCHEDULE);
        vm.threads.needs_company = true;
    }
    Ok(0)
}
