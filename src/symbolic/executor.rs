//! One run of a routine: its frames, the states that wait in them, and the ways in which a state can end.

use super::behaviour::{Behaviour, PathFact, Unrolling};
use super::guide::Guide;
use super::heap::Memory;
use super::library::Library;
use super::obstacle::{Obstacle, Unmodelled};
use super::state::State;
use super::term::{Operator, Sort, Symbol, Term};
use crate::semantics::Stop;
use crate::semantics::code::{FunctionId, Pc, Slot};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

pub(super) struct Executor<'a, 'd> {
    pub library: &'a mut Library<'d>,
    pub plan: &'a Unrolling,
    pub memory: Memory,
    pub behaviour: Behaviour,
    /// The callees that are being followed.
    pub callees: Vec<FunctionId>,
    /// The size of the table of terms at which the run is given up.
    pub most_terms: usize,
    /// Which round of which loops is running, as a hash.
    pub round: u64,
    pub guide: Option<&'a mut dyn Guide<'d>>,
}

/// One call of a function.
pub(super) struct Frame {
    pub function: FunctionId,
    /// It is the routine's own graph, which alone has frame states to deoptimize to.
    pub is_root: bool,
    pub waiting: FxHashMap<Pc, Vec<State>>,
    /// The states that returned and those that threw, each with the value as its only slot.
    pub exits: [Vec<State>; 2],
    /// The states that deoptimized, by their resumption and whether they carry an exception.
    pub leaving: BTreeMap<(u32, bool), Vec<State>>,
    /// The state that has come to the end of a resumption's code.
    pub described: Option<State>,
    /// The object that the node under way has read from.
    pub read_from: Option<Term>,
}

impl Frame {
    pub fn new(function: FunctionId, is_root: bool) -> Frame {
        let (waiting, exits, leaving) = Default::default();
        Frame { function, is_root, waiting, exits, leaving, described: None, read_from: None }
    }

    pub fn send(&mut self, target: Pc, state: Option<State>) {
        if let Some(state) = state.filter(|state| !state.path.is_dead()) {
            self.waiting.entry(target).or_default().push(state);
        }
    }
}

impl State {
    /// A slot that nothing has written holds garbage.
    pub fn get(&self, slot: Slot) -> Term {
        match self.slots.get(slot as usize) {
            None | Some(&Term::ABSENT) => garbage(),
            Some(value) => self.current(*value),
        }
    }

    pub fn reference(&self, slot: Slot) -> Term {
        self.get(slot).low(32)
    }

    pub fn set(&mut self, slot: Slot, value: Term) {
        self.slots[slot as usize] = value;
    }

    /// Takes away the executions in which the condition holds, and says when they happen.
    pub fn drop_if(&mut self, condition: Term) -> Term {
        let condition = self.path.decide(condition);
        let when = self.path.condition() & condition;
        self.path.add(!condition);
        when
    }
}

pub(super) fn garbage() -> Term {
    Term::apply(Symbol("garbage", 0), Sort::Bits(64), &[])
}

impl Executor<'_, '_> {
    /// The slots of a new frame.
    pub fn slots(&self, function: FunctionId, args: &[Term]) -> Vec<Term> {
        let function = &self.library.code.functions[function as usize];
        let mut slots = args.to_vec();
        slots.resize(function.frame_size as usize - function.constants.len(), Term::ABSENT);
        slots.extend(function.constants.iter().map(|bits| Term::word(*bits)));
        slots
    }

    /// Takes away the executions in which the condition holds, as the interpreter would end each of them.
    pub fn stop_if(&mut self, frame: &mut Frame, pc: Pc, state: &mut State, condition: Term, stop: Stop) {
        match stop {
            Stop::Deoptimized(_) => self.deoptimize_if(frame, pc, state, condition),
            Stop::Crashed(_) | Stop::WildAccess(_) => self.crash_if(state, condition),
            Stop::Unsupported(_) | Stop::Exhausted(_) | Stop::Invalid(_) => {
                self.give_up_if(state, condition, Obstacle::Stop(stop));
            }
        }
    }

