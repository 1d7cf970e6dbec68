//! Deoptimization: the graph's frame gives way to frames that run the bytecodes of its method and of those inlined.

use super::fusion::fuse_function;
use super::{Frame, Machine};
use crate::interp::vm::trace::Trace;
use crate::ir::NodeId;
use crate::semantics::code::{Origin, Output};
use crate::semantics::layout::UNFILLED;
use crate::semantics::rules::{locks, resume};
use crate::semantics::stop::{Crash, Deopt, Stop};
use crate::semantics::translate;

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

impl Machine<'_> {
    /// Deoptimizes if the trace asks for it here. A state that cannot be resumed is no checkpoint.
    pub(super) fn pass_checkpoint(&mut self) -> Result<(), Stop> {
        let can_resume = |origin: &Origin| {
            origin.resumption.is_some_and(|number| !self.code.resumptions[number as usize].frames.is_empty())
        };
        let origin = self.code.origin(self.pc).filter(can_resume);
        if self.vm.trace.as_mut().zip(origin).is_some_and(|(trace, origin)| trace.pass_checkpoint(origin.node)) {
            return Err(Stop::deoptimized("a request of the VM"));
        }
        self.pc += 1;
        Ok(())
    }

    /// Goes to the code that prepares the current node's frame state. Only a stage's own graph has such states.
    pub(super) fn deoptimize(&mut self, deopt: Deopt) -> Result<(), Stop> {
        let is_own_graph =
            self.frames.is_empty() && self.vm.threads.running.number == 0 && self.deoptimization.is_none();
        let Some(origin) = self.code.origin(self.pc).filter(|_| is_own_graph) else {
            return Err(Stop::Deoptimized(deopt));
        };
        self.uncaught = self.uncaught.filter(|_| origin.on_exception.is_some());
        let number = if self.uncaught.is_some() { origin.on_exception } else { origin.resumption };
        if number.is_none() && origin.lacks_state {
            return Err(Crash::NoFrameState.into());
        }
        self.vm.check_marks()?;
        self.vm.trace.iter_mut().for_each(Trace::note_deoptimization);
        let resumption = number.map(|number| &self.code.resumptions[number as usize]);
        let state = resumption.map(|resumption| resumption.state);
        self.deoptimization =
            Some(Deoptimization { node: origin.node, state, reason: deopt.reason.to_string(), resumed: false });
        let entry =
            resumption.filter(|resumption| !resumption.frames.is_empty()).ok_or(Stop::Deoptimized(deopt))?.entry;
        self.vm.tables.last_caught = self.uncaught.unwrap_or(0);
        self.left_at.push(self.pc);
        self.jump(entry);
        Ok(())
    }

    /// Replaces the graph's frame by the described ones.
    pub(super) fn resume(&mut self, number: u32) -> Result<(), Stop> {
        let resumption = &self.code.resumptions[number as usize];
        let thrown = self.uncaught.take();
        let (frames, pending) = resume::describe(resumption, thrown, |slot| self.slot(slot));
        frames.iter().try_for_each(|frame| self.translate_bytecodes(&frame.method))?;
        if let Some(deoptimization) = &mut self.deoptimization {
            deoptimization.resumed = true;
        }
        locks::hand_over(&mut self.vm, &frames)?;
        let mut base = 0;
        for (index, frame) in resume::rebuild(self.code, &frames, pending, DEAD)?.into_iter().enumerate() {
            let function = frame.function;
            match index {
                0 => self.root = function,
                _ => self.frames.push(Frame { call: self.pc, caller_base: self.base as u32, function }),
            }
            self.enter(function, &frame.slots, base)?;
            self.pc = frame.pc;
            base += self.code.functions[function as usize].frame_size as usize;
        }
        Ok(())
    }

    /// Without the bytecodes, the stage ends as one without frame states does.
    fn translate_bytecodes(&mut self, method: &str) -> Result<(), Stop> {
        if !self.code.resumables.contains_key(method) {
            let reason = self.deoptimization.as_ref().map_or("", |deoptimization| &deoptimization.reason);
            let lacking =
                || Stop::Deoptimized(Deopt { reason: reason.into(), lacks_bytecodes_of: Some(method.into()) });
            let listing = self.vm.source.bytecodes(method).ok_or_else(lacking)?;
            let output = Output {
                code: self.code,
                symbols: self.vm.symbols,
                classes: self.vm.classes,
                layout: self.vm.heap.layout,
            };
            let resumable = translate::bytecodes(output, method, listing)?;
            fuse_function(self.code, resumable.function);
            self.code.resumables.insert(method.into(), resumable);
        }
        Ok(())
    }
}
