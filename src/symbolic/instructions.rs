//! Takes states through a function's blocks, an instruction at a time, and unrolls its loops.

use super::behaviour::{Behaviour, Unrolling};
use super::computations::compute;
use super::executor::{Executor, Frame};
use super::guide::{Guide, align};
use super::heap::{Change, Memory};
use super::library::Library;
use super::obstacle::Obstacle;
use super::state::State;
use super::term::{Term, term_count};
use super::values::tag;
use crate::corpus::model::Routine;
use crate::ir::{JavaType, MethodName, Sort as ValueSort};
use crate::semantics::Stop;
use crate::semantics::code::{Builtin, Instr, Link, Op, Pc, Region, Regions, Target};
use crate::semantics::layout::{HEAP_BUDGET, Word};
use crate::semantics::rules::{accesses, locks, types};
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;

/// The most instructions and new terms of one run.
const MAX_SIZE: u32 = 60_000;
const MAX_TERMS: usize = 300_000;
/// A round of a loop in which no branch depends on the input does not count towards the depth, up to so many.
const FREE_ROUNDS: u32 = 128;

/// All that a routine of the method does on these arguments. It fails if the routine is ill formed.
pub(crate) fn execute<'d>(
    library: &mut Library<'d>,
    method: &str,
    routine: Routine<'d>,
    args: &[Term],
    plan: &Unrolling,
) -> Result<Behaviour, Stop> {
    execute_with_guide(library, method, routine, args, plan, None)
}

/// The same, in the terms of another run wherever the guide finds those equal.
pub(crate) fn execute_with_guide<'a, 'd>(
    library: &'a mut Library<'d>,
    method: &str,
    routine: Routine<'d>,
    args: &[Term],
    plan: &'a Unrolling,
    guide: Option<&'a mut dyn Guide<'d>>,
) -> Result<Behaviour, Stop> {
    library.code.has_anchors = plan.in_parts;
    let function = library.function(method, routine);
    library.code.has_anchors = false;
    let function = function?;
    let (memory, behaviour, most_terms) = (Memory::default(), Behaviour::new(), term_count() + MAX_TERMS);
    let mut executor = Executor { library, plan, memory, behaviour, callees: Vec::new(), most_terms, round: 0, guide };
    let mut frame = Frame::new(function, !routine.is_listing);
    let mut start = State::new();
    let entry = executor.library.code.functions[function as usize].loop_entry.as_ref();
    for object in entry.and_then(|entry| args.get(entry.locals.len()..)).unwrap_or_default() {
        executor.memory.change(&mut start.heap, Change::Lock { object: object.low(32), count: Term::bits(16, 1) });
    }
    executor.enter(&mut frame, start, args);
    executor.finish_deoptimizations(&mut frame);
    let result = MethodName::parse(method).and_then(|method| method.signature()).map(|(_, result)| result);
    for (states, name, ty) in [(0, "return", result), (1, "throw", None)] {
        for mut state in executor.joined_unless_in_parts(std::mem::take(&mut frame.exits[states])) {
            executor.by_rule(&mut frame, 0, &mut state, |point| locks::check_none_held(point));
            let value = ty.map_or(state.get(0), |ty| with_one_nan(state.get(0), ty));
            let ending = executor.event(&mut state, tag(name), &[value], true);
            executor.behaviour.events.push(ending);
        }
    }
    Ok(executor.behaviour)
}

fn with_one_nan(value: Term, ty: JavaType) -> Term {
    match ty {
        JavaType::Float => value.low(32).is_nan().choose(Term::word(f32::NAN.to_bits().into()), value),
        JavaType::Double => value.is_nan().choose(Term::word(f64::NAN.to_bits()), value),
        _ => value,
    }
}

impl Executor<'_, '_> {
    /// Runs the frame's function from its start.
    pub(super) fn enter(&mut self, frame: &mut Frame, mut state: State, args: &[Term]) {
        state.slots = self.slots(frame.function, args);
        frame.send(self.library.code.functions[frame.function as usize].entry, Some(state));
        self.run(frame);
    }

    /// Runs until no state waits in the frame.
    pub(super) fn run(&mut self, frame: &mut Frame) {
        let all = self.library.regions(frame.function);
        self.regions(frame, &all, &all.outermost);
    }

    fn regions(&mut self, frame: &mut Frame, all: &Regions, regions: &[Region]) {
        for region in regions {
            match region {
                _ if frame.waiting.is_empty() => return,
                Region::Block(head) => {
                    if let Some(state) = self.take_waiting(frame, *head) {
                        self.block(frame, all, *head, state);
                    }
                }
                Region::Loop(head, body) => self.unroll(frame, all, *head, body),
            }
        }
    }

    fn take_waiting(&mut self, frame: &mut Frame, head: Pc) -> Option<State> {
        State::join(frame.waiting.remove(&head)?, &mut self.memory)
    }

    fn unroll(&mut self, frame: &mut Frame, all: &Regions, head: Pc, body: &[Region]) {
        let outer = self.round;
        self.unroll_rounds(frame, all, head, body);
        self.round = outer;
    }

