//! A translated method, and the tables that its instructions point into.

use super::claim::Claim;
use super::instr::{Op, Pc, Slot};
use super::symbols::{FunctionId, Target};
use crate::ir::{Kind, LoopEntry, Name, NodeId, Sort};
use crate::semantics::layout::ClassId;
use crate::semantics::stop::{Crash, Misfit, Stop};
use rustc_hash::FxHashMap;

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
    /// An address or a frame state may stand for an object whose slot no instruction reads.
    pub keeps_references: bool,
    /// The parameters that the graph uses, by index.
    pub parameters: Vec<(usize, Sort)>,
    /// For a graph that is entered at a loop. Its parameters are then the slots of the frame.
    pub loop_entry: Option<LoopEntry>,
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

impl SwitchTable {
    /// Most keys follow each other, and then a key's place is known without a search.
    #[inline(always)]
    pub fn target(&self, value: i64) -> Pc {
        let first = self.cases.first().map_or(0, |(key, _)| *key);
        match self.cases.get(value.wrapping_sub(first) as usize) {
            Some((key, target)) if *key == value => *target,
            _ => self.cases.binary_search_by_key(&value, |(key, _)| *key).map_or(self.default, |at| self.cases[at].1),
        }
    }
}

/// From this instruction on, a deoptimization belongs to this node.
#[derive(Clone, Copy)]
pub(crate) struct Origin {
    pub pc: Pc,
    pub node: NodeId,
    /// The resumption to go on with.
    pub resumption: Option<u32>,
    /// The resumption for an exception that the node's call throws.
    pub on_exception: Option<u32>,
    /// The graph has frame states, but none that holds here.
    pub lacks_state: bool,
}

/// The interpreter's frames that a frame state describes.
pub(crate) struct Resumption {
    pub state: NodeId,
    /// The code that allocates its virtual objects, and ends with `Op::Resume`.
    pub entry: Pc,
    /// The outermost first. The others each stand in a call of the next.
    pub frames: Vec<Described<Slot>>,
    /// The innermost frame has its exception on its stack.
    pub rethrows: bool,
    /// The innermost frame stands in a call that has returned, with its result in this slot.
    pub returned: Option<Slot>,
}

/// One of the JVM's frames, with its values given as `T`s. A gap is dead, or the upper half of a wide value.
pub(crate) struct Described<T> {
    pub method: Name,
    /// `None` before the method has taken its own lock.
    pub bci: Option<u32>,
    pub locals: Vec<Option<T>>,
    pub stack: Vec<Option<T>>,
    /// Each locked object, and whether the graph left that lock out.
    pub locks: Vec<(T, bool)>,
}

impl<T> Described<T> {
    pub fn misfit(&self, misfit: Misfit) -> Stop {
        Crash::FrameState { method: self.method.clone(), bci: self.bci.unwrap_or(0), misfit }.into()
    }

    /// The same frame with its values given in another way.
    pub fn map<U>(&self, change: impl Fn(&T) -> U) -> Described<U> {
        let all = |values: &[Option<T>]| values.iter().map(|value| value.as_ref().map(&change)).collect();
        let locks = self.locks.iter().map(|(object, left_out)| (change(object), *left_out)).collect();
        Described {
            method: self.method.clone(),
            bci: self.bci,
            locals: all(&self.locals),
            stack: all(&self.stack),
            locks,
        }
    }
}

/// A function made from a method's bytecodes, which can be entered at each of them.
pub(crate) struct Resumable {
    pub function: FunctionId,
    /// The stack's slots follow the locals.
    pub locals: Slot,
    /// The slot of a synchronized method's lock.
    pub monitor: Option<Slot>,
    pub exception: Slot,
    /// Where the method begins, once its arguments are in its locals.
    pub start: Pc,
    pub entries: FxHashMap<u32, Entrance>,
}

#[derive(Clone, Copy)]
pub(crate) struct Entrance {
    pub pc: Pc,
    /// The slots on the stack before the bytecode.
    pub depth: u32,
    /// The instruction that makes the bytecode's call.
    pub call: Option<Pc>,
    /// Where the exception in its slot is dispatched.
    pub on_exception: Pc,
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
    /// What the stamp claims, if anything.
    pub claim: Option<Claim>,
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
