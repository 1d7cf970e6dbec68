//! A translated method, and the tables that its instructions point into.

use super::instr::{Op, Pc, Slot};
use super::symbols::{FunctionId, Target};
use crate::interp::memory::ClassId;
use crate::ir::{Kind, Name, NodeId, Sort};

/// More than a JVM method can have.
pub(crate) const MAX_ARGUMENTS: usize = 260;
/// A frame's constants are padded to a multiple of this, and copied so many at a time.
pub(crate) const CONSTANT_BATCH: usize = 4;

/// One translated graph. A frame holds the parameters, then the nodes' values, then the constants.
pub(crate) struct Function {
    pub method: Name,
    pub entry: Pc,
    /// Just past its last instruction.
    pub end: Pc,
    pub frame_size: u32,
    pub constants: Box<[u64]>,
    /// The slots that the collector must look at.
    pub reference_slots: Vec<Slot>,
    pub makes_addresses: bool,
    /// The parameters that the graph uses, by index.
    pub parameters: Vec<(usize, Sort)>,
    pub stretches: Vec<Stretch>,
}

/// A call.
pub(crate) struct Site {
    pub target: Target,
    pub args: Box<[Slot]>,
    /// Where an exception continues, and the slot that receives it.
    pub handler: Option<(Pc, Slot)>,
}

/// The targets of a switch, sorted by key.
pub(crate) struct SwitchTable {
    pub cases: Vec<(i64, Pc)>,
    pub default: Pc,
}

/// What an instruction needs from the dump before it can run.
pub(crate) enum Link {
    /// An access with this operation, which lacks the field's offset.
    Field { op: Op, class: ClassId, name: Name },
    /// An allocation, which lacks the instance's size.
    New(ClassId),
}

/// For an instruction that is jumped to: how often that happened, and the steps that each time costs.
#[derive(Clone, Copy, Default)]
pub(crate) struct Tally {
    pub hits: u64,
    pub cost: i64,
}

/// A node whose executions an observer sees.
pub(crate) struct Watched {
    pub function: FunctionId,
    pub node: NodeId,
    pub kind: Name,
    pub stamp: Name,
    pub at: Name,
    /// The sort of the value shown; a condition counts as one bit.
    pub sort: Sort,
}

/// Straight-line code that is entered only at its head.
pub(crate) struct Stretch {
    pub head: Pc,
    /// What is in it, in order, with the instruction at which each begins.
    pub marks: Vec<(Pc, Mark)>,
}

#[derive(Clone, Copy)]
pub(crate) enum Mark {
    /// A node; an unsupported one has no kind.
    Node(Option<Kind>),
    /// A side exit to this instruction, which nothing else leads to.
    Exit(Pc),
}
