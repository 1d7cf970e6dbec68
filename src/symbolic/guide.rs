//! Keeps the terms of a step's later graph the same as the earlier graph's, wherever the two do the same.
//!
//! One rewritten node would otherwise make every term after it another one, and a solver would have to compare the whole
//! rest of the method. So the run of the earlier graph leaves a *landmark* at each node: its value, and at a call or a
//! block's end the path. When the later run has another term at the same node, it asks whether the two are equal there. If
//! they are, it goes on with the earlier one. That is a small question, since all that came before has been made the same.
//!
//! Node ids only suggest what to ask. A term is replaced by nothing but a term that is proved equal, so the run means what it
//! would have meant.

use super::behaviour::{Behaviour, Event, PathFact};
use super::landmarks::{Landmarks, Visit};
use super::state::State;
use super::term::{Operator, Term};
use super::world::World;
use crate::semantics::code::Slot;

/// Watches the run of a step's later graph.
pub(crate) trait Guide<'d> {
    /// Those of the earlier graph.
    fn landmarks(&self) -> &Landmarks;

    /// Hears of each term that the run goes on with.
    fn meet(&mut self, term: Term);

    /// Whether a path's condition implies a goal. It may say no to what it cannot show.
    fn implies(&mut self, world: &mut World<'d>, path: Term, goal: Term) -> bool;

    /// Hears of a deoptimization, after all that the run has done `so_far`. `avoided` holds on the inputs that do not take it.
    fn deoptimizes(&mut self, world: &mut World<'d>, so_far: &Behaviour, ending: &Event, avoided: Option<PathFact>);

    /// Whether the rest of the run is of no use.
    fn has_given_up(&self) -> bool;
}

pub(super) fn align<'d>(
    guide: &mut dyn Guide<'d>,
    world: &mut World<'d>,
    visit: Visit,
    state: &mut State,
    value: Option<Slot>,
) {
    guide.meet(state.path.condition());
    if let Some((path, calls)) = guide.landmarks().paths.get(&visit).cloned() {
        let (own, other) = (state.path.condition(), path.condition());
        guide.meet(state.calls);
        if own == other || guide.implies(world, other, own) && guide.implies(world, own, other) {
            state.path = path;
        }
        if state.calls != calls && guide.implies(world, state.path.condition(), state.calls.equals(calls)) {
            state.calls = calls;
        }
    }
    let Some((slot, own)) = value.map(|slot| (slot, state.get(slot))) else { return };
    guide.meet(own);
    // Each run numbers its private objects itself, and the parts of an address mean more than their sum.
    let is_plain = |term: &Term| !term.may_be_private() && term.operator() != Operator::Address;
    let other = guide
        .landmarks()
        .values
        .get(&visit)
        .copied()
        .filter(|other| *other != own && own.number().is_none() && is_plain(&own) && is_plain(other));
    if let Some(other) = other.filter(|other| guide.implies(world, state.path.condition(), own.equals(*other))) {
        state.set(slot, other);
        guide.meet(other);
    }
}