    fn unroll_rounds(&mut self, frame: &mut Frame, all: &Regions, head: Pc, body: &[Region]) {
        let (mut rounds, mut free_rounds, mut last_condition) = (0, 0, None);
        self.round = FxBuildHasher.hash_one((self.round, "loop"));
        loop {
            self.round = self.round.wrapping_add(1);
            if let Some(state) = self.take_waiting(frame, head) {
                let condition = state.path.condition();
                match last_condition.replace(condition) {
                    Some(last)
                        if last == condition && free_rounds < FREE_ROUNDS && self.behaviour.size < MAX_SIZE / 2 =>
                    {
                        free_rounds += 1;
                    }
                    Some(_) if rounds == self.plan.depth => {
                        self.behaviour.is_cut = self.behaviour.is_cut | condition;
                        return;
                    }
                    Some(_) => rounds += 1,
                    None => {}
                }
                self.block(frame, all, head, state);
            }
            self.regions(frame, all, body);
            if !frame.waiting.contains_key(&head) {
                return;
            }
        }
    }

    pub(super) fn block(&mut self, frame: &mut Frame, all: &Regions, mut pc: Pc, mut state: State) {
        while !state.path.is_dead() {
            self.behaviour.size += 1;
            if self.guide.as_ref().is_some_and(|guide| guide.has_given_up())
                || self.behaviour.size > MAX_SIZE
                || term_count() > self.most_terms
            {
                return self.give_up_if(&mut state, true.into(), Obstacle::TooLarge);
            }
            let Some(next) = self.step(frame, pc, state) else { return };
            (state, pc) = (next, pc + 1);
            if all.is_head(pc) {
                return frame.send(pc, Some(state));
            }
        }
    }

    /// Returns the state that goes on to the next instruction.
    fn step(&mut self, frame: &mut Frame, pc: Pc, mut state: State) -> Option<State> {
        let instr @ Instr { op, a, b, c, d } = self.library.code.instrs[pc as usize];
        match op {
            Op::Jump => {
                frame.send(d, Some(state));
                return None;
            }
            _ if op.is_branch() => {
                let (x, y) = (state.get(a), state.get(b));
                let condition = match op {
                    Op::IfNotEqual => !x.equals(y),
                    Op::IfLess => x.less(y),
                    Op::IfNotLess => !x.less(y),
                    Op::IfBelow => x.below(y),
                    Op::IfNotBelow => !x.below(y),
                    _ => x.equals(y),
                };
                frame.send(d, state.split(condition));
            }
            Op::Switch => {
                self.switch(frame, pc, state);
                return None;
            }
            Op::Call | Op::CallVirtual | Op::Builtin => return self.call_site(frame, pc, state),
            Op::Return | Op::Unwind => {
                state.slots = vec![state.get(a)];
                frame.exits[usize::from(op == Op::Unwind)].push(state);
                return None;
            }
            Op::Resume => {
                frame.described = Some(state);
                return None;
            }
            Op::Observe => {
                self.pass_landmark(frame, instr, &mut state);
                self.look_at_stamp(frame, pc, &mut state);
            }
            Op::InstanceOf | Op::ExactlyOf => {
                let (object, class) = (state.get(b), self.library.class(c));
                let matches = self.by_rule(frame, pc, &mut state, |point| {
                    types::is_instance(point, object, class, op == Op::ExactlyOf)
                });
                state.set(a, Term::of_truth(matches));
            }
            Op::Link if let Link::New(class) = self.library.code.links[c as usize] => {
                let object = self.memory.allocate(self.library.class(class), Term::bits(32, 0), None);
                state.set(a, object.zero_extend(64));
            }
            Op::NewArray => {
                let (class, length) = (self.library.class(b), state.get(c));
                self.by_rule(frame, pc, &mut state, |point| accesses::check_new_length(point, length));
                let is_huge = Term::word(HEAP_BUDGET as u64).below(self.library.world.size(class, length));
                self.note_hazard(&state, is_huge);
                self.behaviour.exhausts_heap = self.behaviour.exhausts_heap | state.path.condition() & is_huge;
                state.set(a, self.memory.allocate(class, length.low(32), None).zero_extend(64));
            }
            _ if op.is_computation()
                && let Some(result) = compute(op, [b, c, d].map(|slot| state.get(slot))) =>
            {
                state.set(a, result)
            }
            _ => self.access(frame, pc, instr, &mut state),
        }
        Some(state)
    }

    fn pass_landmark(&mut self, frame: &Frame, observation: Instr, state: &mut State) {
        if !self.plan.in_parts || !frame.is_root {
            return;
        }
        let watched = &self.library.code.watched[observation.b as usize];
        let (visit, value) = ((watched.node, self.round), (watched.sort != ValueSort::Void).then_some(observation.a));
        // Floating guards run in any order within a block, so paths are compared where all of them have.
        let is_junction = self.library.node(frame.function, watched.node).is_some_and(|node| node.ends_a_stretch());
        if let Some(guide) = &mut self.guide {
            align(*guide, &mut self.library.world, visit, state, value);
        }
        self.behaviour.landmarks.note(visit, state, value, is_junction);
    }

    /// A switch on a class has the class itself in the slot, in place of its number.
    fn switch(&mut self, frame: &mut Frame, pc: Pc, mut state: State) {
        let code = &self.library.code;
        let (instr, before) = (code.instrs[pc as usize], code.instrs[pc.saturating_sub(1) as usize]);
        let is_on_class = before.op == Op::Builtin
            && matches!(code.sites[before.b as usize].target, Target::Builtin(Builtin::ClassNumber));
        let (table, value) = (&code.switches[instr.b as usize], state.get(instr.a));
        let (cases, default) = (table.cases.clone(), table.default);
        for (key, target) in cases {
            let key = if is_on_class { self.library.class(key as u32).zero_extend(64) } else { Term::word(key as u64) };
            frame.send(target, state.split(value.equals(key)));
        }
        frame.send(default, Some(state));
    }
}
