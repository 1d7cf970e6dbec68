//! What a deoptimization means: its frames as an ending, or what the bytecodes do from those frames on.

use super::behaviour::{Checkpoint, Event, PathFact};
use super::executor::{Executor, Frame, garbage};
use super::state::State;
use super::term::Term;
use super::values::tag;
use crate::semantics::code::{Described, FunctionId, Origin, Pc};
use crate::semantics::rules::resume::{Pending, Rebuilt, describe, rebuild};
use crate::semantics::rules::{Domain, locks};
use std::collections::BTreeMap;

/// Executions that have left the graph, with the frames that they go on in.
struct Left {
    state: State,
    frames: Vec<Described<Term>>,
    pending: Option<Pending<Term>>,
}

impl Executor<'_, '_> {
    /// Follows all the states that left the graph. They share one run of the method's own bytecodes.
    pub(super) fn finish_deoptimizations(&mut self, root: &mut Frame) {
        let mut outermost = BTreeMap::new();
        for ((number, has_thrown), states) in std::mem::take(&mut root.leaving) {
            let Some(state) = State::join(states, &mut self.memory) else { continue };
            let Some(left) = self.leave(root.function, number, state, has_thrown) else { continue };
            if self.plan.resumes {
                self.resume(left, &mut outermost);
            } else {
                let ending = self.frames_as_ending(left);
                self.behaviour.events.push(ending);
            }
        }
        for mut frame in outermost.into_values() {
            self.run(&mut frame);
            for (all, more) in root.exits.iter_mut().zip(frame.exits) {
                all.extend(more);
            }
        }
    }

    /// For a proof in parts, which looks at each deoptimization before the run goes on.
    pub(super) fn end_at_once(&mut self, function: FunctionId, number: u32, state: State, has_thrown: bool) {
        let avoided = state.path.last_turn().map(|(when, turn)| PathFact { when, holds: !turn });
        if let Some(left) = self.leave(function, number, state, has_thrown) {
            let ending = self.frames_as_ending(left);
            if let Some(guide) = &mut self.guide {
                guide.deoptimizes(&mut self.library.world, &self.behaviour, &ending, avoided);
            }
            self.behaviour.deoptimizations.push(ending);
        }
    }

    /// Notes the frames of the state that holds from here on. Nothing need ever use them, so a flaw in them is no crash.
    pub(super) fn pass_anchor(&mut self, frame: &Frame, pc: Pc, state: &State) {
        let Some(Origin { resumption: Some(number), .. }) = self.library.code.origin(pc).filter(|_| frame.is_root)
        else {
            return;
        };
        let (crashes, hazards) = (self.behaviour.crashes, self.behaviour.is_safe.len());
        if let Some(left) = self.leave(frame.function, number, state.clone(), false) {
            let frames = self.frames_as_ending(left);
            self.behaviour.anchors.push(frames);
        }
        self.behaviour.crashes = crashes;
        self.behaviour.is_safe.truncate(hazards);
    }

    /// Notes the frames that the VM would get here, or deoptimizes at its whim if the plan says so.
    pub(super) fn pass_checkpoint(&mut self, frame: &mut Frame, pc: Pc, state: &mut State) {
        let code = &self.library.code;
        let Some(Origin { node, resumption: Some(number), .. }) = code.origin(pc) else { return };
        if code.resumptions[number as usize].frames.is_empty() {
            return;
        }
        if self.plan.interrupted.contains(&node) {
            self.deoptimize_if(frame, pc, state, self.free_choice());
        } else if !self.plan.resumes
            && let Some(left) = self.leave(frame.function, number, state.clone(), false)
        {
            let frames = self.frames_as_ending(left);
            self.behaviour.checkpoints.push(Checkpoint { node, frames });
        }
    }