    /// The states that leave the graph in one way, as the plan wants their endings.
    pub fn joined_unless_in_parts(&mut self, states: Vec<State>) -> Vec<State> {
        if self.plan.in_parts { states } else { Vec::from_iter(State::join(states, &mut self.memory)) }
    }

    /// A condition that nothing else decides.
    pub fn free_choice(&self) -> Term {
        Term::apply(Symbol("choice", self.behaviour.size), Sort::Bool, &[])
    }

    pub fn crash_if(&mut self, state: &mut State, condition: Term) {
        self.note_hazard(state, condition);
        self.behaviour.crashes = self.behaviour.crashes | state.drop_if(condition);
    }

    pub fn note_hazard(&mut self, state: &State, condition: Term) {
        let condition = state.path.decide(condition);
        self.behaviour
            .is_safe
            .extend((!condition.is_false()).then(|| PathFact { when: state.path.condition(), holds: !condition }));
    }

    pub fn give_up_if(&mut self, state: &mut State, condition: Term, obstacle: Obstacle) {
        let when = state.drop_if(condition);
        self.behaviour.obstacles.extend((!when.is_false()).then_some((when, obstacle)));
    }

    /// Gives up at an instruction, in the name of its node.
    pub fn give_up_at(&mut self, frame: &Frame, pc: Pc, state: &mut State, condition: Term, what: Unmodelled) {
        if !condition.is_false() {
            let kind = self.library.node_at(frame.function, pc).map(|node| node.kind.clone());
            self.give_up_if(state, condition, Obstacle::Unmodelled(kind, what));
        }
    }

    pub fn deoptimize_if(&mut self, frame: &mut Frame, pc: Pc, state: &mut State, condition: Term) {
        if let Some(leaving) = state.split(condition) {
            self.deoptimize(frame, pc, leaving, false);
        }
    }

    /// With `has_thrown`, the instruction's call threw the exception that was last caught.
    pub fn deoptimize(&mut self, frame: &mut Frame, pc: Pc, mut state: State, has_thrown: bool) {
        if !frame.is_root {
            return self.give_up_if(&mut state, true.into(), Obstacle::DeoptimizationInCallee);
        }
        let code = &self.library.code;
        let origin = code.origin(pc).filter(|origin| origin.pc >= code.functions[frame.function as usize].entry);
        let on_exception = origin.and_then(|origin| origin.on_exception).filter(|_| has_thrown);
        let number = on_exception.or(origin.and_then(|origin| origin.resumption));
        self.behaviour.deoptimizes = true;
        match number.filter(|number| !code.resumptions[*number as usize].frames.is_empty()) {
            Some(number) if self.plan.in_parts => {
                self.end_at_once(frame.function, number, state, on_exception.is_some())
            }
            Some(number) => frame.leaving.entry((number, on_exception.is_some())).or_default().push(state),
            None if origin.is_some_and(|origin| origin.lacks_state) => self.crash_if(&mut state, true.into()),
            None => self.lose(&state),
        }
    }

    /// Nothing tells how these executions go on.
    pub fn lose(&mut self, state: &State) {
        self.behaviour.is_lost = self.behaviour.is_lost | state.path.condition();
    }

    /// For an object that is not null.
    pub fn class_of(&mut self, object: Term) -> Term {
        object.map_choices(&mut |object| match self.memory.made(object) {
            Some(made) => made.class,
            None if object.operator() == Operator::Constant(0) => object,
            None => self.library.world.class_of(object),
        })
    }

    pub fn length_of(&mut self, array: Term) -> Term {
        let length = array.map_choices(&mut |array| match self.memory.made(array) {
            Some(made) => made.length,
            None => self.library.world.length_of(array),
        });
        length.sign_extend(64)
    }

    /// The bytes of an object that is not null.
    pub fn size_of(&mut self, object: Term) -> Term {
        let (class, length) = (self.class_of(object), self.length_of(object));
        self.library.world.size(class, length)
    }
}
