//! What a deoptimization means: its frames as an ending, or what the bytecodes do from those frames on.

use super::executor::{Executor, Frame, garbage};
use super::state::State;
use super::values::tag;
use crate::interp::code::{Described, FunctionId, Pc, Slot};
use crate::prove::term::Term;
use std::collections::BTreeMap;

/// How control comes to one of the interpreter's frames.
#[derive(Clone, Copy)]
enum Arrival {
    AtItsBytecode,
    Returned(Term),
    Threw(Term),
}

impl Executor<'_, '_> {
    /// Follows all the states that left the graph. They share one run of the method's own bytecodes.
    pub(super) fn finish_deoptimizations(&mut self, root: &mut Frame) {
        let (order, mut outermost) = (self.library.order(root.function), BTreeMap::new());
        for ((number, has_thrown), states) in std::mem::take(&mut root.leaving) {
            let Some(state) = State::join(states, &mut self.memory) else { continue };
            let mut preparation = Frame::new(root.function, false);
            self.block(&mut preparation, &order, self.library.code.resumptions[number as usize].entry, state);
            let Some(mut state) = preparation.described else { continue };
            let resumption = &self.library.code.resumptions[number as usize];
            let frames: Vec<_> = resumption.frames.iter().map(|frame| frame.map(|slot| state.get(*slot))).collect();
            let on_stack = frames.last().and_then(|frame| *frame.stack.last()?).filter(|_| resumption.rethrows);
            let exception = has_thrown.then_some(state.last_caught).or(on_stack);
            for (object, _) in frames.iter().flat_map(|frame| &frame.locks).filter(|(_, is_left_out)| *is_left_out) {
                self.lock(&mut state, object.low(32), 1);
            }
            match self.plan.resumes {
                true => self.resume(state, &frames, exception, &mut outermost),
                false => self.show_frames(state, &frames, exception),
            }
        }
        for mut frame in outermost.into_values() {
            self.run(&mut frame);
            root.exits.iter_mut().zip(frame.exits).for_each(|(all, more)| all.extend(more));
        }
    }

    fn show_frames(&mut self, mut state: State, frames: &[Described<Term>], exception: Option<Term>) {
        let (mut shape, mut values) = (format!("deoptimize {}", exception.is_some()), Vec::from_iter(exception));
        for Described { method, bci, locals, stack, locks } in frames {
            let live: Vec<_> = locals.iter().chain(stack).map(Option::is_some).collect();
            shape += &format!(" {method} {bci:?} {} {live:?} {}", locals.len(), locks.len());
            values.extend(locals.iter().chain(stack).flatten().chain(locks.iter().map(|(object, _)| object)));
        }
        self.show(&mut state, tag(&shape), &values, true);
    }

    fn resume(
        &mut self,
        state: State,
        frames: &[Described<Term>],
        exception: Option<Term>,
        outermost: &mut BTreeMap<FunctionId, Frame>,
    ) {
        let functions: Option<Vec<_>> = frames.iter().map(|frame| self.library.bytecodes(&frame.method)).collect();
        let Some(functions) = functions else { return self.lose(&state) };
        let mut arrivals = vec![(state, exception.map_or(Arrival::AtItsBytecode, Arrival::Threw))];
        for (depth, (described, function)) in frames.iter().zip(functions).enumerate().rev() {
            let mut inner = Frame::new(function, false);
            let frame =
                if depth == 0 { outermost.entry(function).or_insert(Frame::new(function, false)) } else { &mut inner };
            for (mut state, arrival) in std::mem::take(&mut arrivals) {
                state.slots = self.slots(function, &[]);
                match self.fill(&mut state, described, arrival) {
                    Some(pc) => frame.send(pc, Some(state)),
                    None => self.crash_if(&mut state, true.into()),
                }
            }
            self.run(&mut inner);
            for (exits, arrival) in inner.exits.into_iter().zip([Arrival::Returned, Arrival::Threw]) {
                arrivals.extend(
                    State::join(exits, &mut self.memory)
                        .map(|state| (state.slots[0], state))
                        .map(|(v, s)| (s, arrival(v))),
                );
            }
        }
    }

    /// Puts a frame's values into the slots, and says where it goes on, unless it does not fit its method.
    fn fill(&self, state: &mut State, frame: &Described<Term>, arrival: Arrival) -> Option<Pc> {
        let code = &self.library.code;
        let resumable = &code.resumables[&frame.method];
        let slots = &mut state.slots[..=resumable.exception as usize];
        slots.fill(garbage());
        let (locals, stack) = slots.split_at_mut(resumable.locals as usize);
        for (slots, values) in [(locals, &frame.locals), (stack, &frame.stack)] {
            slots
                .get_mut(..values.len())?
                .iter_mut()
                .zip(values)
                .for_each(|(slot, value)| *slot = value.unwrap_or(*slot));
        }
        let Some(bci) = frame.bci else { return Some(resumable.start) };
        if let Some(monitor) = resumable.monitor {
            state.set(monitor, frame.locks.first()?.0);
        }
        let entrance = resumable.entries.get(&bci)?;
        match arrival {
            Arrival::AtItsBytecode => (entrance.depth as usize == frame.stack.len()).then_some(entrance.pc),
            Arrival::Threw(exception) => {
                state.set(resumable.exception, exception);
                Some(entrance.on_exception)
            }
            Arrival::Returned(value) => {
                let result = code.instrs[entrance.call? as usize].a;
                state.set(result, value);
                let fits = result > resumable.exception || result == resumable.locals + frame.stack.len() as Slot;
                entrance.call.filter(|_| fits).map(|call| call + 1)
            }
        }
    }
}