    /// Allocates a resumption's objects, and hands its locks over.
    fn leave(&mut self, function: FunctionId, number: u32, state: State, has_thrown: bool) -> Option<Left> {
        let (mut preparation, entry) =
            (Frame::new(function, false), self.library.code.resumptions[number as usize].entry);
        self.block(&mut preparation, &self.library.regions(function), entry, state);
        let mut state = preparation.described.take()?;
        let (resumption, thrown) =
            (&self.library.code.resumptions[number as usize], has_thrown.then_some(state.last_caught));
        let (frames, pending) = describe(resumption, thrown, |slot| state.get(slot));
        // As in the interpreter, a state is held to nothing if its bytecodes are lacking.
        let can_resume = frames.iter().all(|frame| self.library.has_bytecodes(&frame.method));
        self.by_rule(&mut preparation, entry, &mut state, |point| {
            if can_resume {
                return locks::hand_over(point, &frames);
            }
            for (object, _) in frames.iter().flat_map(|frame| &frame.locks).filter(|(_, is_left_out)| *is_left_out) {
                point.add_lock(*object);
            }
            Ok(())
        });
        Some(Left { state, frames, pending })
    }

    fn frames_as_ending(&mut self, Left { mut state, mut frames, pending }: Left) -> Event {
        // An exception empties the stack of the frame that it is thrown into.
        if let (Some(Pending::Exception(_)), Some(innermost)) = (&pending, frames.last_mut()) {
            innermost.stack.clear();
        }
        let (mut shape, mut values) = match pending {
            Some(Pending::Exception(exception)) => (String::from("throw into"), vec![exception]),
            Some(Pending::Result(result)) => ("return into".into(), vec![result]),
            None => ("deoptimize".into(), Vec::new()),
        };
        for Described { method, bci, locals, stack, locks } in &frames {
            let live: Vec<_> = locals.iter().chain(stack).map(Option::is_some).collect();
            shape += &format!(" {method} {bci:?} {} {live:?} {}", locals.len(), locks.len());
            values.extend(locals.iter().chain(stack).flatten().chain(locks.iter().map(|(object, _)| object)));
        }
        self.event(&mut state, tag(&shape), &values, true)
    }

    /// Runs the inner frames to their ends, and leaves the states waiting in the outermost.
    fn resume(&mut self, Left { mut state, frames, pending }: Left, outermost: &mut BTreeMap<FunctionId, Frame>) {
        if frames.iter().any(|frame| self.library.bytecodes(&frame.method).is_none()) {
            return self.lose(&state);
        }
        let Ok(rebuilt) = rebuild(&self.library.code, &frames, pending, garbage()) else {
            return self.crash_if(&mut state, true.into());
        };
        let (mut start, mut callee) = (Some(state), None::<Frame>);
        for (depth, own) in rebuilt.iter().enumerate().rev() {
            let mut inner = Frame::new(own.function, false);
            let frame = match depth {
                0 => outermost.entry(own.function).or_insert(Frame::new(own.function, false)),
                _ => &mut inner,
            };
            frame.send(own.pc, start.take().map(|state| self.in_frame(state, own)));
            if let Some(callee) = callee {
                self.come_back(frame, own, callee);
            }
            self.run(&mut inner);
            callee = Some(inner);
        }
    }

    /// Takes the states in which a callee has ended back to the call that its caller waits in.
    fn come_back(&mut self, frame: &mut Frame, caller: &Rebuilt<Term>, callee: Frame) {
        let call = self.library.code.instrs[caller.pc as usize];
        let on_return: Option<(Pc, _)> = Some((caller.pc + 1, call.a));
        for (exits, next) in callee.exits.into_iter().zip([on_return, self.library.code.sites[call.b as usize].handler])
        {
            let Some(mut state) = State::join(exits, &mut self.memory) else { continue };
            let Some((target, slot)) = next else {
                self.deoptimize(frame, caller.pc, state, true);
                continue;
            };
            let value = state.slots[0];
            state = self.in_frame(state, caller);
            state.set(slot, value);
            frame.send(target, Some(state));
        }
    }

    fn in_frame(&self, mut state: State, frame: &Rebuilt<Term>) -> State {
        state.slots = self.slots(frame.function, &frame.slots);
        state
    }
}
