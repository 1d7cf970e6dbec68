//! What to run, and all that the run can be seen to do.

use super::landmarks::Landmarks;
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
    /// The checkpoints at which the VM may deoptimize whenever it likes. The others are only noted.
    pub interrupted: BTreeSet<NodeId>,
    /// For a proof in parts: each way out of the graph is an ending of its own, and the run leaves landmarks.
    pub in_parts: bool,
}

impl Unrolling {
    /// It follows every callee that it can, and stops at each deoptimization.
    pub fn to_depth(depth: u32) -> Unrolling {
        Unrolling { depth, resumes: false, opaque: BTreeSet::new(), interrupted: BTreeSet::new(), in_parts: false }
    }
}

/// What holds, or is to hold, on a path.
#[derive(Clone, Copy)]
pub(crate) struct PathFact {
    pub when: Term,
    pub holds: Term,
}

/// A call of unknown code, an ordered event, or an ending.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Event {
    pub when: Term,
    /// The number of events before it.
    pub index: Term,
    /// What it is; any byte, lock and static field, at places that a solver picks; and then its operands.
    pub seen: Vec<Term>,
    pub cause: Cause,
    /// The run goes no further.
    pub is_last: bool,
}

/// Who changes memory at an event, where a replay can stand in for that.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Cause {
    Callee(Name),
    OtherThread,
    Nobody,
}

/// The ending that a deoptimization at a call's return, a safepoint or a loop's header would be.
pub(crate) struct Checkpoint {
    pub node: NodeId,
    pub frames: Event,
}

impl Event {
    pub fn operands(&self) -> &[Term] {
        &self.seen[4..]
    }

    /// Whether the method returns or throws here.
    #[cfg(test)]
    pub fn is_ending(&self) -> bool {
        ["return", "throw"].map(super::values::tag).contains(&self.seen[0])
    }
}

/// A node's stamp, where the node ran.
#[derive(Clone)]
pub(crate) struct Claim {
    pub node: NodeId,
    pub kind: Name,
    pub when: Term,
    pub holds: Term,
}

pub(crate) struct Behaviour {
    pub events: Vec<Event>,
    pub checkpoints: Vec<Checkpoint>,
    /// What the declared types say of the values that the heap and calls hand in.
    pub declared: Vec<PathFact>,
    /// The stamps of the parameters.
    pub parameters: Vec<Claim>,
    /// All other stamps, unless they say just what is declared.
    pub claims: Vec<Claim>,
    /// The first node of each branch of the routine's own graph, with when it is taken.
    pub branches: Vec<(NodeId, Term)>,
    /// When it does what it claims cannot happen.
    pub crashes: Term,
    /// When it allocates an array that no heap here can hold. The run goes on as if there were room.
    pub exhausts_heap: Term,
    /// For each place where it may crash or exhaust the heap, that it does not.
    pub is_safe: Vec<PathFact>,
    /// When a loop goes round more often than the plan allows.
    pub is_cut: Term,
    /// When it deoptimizes with no frames or bytecodes to go on in.
    pub is_lost: Term,
    /// When it meets something that has no symbolic meaning, and what.
    pub obstacles: Vec<(Term, Obstacle)>,
    pub deoptimizes: bool,
    /// The instructions that were executed.
    pub size: u32,
    /// The rest is only for a proof in parts, whose events leave the deoptimizations out.
    pub deoptimizations: Vec<Event>,
    /// The ending that a deoptimization would be, wherever a frame state begins to hold.
    pub anchors: Vec<Event>,
    pub landmarks: Landmarks,
}

impl Behaviour {
    pub(super) fn new() -> Behaviour {
        let (events, checkpoints, declared, parameters, claims, obstacles, deoptimizes, size) = Default::default();
        let [crashes, exhausts_heap, is_cut, is_lost] = [Term::from(false); 4];
        Behaviour {
            events,
            checkpoints,
            declared,
            parameters,
            claims,
            branches: Vec::new(),
            is_safe: Vec::new(),
            deoptimizations: Vec::new(),
            anchors: Vec::new(),
            landmarks: Landmarks::default(),
            crashes,
            exhausts_heap,
            is_cut,
            is_lost,
            obstacles,
            deoptimizes,
            size,
        }
    }

    pub fn is_well_typed(&self) -> Term {
        Term::all(self.declared.iter().map(|fact| fact.when.implies(fact.holds)))
    }

    /// What a step from this graph takes for granted. The step to it has checked the parameters' stamps.
    pub fn assumed(&self) -> Term {
        self.is_well_typed() & Term::all(self.parameters.iter().map(|claim| claim.holds))
    }

    pub fn is_stuck(&self) -> Term {
        Term::any(self.obstacles.iter().map(|(when, _)| *when))
    }

    /// When it is followed to an ending.
    pub fn ends(&self) -> Term {
        !(self.crashes | self.is_cut | self.is_lost | self.is_stuck())
    }
}
