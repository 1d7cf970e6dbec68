//! From a frame state to the frames that go on in the methods' bytecodes. Values are only moved, so they may be of any type.

use crate::semantics::code::{Code, Described, Entrance, FunctionId, Pc, Resumable, Resumption, Slot};
use crate::semantics::stop::{Misfit, Stop};

/// A frame that is ready to run.
pub(crate) struct Rebuilt<T> {
    pub function: FunctionId,
    /// Its first slots: the locals, the stack, the exception and the method's lock.
    pub slots: Vec<T>,
    /// Where the innermost frame goes on. For any other, the call that it waits in.
    pub pc: Pc,
}

/// The frames of a resumption with their values, and what is pending. `thrown` is what the node's call threw.
pub(crate) fn describe<T: Copy>(
    resumption: &Resumption,
    thrown: Option<T>,
    value_of: impl Fn(Slot) -> T,
) -> (Vec<Described<T>>, Option<Pending<T>>) {
    let frames: Vec<_> = resumption.frames.iter().map(|frame| frame.map(|slot| value_of(*slot))).collect();
    let rethrown = frames.last().and_then(|frame| *frame.stack.last()?).filter(|_| resumption.rethrows);
    let pending = thrown.or(rethrown).map(Pending::Exception);
    (frames, pending.or(resumption.returned.map(|slot| Pending::Result(value_of(slot)))))
}

/// How the innermost frame goes on, if not at its own bytecode.
#[derive(Clone, Copy)]
pub(crate) enum Pending<T> {
    Exception(T),
    /// Its call has returned this.
    Result(T),
}

/// The frames, outermost first. The code must have the bytecodes of each. A slot that the state calls dead gets `dead`.
pub(crate) fn rebuild<T: Copy>(
    code: &Code,
    frames: &[Described<T>],
    pending: Option<Pending<T>>,
    dead: T,
) -> Result<Vec<Rebuilt<T>>, Stop> {
    let rebuild_one = |index: usize, frame: &Described<T>| {
        let resumable = &code.resumables[&frame.method];
        let mut slots = fill(resumable, frame, dead)?;
        let entrance = frame.bci.map(|bci| resumable.entries.get(&bci).ok_or(Misfit::NoBytecode)).transpose()?;
        let pc = match (entrance, pending) {
            _ if index + 1 < frames.len() => waiting_call(code, resumable, frame, entrance)?,
            (None, _) => resumable.start,
            (_, Some(Pending::Result(result))) => {
                let call = waiting_call(code, resumable, frame, entrance)?;
                slots.get_mut(code.instrs[call as usize].a as usize).into_iter().for_each(|slot| *slot = result);
                call + 1
            }
            (Some(entrance), Some(Pending::Exception(exception))) => {
                slots[resumable.exception as usize] = exception;
                entrance.on_exception
            }
            (Some(entrance), None) if entrance.depth as usize == frame.stack.len() => entrance.pc,
            (Some(_), None) => return Err(Misfit::StackDepth),
        };
        Ok(Rebuilt { function: resumable.function, slots, pc })
    };
    let rebuilt = frames.iter().enumerate().map(|(index, frame)| (frame, rebuild_one(index, frame)));
    rebuilt.map(|(frame, rebuilt)| rebuilt.map_err(|misfit| frame.misfit(misfit))).collect()
}

fn fill<T: Copy>(resumable: &Resumable, frame: &Described<T>, dead: T) -> Result<Vec<T>, Misfit> {
    let mut slots = vec![dead; resumable.monitor.unwrap_or(resumable.exception) as usize + 1];
    let (locals, stack) = slots[..=resumable.exception as usize].split_at_mut(resumable.locals as usize);
    for (slots, values) in [(locals, &frame.locals), (stack, &frame.stack)] {
        for (slot, value) in slots.get_mut(..values.len()).ok_or(Misfit::Values)?.iter_mut().zip(values) {
            *slot = value.unwrap_or(dead);
        }
    }
    if let Some(monitor) = resumable.monitor.filter(|_| frame.bci.is_some()) {
        slots[monitor as usize] = frame.locks.first().ok_or(Misfit::OwnLock)?.0;
    }
    Ok(slots)
}

/// The call's result must land just above the stack that the state gives.
fn waiting_call<T>(
    code: &Code,
    resumable: &Resumable,
    frame: &Described<T>,
    entrance: Option<&Entrance>,
) -> Result<Pc, Misfit> {
    let call = entrance.and_then(|entrance| entrance.call).ok_or(Misfit::NoCall)?;
    let result = code.instrs[call as usize].a;
    let is_void = result > resumable.exception;
    if is_void || result == resumable.locals + frame.stack.len() as Slot { Ok(call) } else { Err(Misfit::StackDepth) }
}
