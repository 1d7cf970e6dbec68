//! The frames of the threads that are not running.

use super::stack::Stack;
use super::{Frame, Machine};
use crate::interp::vm::{Duty, Exit};
use crate::semantics::Stop;
use crate::semantics::code::{FunctionId, Pc};
use std::mem::replace;

pub(super) struct Suspended {
    pub stack: Stack,
    pub frames: Vec<Frame>,
    pub root: FunctionId,
    pub pc: Pc,
    pub base: usize,
}

impl Machine<'_> {
    /// Runs the step loop to the end of the thread's slice at most. False if the thread must give way.
    #[inline]
    pub(super) fn step_within_slice(&mut self) -> bool {
        let held_back = self.vm.threads.slice_end;
        self.vm.fuel -= held_back;
        if self.vm.fuel >= 0 {
            self.step_while_common();
        }
        self.vm.fuel += held_back;
        self.vm.fuel >= held_back
    }

    /// The thread that is left goes on with its current instruction when its turn comes again.
    pub(super) fn switch_thread(&mut self) -> Result<(), Stop> {
        let left = self.vm.threads.running.number;
        self.vm.switch_thread()?;
        let number = self.vm.threads.running.number;
        if number == left {
            return Ok(());
        }
        let known = self.suspended.remove(&number);
        let is_new = known.is_none();
        let next = known.unwrap_or_else(|| Suspended {
            stack: Stack::new(),
            frames: Vec::new(),
            root: 0,
            pc: Pc::MAX,
            base: 0,
        });
        let suspended = Suspended {
            stack: replace(&mut self.stack, next.stack),
            frames: replace(&mut self.frames, next.frames),
            root: replace(&mut self.root, next.root),
            pc: replace(&mut self.pc, next.pc),
            base: replace(&mut self.base, next.base),
        };
        if suspended.pc != Pc::MAX {
            self.suspended.insert(left, suspended);
        }
        if is_new { self.vm.first_duty().and_then(|duty| self.take_up(duty)) } else { Ok(()) }
    }

    /// The bottom frame of a thread that the call started has ended.
    pub(super) fn end_duty(&mut self, exit: Exit) -> Result<(), Stop> {
        self.pc = Pc::MAX;
        match self.vm.next_duty(exit) {
            Some(duty) => self.take_up(duty),
            None => self.switch_thread(),
        }
    }

    fn take_up(&mut self, (method, args): Duty) -> Result<(), Stop> {
        self.root = self.function_of(method, false)?;
        self.enter(self.root, &args, 0)
    }
}
