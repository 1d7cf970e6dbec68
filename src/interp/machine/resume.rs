//! Deoptimization: the graph's frame gives way to frames that run the bytecodes of its method and of those inlined.

use super::{Frame, Machine};
use crate::interp::code::{Described, Entrance, Output, Pc, Slot};
use crate::interp::memory::{Handle, UNFILLED};
use crate::interp::source::bytecodes_key;
use crate::interp::stop::Stop;
use crate::interp::translate;
use crate::ir::NodeId;

/// What a slot holds that the frame state calls dead.
const DEAD: u64 = u64::from_le_bytes([UNFILLED; 8]);

/// Where a stage's graph deoptimized.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Deoptimization {
    pub node: NodeId,
    /// The frame state, if the graph has one for the node.
    pub state: Option<NodeId>,
    pub reason: String,
    /// Execution went on in the method's bytecodes.
    pub resumed: bool,
}

fn misfit(frame: &Described<u64>, what: &str) -> Stop {
    let bci = frame.bci.unwrap_or(0);
    Stop::Crashed(format!("it deoptimized to {} at {bci} with a frame state whose {what}", frame.method))
}

impl Machine<'_> {
    /// Goes to the code that prepares the current node's frame state. Only a stage's own graph has such states.
    pub(super) fn deoptimize(&mut self, reason: String) -> Result<(), Stop> {
        let is_own_graph =
            self.frames.is_empty() && self.vm.threads.running.number == 0 && self.deoptimization.is_none();
        let Some(origin) = self.code.origin(self.pc).filter(|_| is_own_graph) else {
            return Err(Stop::Deoptimized(reason));
        };
        self.uncaught = self.uncaught.filter(|_| origin.on_exception.is_some());
        let number = if self.uncaught.is_some() { origin.on_exception } else { origin.resumption };
        let resumption = number.map(|number| &self.code.resumptions[number as usize]);
        let state = resumption.map(|resumption| resumption.state);
        self.deoptimization = Some(Deoptimization {
            node: origin.node,
            state,
            reason: reason.trim_start_matches("deoptimized for ").into(),
            resumed: false,
        });
        let entry =
            resumption.filter(|resumption| !resumption.frames.is_empty()).ok_or(Stop::Deoptimized(reason))?.entry;
        self.vm.tables.last_caught = self.uncaught.unwrap_or(0);
        self.left_at = Some(self.pc);
        self.jump(entry);
        Ok(())
    }

    /// Replaces the graph's frame by the described ones.
    pub(super) fn resume(&mut self, number: u32) -> Result<(), Stop> {
        let resumption = &self.code.resumptions[number as usize];
        let frames: Vec<_> = resumption.frames.iter().map(|frame| frame.map(|slot| self.slot(*slot))).collect();
        let rethrows = resumption.rethrows;
        frames.iter().try_for_each(|frame| self.translate_bytecodes(&frame.method))?;
        self.deoptimization.iter_mut().for_each(|deoptimization| deoptimization.resumed = true);
        self.restore_locks(&frames)?;
        let (mut base, mut call) = (0, None);
        for (index, frame) in frames.iter().enumerate() {
            let function = self.code.resumables[&frame.method].function;
            match call {
                Some(call) => self.frames.push(Frame { call, caller_base: self.base as u32, function }),
                None => self.root = function,
            }
            self.enter(function, &[], base)?;
            let entrance = self.fill(frame)?;
            if index + 1 == frames.len() {
                return self.continue_at(frame, entrance, rethrows);
            }
            call = Some(self.waiting_call(frame, entrance)?);
            base += self.code.functions[function as usize].frame_size as usize;
        }
        Ok(())
    }

    /// Without the bytecodes, the stage ends as one without frame states does.
    fn translate_bytecodes(&mut self, method: &str) -> Result<(), Stop> {
        if !self.code.resumables.contains_key(method) {
            let reason = self.deoptimization.as_ref().map_or("", |deoptimization| &deoptimization.reason);
            let lacking =
                |_| Stop::Deoptimized(format!("deoptimized for {reason}: the bytecodes of {method} were not captured"));
            let listing = self.vm.source.graph(&bytecodes_key(method)).map_err(lacking)?;
            let output = Output { code: self.code, symbols: self.vm.symbols, classes: self.vm.classes };
            let resumable = translate::bytecodes(output, method, listing)?;
            self.code.resumables.insert(method.into(), resumable);
        }
        Ok(())
    }

    /// The graph must hold the locks that its state says it took. It may also have made and locked an object that is
    /// still virtual in the state; that one is garbage from here on, so no program can tell.
    fn restore_locks(&mut self, frames: &[Described<u64>]) -> Result<(), Stop> {
        let locks = || frames.iter().flat_map(|frame| &frame.locks);
        let mut held = std::mem::replace(&mut self.vm.tables.locks, locks().map(|(object, _)| *object).collect());
        let mut release = |object: Handle| held.iter().position(|other| *other == object).map(|at| held.remove(at));
        let has_all = locks().filter(|(_, left_out)| !left_out).all(|(object, _)| release(*object).is_some());
        let virtuals = locks().filter(|(_, left_out)| *left_out).count();
        let is_new = |object: &Handle| !self.vm.captured.names.contains_key(object);
        match has_all && held.len() <= virtuals && held.iter().all(is_new) {
            true => Ok(()),
            false => Err(misfit(&frames[frames.len() - 1], "locks are not the ones held")),
        }
    }

    /// Puts the values into the current frame, and finds the bytecode that it stands at.
    fn fill(&mut self, frame: &Described<u64>) -> Result<Option<Entrance>, Stop> {
        let resumable = &self.code.resumables[&frame.method];
        let slots = &mut self.stack[self.base..][..=resumable.exception as usize];
        slots.fill(DEAD);
        let (locals, stack) = slots.split_at_mut(resumable.locals as usize);
        if frame.locals.len() > locals.len() || frame.stack.len() > stack.len() {
            return Err(misfit(frame, "values do not fit the method"));
        }
        for (slots, values) in [(locals, &frame.locals), (stack, &frame.stack)] {
            slots.iter_mut().zip(values).for_each(|(slot, value)| *slot = value.unwrap_or(DEAD));
        }
        let Some(bci) = frame.bci else { return Ok(None) };
        if let Some(monitor) = resumable.monitor {
            let (object, _) = frame.locks.first().ok_or_else(|| misfit(frame, "locks lack the method's own"))?;
            self.stack[self.base + monitor as usize] = *object;
        }
        resumable.entries.get(&bci).copied().map(Some).ok_or_else(|| misfit(frame, "place is no bytecode"))
    }

    /// The call that an outer frame waits in. Its result must land just above the stack that the state gives.
    fn waiting_call(&self, frame: &Described<u64>, entrance: Option<Entrance>) -> Result<Pc, Stop> {
        let call = entrance.and_then(|entrance| entrance.call).ok_or_else(|| misfit(frame, "place is no call"))?;
        let (resumable, result) = (&self.code.resumables[&frame.method], self.code.instrs[call as usize].a);
        let is_void = result > resumable.exception;
        let fits = is_void || result == resumable.locals + frame.stack.len() as Slot;
        if fits { Ok(call) } else { Err(misfit(frame, "stack has the wrong depth")) }
    }

    fn continue_at(&mut self, frame: &Described<u64>, entrance: Option<Entrance>, rethrows: bool) -> Result<(), Stop> {
        let resumable = &self.code.resumables[&frame.method];
        let on_stack = frame.stack.last().copied().flatten().filter(|_| rethrows);
        self.pc = match (entrance, self.uncaught.take().or(on_stack)) {
            (None, _) => resumable.start,
            (Some(entrance), Some(exception)) => {
                self.stack[self.base + resumable.exception as usize] = exception;
                entrance.on_exception
            }
            (Some(entrance), None) if entrance.depth as usize == frame.stack.len() => entrance.pc,
            (Some(_), None) => return Err(misfit(frame, "stack has the wrong depth")),
        };
        Ok(())
    }
}
