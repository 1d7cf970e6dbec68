//! What the run of a step's earlier graph leaves for the [guide](super::guide) of the later one.

use super::state::{Path, State};
use super::term::Term;
use crate::ir::NodeId;
use crate::semantics::code::Slot;
use rustc_hash::FxHashMap;

/// A node, in one round of the loops around it.
pub(super) type Visit = (NodeId, u64);

#[derive(Default)]
pub(crate) struct Landmarks {
    pub(super) values: FxHashMap<Visit, Term>,
    /// Each with the number of events so far.
    pub(super) paths: FxHashMap<Visit, (Path, Term)>,
}

impl Landmarks {
    pub(super) fn note(&mut self, visit: Visit, state: &State, value: Option<Slot>, is_junction: bool) {
        self.values.extend(value.map(|slot| (visit, state.get(slot))));
        self.paths.extend(is_junction.then(|| (visit, (state.path.clone(), state.calls))));
    }

    pub fn terms(&self) -> impl Iterator<Item = Term> {
        self.values.values().copied().chain(self.paths.values().flat_map(|(path, calls)| [path.condition(), *calls]))
    }
}
