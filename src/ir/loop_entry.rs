//! Where a graph for on-stack replacement (OSR) begins, and the frame that the JVM's interpreter hands it there.
//!
//! Such a graph is a function of the frame's *slots*: the method's locals, and then the objects that it has locked, the
//! outermost first. It starts with those locks held.

use super::graph::{Edge, Graph, Node};
use super::kind::Kind;
use super::names::JavaType;
use serde::{Deserialize, Serialize};

const DATUM: &str = "osr";
/// The type of a local that holds nothing but null.
const ONLY_NULL: &str = "null";

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct LoopEntry {
    pub bci: u32,
    /// Of the loop among its method's, from 1.
    pub number: u32,
    /// The type of each. A dead one has none, nor has the second half of a `long` or `double`.
    pub locals: Vec<Option<String>>,
    pub locks: Vec<HeldLock>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct HeldLock {
    #[serde(rename = "type")]
    class: String,
    /// Those that hold the same object.
    locals: Vec<usize>,
}

impl LoopEntry {
    /// The type of each slot that may hold anything but zero.
    pub fn declared_types(&self) -> impl Iterator<Item = Option<&str>> {
        let locals = self.locals.iter().map(|class| class.as_deref().filter(|class| *class != ONLY_NULL));
        locals.chain(self.locks.iter().map(|lock| Some(lock.class.as_str())))
    }

    /// The type of a live slot.
    pub fn live_type(&self, slot: usize) -> Option<JavaType> {
        match self.locals.get(slot) {
            Some(class) => class.as_deref().map(JavaType::of_class),
            None => (slot < self.locals.len() + self.locks.len()).then_some(JavaType::Ref),
        }
    }

    /// The type of each slot. A dead one is an `int` that nothing should read.
    pub fn types(&self) -> Vec<JavaType> {
        (0..self.locals.len() + self.locks.len()).map(|slot| self.live_type(slot).unwrap_or(JavaType::Int)).collect()
    }

    /// Makes a frame of independent values. `zero` gives the value of a slot that has no choice.
    pub fn shape<T: Clone>(&self, slots: &mut [T], zero: impl Fn(JavaType) -> T) {
        for ((slot, declared), ty) in slots.iter_mut().zip(self.declared_types()).zip(self.types()) {
            if declared.is_none() {
                *slot = zero(ty);
            }
        }
        for (lock, object) in self.locks.iter().zip(slots.get(self.locals.len()..).unwrap_or_default().to_vec()) {
            for local in lock.locals.iter().filter(|local| **local < self.locals.len()) {
                slots[*local] = object.clone();
            }
        }
    }

    /// A graph that hands the frame straight back to the method's bytecodes. It stands for what those do from the loop on.
    pub fn back_to_bytecodes(&self, method: &str) -> Graph {
        const FIRST_SLOT: usize = 3;
        let (locals, ids) = (self.locals.len(), |slot| self.live_type(slot).map(|_| (FIRST_SLOT + slot) as u32));
        let mut state = Node::of_kind(Kind::FrameState.name())
            .with_datum("bci", self.bci)
            .with_datum("code", method)
            .with_datum("localsSize", locals)
            .with_datum("locksSize", self.locks.len());
        state.inputs.put("values", Edge::Many((locals..locals + self.locks.len()).chain(0..locals).map(ids).collect()));
        let start =
            Node::of_kind("OSRStartNode").with_input("stateAfter", 1).with_successor("next", 2).with_datum(DATUM, self);
        let leave = Node::of_kind(Kind::Deoptimize.name()).with_datum("reason", "TransferToInterpreter");
        let mut nodes: Vec<_> =
            [start, state, leave].into_iter().zip(0..).map(|(node, id)| Node { id, ..node }).collect();
        for (slot, declared) in self.declared_types().enumerate() {
            let Some((id, ty)) = ids(slot).zip(self.live_type(slot)) else { continue };
            let (kind, index, claim) = match slot.checked_sub(locals) {
                Some(lock) => (Kind::OSRLock, lock, "ref non-null"),
                None => (Kind::OSRLocal, slot, "ref"),
            };
            let stamp = match (ty, declared) {
                (JavaType::Ref, Some(class)) => format!("{claim} type {class}"),
                (JavaType::Ref, None) => "ref null".into(),
                (JavaType::Long, _) => "i64".into(),
                (JavaType::Float, _) => "f32".into(),
                (JavaType::Double, _) => "f64".into(),
                _ => "i32".into(),
            };
            nodes.push(Node { id, ..Node::of_kind(kind.name()).with_datum("index", index).with_stamp(stamp) });
        }
        Graph { nodes }
    }
}

impl Node {
    /// For a graph's start.
    pub(crate) fn loop_entry(&self) -> Option<LoopEntry> {
        LoopEntry::deserialize(self.data.get(DATUM)?).ok()
    }

    /// Whether a lowered graph for OSR gives the frame's buffer back here. This call takes over the start's frame state.
    pub(crate) fn ends_migration(&self) -> bool {
        self.text("descriptor") == Some("OSR_migration_end")
    }
}

impl Graph {
    pub(crate) fn loop_entry(&self) -> Option<LoopEntry> {
        self.nodes.iter().find(|node| node.id == 0)?.loop_entry()
    }

    pub(crate) fn set_loop_entry(&mut self, entry: &LoopEntry) {
        for start in self.nodes.iter_mut().filter(|node| node.id == 0) {
            start.data.put(DATUM, serde_json::json!(entry));
        }
    }
}
