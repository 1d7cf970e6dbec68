//! What to run, and all that the run can be seen to do.

use super::obstacle::Obstacle;
use super::term::Term;
use crate::ir::{Name, NodeId};
use std::collections::BTreeSet;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Unrolling {
    /// How often control may go round each loop.
    pub depth: u32,
    /// A deoptimization goes on in the bytecodes. Otherwise it is an ending, with its frames.
    pub resumes: bool,
    /// The methods whose calls stay unknown effects although the dump has their graphs, and whether each is virtual.
    pub opaque: BTreeSet<(Name, bool)>,
}

/// A call of unknown code, or an ending.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Event {
    pub when: Term,
    /// The number of calls before it.
    pub index: Term,
    /// What it is; any byte, lock and static field, at places that a solver picks; and then its operands.
    pub seen: Vec<Term>,
}

/// A node's stamp, where the node ran.
#[derive(Clone)]
pub(crate) struct Claim {
    pub node: NodeId,
    pub kind: Name,
    pub when: Term,
    pub value: Term,
    pub holds: Term,
}

pub(crate) struct Behaviour {
    pub events: Vec<Event>,
    /// The stamps of what the caller, the heap and calls hand in.
    pub assumptions: Vec<Claim>,
    /// All other stamps.
    pub claims: Vec<Claim>,
    /// When it does what it claims cannot happen.
    pub crashes: Term,
    /// When a loop goes round more often than the plan allows.
    pub is_cut: Term,
    /// When it deoptimizes with no frames or bytecodes to go on in.
    pub is_lost: Term,
    /// When it meets something that has no symbolic meaning, and what.
    pub obstacles: Vec<(Term, Obstacle)>,
    pub deoptimizes: bool,
    /// The instructions that were executed.
    pub size: u32,
}

impl Behaviour {
    pub(super) fn new() -> Behaviour {
        let ((events, assumptions, claims, obstacles), never) = (Default::default(), Term::from(false));
        let (crashes, is_cut, is_lost, deoptimizes) = (never, never, never, false);
        Behaviour { events, assumptions, claims, crashes, is_cut, is_lost, obstacles, deoptimizes, size: 0 }
    }

    pub fn assumed(&self) -> Term {
        Term::all(self.assumptions.iter().map(|claim| claim.when.implies(claim.holds)))
    }

    pub fn is_stuck(&self) -> Term {
        Term::any(self.obstacles.iter().map(|(when, _)| *when))
    }

    /// When it is followed to an ending.
    pub fn ends(&self) -> Term {
        !(self.crashes | self.is_cut | self.is_lost | self.is_stuck())
    }
}
