//! What others can see of a run: unknown calls, ordered events and endings, numbered in one sequence.
//!
//! An ordered event is like a call that does not throw. It shows the heap, so no store can sink below a release unnoticed,
//! and after one that acquires, memory is unknown, so no earlier read can stand for a later one. That asks more of a step
//! than the Java memory model does, which only costs proofs: the replay of a counterexample asks no more than the model.
//! Two things that Graal does are allowed here too. An event on a private object is none, and a lock that is taken again
//! right after its release cancels that release.

use super::behaviour::{Cause, Event};
use super::executor::Executor;
use super::heap::{Change, statics};
use super::state::{State, successor};
use super::term::{Operator, Sort, Symbol, Term};
use super::values::{REFERENCE, tag};
use super::world::null;
use crate::semantics::code::Ordered;

fn name_of(event: Ordered) -> Term {
    tag(&format!("{:?}", event.as_seen()))
}

impl Executor<'_, '_> {
    /// Only an ending shows how often a lock is held.
    pub(super) fn event(&mut self, state: &mut State, what: Term, operands: &[Term], is_ending: bool) -> Event {
        let operands: Vec<_> =
            operands.iter().map(|value| state.publish(*value, true.into(), &mut self.memory)).collect();
        let object = Term::apply(Symbol("some_object", 0), REFERENCE, &[]);
        let offset = Term::apply(Symbol("some_offset", 0), Sort::Bits(64), &[]);
        let held = self.memory.held(state.heap, Some(object));
        let [byte, static_byte] = [object, statics()].map(|object| self.memory.read(state.heap, object, offset, 8));
        let seen = [what, byte, static_byte, if is_ending { held } else { held.is_zero().choose(held, held.like(1)) }];
        let (when, seen) = (state.path.condition(), [&seen, &operands[..]].concat());
        Event { when, index: state.calls, seen, cause: Cause::Nobody, is_last: is_ending }
    }

    /// Notes an event after which the run goes on, and gives its number.
    pub(super) fn show(&mut self, state: &mut State, what: Term, operands: &[Term], cause: Cause) -> Term {
        let event = Event { cause, ..self.event(state, what, operands, false) };
        self.behaviour.events.push(event);
        state.released = null();
        let next = successor(state.calls);
        std::mem::replace(&mut state.calls, next)
    }

    /// `place` has the operands of `Builtin::Order`.
    pub(super) fn order(&mut self, state: &mut State, event: Ordered, place: &[Term]) {
        let object = match *place {
            [object, ..] if object.constant() != Some(0) || place.len() == 1 => Some(object.low(32)),
            [_, address] if let (Operator::Address, [object, ..]) = address.parts() => Some(object),
            _ => None,
        };
        // A static field lies in its class object.
        let object = object.filter(|object| self.library.world.name_of(*object).is_none());
        let is_shared = |one: Term| (!matches!(one.operator(), Operator::Private(_))).into();
        let counts = match (event, object) {
            (Ordered::RegisterFinalizer, Some(object)) => {
                let class = self.class_of(object);
                self.library.world.has_finalizer(class)
            }
            (_, Some(object)) => object.map_choices(&mut { is_shared }) & !state.path.decide(object.is_zero()),
            (_, None) => true.into(),
        };
        let object = object
            .or(place.first().map(|class| class.low(32)).filter(|_| matches!(event, Ordered::Lock | Ordered::Unlock)));
        self.only_if(state, counts, |executor, state| {
            let is_coarsened =
                object.filter(|_| event == Ordered::Lock).map_or(false.into(), |own| own.equals(state.released));
            let was_coarsened = state.path.decide(is_coarsened);
            executor.only_if(state, !was_coarsened, |executor, state| executor.show_ordered(state, event, object));
            executor.only_if(state, was_coarsened, Self::cancel_release);
        });
    }

    fn show_ordered(&mut self, state: &mut State, event: Ordered, object: Option<Term>) {
        let operands = Vec::from_iter(object.map(|object| object.zero_extend(64)));
        let cause = if event.acquires() { Cause::OtherThread } else { Cause::Nobody };
        let number = self.show(state, name_of(event), &operands, cause);
        if event.acquires() {
            self.memory.change(&mut state.heap, Change::Call(number));
        }
        state.released = object.filter(|_| event == Ordered::Unlock).unwrap_or_else(null);
    }

    fn cancel_release(&mut self, state: &mut State) {
        state.calls = state.calls.map_choices(&mut |count| count + count.like(u128::MAX));
        state.released = null();
        let (unlock, here) = (name_of(Ordered::Unlock), state.path.condition());
        for release in self.behaviour.events.iter_mut().filter(|event| event.seen[0] == unlock) {
            release.when = release.when & !(here & release.index.equals(state.calls));
        }
    }

    /// Changes the executions in which the condition holds.
    fn only_if(&mut self, state: &mut State, condition: Term, change: impl FnOnce(&mut Self, &mut State)) {
        let Some(mut taken) = state.split(condition) else { return };
        change(self, &mut taken);
        let rest = Some(state.clone()).filter(|rest| !rest.path.is_dead());
        *state = State::join(rest.into_iter().chain([taken]).collect(), &mut self.memory).expect("there is a state");
    }
}
