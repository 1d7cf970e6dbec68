//! Replaying one stage slowly, to show what it did.

use super::{Options, StageResult};
use crate::corpus::{Case, Dump};
use crate::ir::{NodeId, ObjectId};
use std::collections::{BTreeMap, BTreeSet, VecDeque};

/// One executed node.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct TraceStep {
    /// The method whose graph has the node.
    pub method: String,
    /// How many calls deep; 0 in the stage's own graph.
    pub depth: usize,
    pub node: NodeId,
    pub kind: String,
    /// The node's value, if it has one.
    pub value: Option<String>,
    /// The source position, or nothing.
    pub at: String,
}

/// What one node of the stage's own graph did, outside recursive calls.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Visits {
    pub count: u64,
    /// The step at which it first ran.
    pub first_step: u64,
    /// Its first few values, in order.
    pub first_values: Vec<String>,
    pub last_value: Option<String>,
}

/// The parts of a dump that an execution used.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Used {
    /// The executed nodes of the stage's own graph.
    pub stage_nodes: BTreeSet<NodeId>,
    /// The executed nodes of the `bytecode` graph of each method that was called.
    pub methods: BTreeMap<String, BTreeSet<NodeId>>,
    pub classes: BTreeSet<String>,
    pub statics: BTreeSet<String>,
    pub objects: BTreeSet<ObjectId>,
    /// Positions in the dump's queries.
    pub queries: BTreeSet<usize>,
}

/// What one stage did.
#[derive(Clone, Debug, Default)]
pub(crate) struct Trace {
    pub result: StageResult,
    /// What the stage returned or threw and changed, a value a line; empty if it did not get that far.
    pub outcome: String,
    /// How many nodes it executed.
    pub steps: u64,
    /// The last of them.
    pub last_steps: VecDeque<TraceStep>,
    pub visits: BTreeMap<NodeId, Visits>,
    pub used: Used,
}

/// Replays the stage at this position of [`Dump::stages`], and keeps its last `keep` steps.
pub(crate) fn trace(_dump: &Dump, _case: &Case, _stage: usize, _options: &Options, _keep: usize) -> Trace {
    Trace::default()
}
