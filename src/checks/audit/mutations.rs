//! Small changes to a real graph, of the sorts that a faulty phase makes. Many leave its behaviour as it was.

use crate::ir::{Edge, Graph, Kind, Kind::*, Node, NodeId, Sort};
use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;
use serde_json::json;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Mutation {
    Operand,
    Operator,
    Constant,
    Offset,
    Stamp,
    Guard,
    Store,
    Lock,
    Order,
    State,
    Barrier,
}

/// Kinds that take the same inputs.
const OPERATORS: [&[Kind]; 5] = [
    &[Add, Sub, Mul, And, Or, Xor],
    &[LeftShift, RightShift, UnsignedRightShift],
    &[IntegerEquals, IntegerLessThan, IntegerBelow, IntegerTest],
    &[SignExtend, ZeroExtend],
    &[SignedDiv, SignedRem, UnsignedDiv],
];
const STORES: [Kind; 5] = [StoreField, StoreIndexed, Write, RawStore, ZeroMemory];
const BARRIERS: [Kind; 6] =
    [G1PreWriteBarrier, G1PostWriteBarrier, SerialWriteBarrier, Safepoint, Membar, FinalFieldBarrier];

struct Mutator<'m> {
    graph: Graph,
    random: &'m mut ChaCha8Rng,
}

fn is_any(node: &Node, kinds: &[Kind]) -> bool {
    node.known_kind().is_some_and(|kind| kinds.contains(&kind))
}

fn sort_of(node: &Node) -> Sort {
    Sort::of_stamp(&node.stamp)
}

/// The stamp that claims nothing but the node's sort.
fn widen(node: &mut Node) {
    node.stamp = node.stamp.split(' ').next().unwrap_or_default().into();
}

impl Mutation {
    pub const ALL: [Mutation; 11] = {
        use Mutation::*;
        [Operand, Operator, Constant, Offset, Stamp, Guard, Store, Lock, Order, State, Barrier]
    };

    /// Absent if the graph has no place for it, or would be ill formed.
    pub fn apply(self, graph: &Graph, random: &mut ChaCha8Rng) -> Option<Graph> {
        let mut mutator = Mutator { graph: graph.clone(), random };
        match self {
            Mutation::Operand => mutator.replace_input(|node| !is_any(node, &[FrameState, VirtualObjectState])),
            Mutation::Operator => mutator.change_operator(),
            Mutation::Constant => mutator.change_constant(),
            Mutation::Offset => mutator.change_place(),
            Mutation::Stamp => mutator.narrow_stamp(),
            Mutation::Guard => mutator.weaken_check(),
            Mutation::Store => mutator.drop_or_delay(|node| is_any(node, &STORES)),
            Mutation::Lock => mutator.change_lock(),
            Mutation::Order => mutator.weaken_order(),
            Mutation::State => mutator.change_state(),
            Mutation::Barrier => mutator.drop_or_delay(|node| is_any(node, &BARRIERS)),
        }?;
        Some(mutator.graph).filter(|mutant| mutant != graph && mutant.validate().is_ok())
    }
}

impl Mutator<'_> {
    fn pick(&mut self, suits: impl Fn(&Node) -> bool) -> Option<usize> {
        let all: Vec<usize> = (0..self.graph.nodes.len()).filter(|at| suits(&self.graph.nodes[*at])).collect();
        all.choose(self.random).copied()
    }

    fn position(&self, id: NodeId) -> Option<usize> {
        self.graph.nodes.iter().position(|node| node.id == id)
    }

    fn toss(&mut self) -> bool {
        self.random.random()
    }

    /// Gives one input of a node another value of the same sort, or another frame state.
    fn replace_input(&mut self, suits: impl Fn(&Node) -> bool) -> Option<()> {
        let user = self.pick(|node| suits(node) && !node.inputs.is_empty())?;
        let old = *Vec::from_iter(self.graph.nodes[user].all_inputs()).choose(self.random)?;
        let like = self.graph.nodes[self.position(old)?].clone();
        let is_alike =
            |node: &Node| if like.stamp.is_empty() { node.kind == like.kind } else { sort_of(node) == sort_of(&like) };
        let new = self.pick(|node| is_alike(node) && node.id != old && !node.kind.starts_with("Virtual"))?;
        let (new, mut is_first) = (self.graph.nodes[new].id, true);
        self.graph.nodes[user]
            .inputs
            .redirect(|_, id| if id == old && std::mem::take(&mut is_first) { new } else { id });
        Some(())
    }

    fn change_operator(&mut self) -> Option<()> {
        let family = *OPERATORS.choose(self.random)?;
        let at = self.pick(|node| is_any(node, family) && !node.stamp.starts_with('f'))?;
        self.graph.nodes[at].kind = format!("{:?}Node", family.choose(self.random)?).into();
        widen(&mut self.graph.nodes[at]);
        Some(())
    }

    fn change_constant(&mut self) -> Option<()> {
        let at = self.pick(|node| is_any(node, &[Constant]) && matches!(sort_of(node), Sort::Int(32 | 64)))?;
        let node = &mut self.graph.nodes[at];
        let old = node.number("value").unwrap_or(0);
        let new = *[old.wrapping_add(1), old.wrapping_sub(1), old.wrapping_add(4), old.wrapping_neg(), old ^ 32, 0]
            .choose(self.random)?;
        node.data
            .put("value", if sort_of(node) == Sort::Int(64) { json!(format!("{new}L")) } else { json!(new as i32) });
        widen(node);
        Some(())
    }

    /// Moves an access to another offset or field.
    fn change_place(&mut self) -> Option<()> {
        let at = self.pick(|node| is_any(node, &[AMD64Address, LoadField, StoreField]))?;
        if let Some(field) = self.graph.nodes[at].text("field").map(String::from) {
            let ty = field.rsplit(':').next();
            let is_static = self.graph.nodes[at].inputs.get("object").is_none();
            let is_alike = |node: &Node| {
                node.inputs.get("object").is_none() == is_static && is_any(node, &[LoadField, StoreField])
            };
            let other = self.pick(|node| {
                is_alike(node) && node.text("field").is_some_and(|other| other.rsplit(':').next() == ty)
            })?;
            self.graph.nodes[at].data = self.graph.nodes[other].data.clone();
        } else {
            let moved = self.graph.nodes[at].number("displacement").unwrap_or(0)
                + [-8, -4, 1, 4, 8, 4096].choose(self.random)?;
            self.graph.nodes[at].data.put("displacement", json!(moved));
        }
        Some(())
    }

    fn narrow_stamp(&mut self) -> Option<()> {
        let at =
            self.pick(|node| matches!(sort_of(node), Sort::Int(32 | 64) | Sort::Ref) && !is_any(node, &[Constant]))?;
        let node = &mut self.graph.nodes[at];
        let claims: &[&str] = match sort_of(node) {
            Sort::Ref => &["non-null", "null", "type java.lang.String", "exact type java.lang.Object"],
            _ => &["0..2147483647", "-128..127", "-2147483647..2147483647", "-2147483648..2147483647 non-zero"],
        };
        widen(node);
        node.stamp = format!("{} {}", node.stamp, claims.choose(self.random)?).into();
        Some(())
    }

    fn weaken_check(&mut self) -> Option<()> {
        let at = self.pick(|node| is_any(node, &[FixedGuard, Guard, NullCheck, If]) || node.flag("usedAsNullCheck"))?;
        let (drops, node) = (self.toss(), &mut self.graph.nodes[at]);
        match node.known_kind()? {
            If => {
                let [yes, no] = [node.successors.id("trueSuccessor")?, node.successors.id("falseSuccessor")?];
                node.successors.redirect(|_, id| if id == yes { no } else { yes });
            }
            FixedGuard if drops => self.unlink(at)?,
            FixedGuard | Guard => node.data.put("negated", json!(!node.flag("negated"))),
            NullCheck => self.unlink(at)?,
            _ => _ = node.data.take("usedAsNullCheck"),
        }
        Some(())
    }

    fn change_lock(&mut self) -> Option<()> {
        let at = self.pick(|node| is_any(node, &[MonitorEnter, MonitorExit]))?;
        if self.toss() {
            return self.drop_or_delay(|node| is_any(node, &[MonitorEnter, MonitorExit]));
        }
        // Lock elision: the whole region goes, and the frame states say so.
        let monitor = self.graph.nodes[at].inputs.id("monitorId")?;
        while let Some(at) = self.pick(|node| node.inputs.id("monitorId") == Some(monitor)) {
            self.unlink(at)?;
        }
        let monitor = self.position(monitor)?;
        self.graph.nodes[monitor].data.put("eliminated", json!(true));
        Some(())
    }

    fn weaken_order(&mut self) -> Option<()> {
        let at = self.pick(|node| node.data.get("memoryOrder").is_some())?;
        match self.random.random_range(0..3) {
            0 => _ = self.graph.nodes[at].data.take("memoryOrder"),
            1 => self.graph.nodes[at].data.put("memoryOrder", json!("OPAQUE")),
            _ => self.delay(at)?,
        }
        Some(())
    }

    fn change_state(&mut self) -> Option<()> {
        let at = self.pick(|node| is_any(node, &[FrameState, VirtualObjectState]))?;
        match self.random.random_range(0..4) {
            0 => {
                let Edge::Many(mut values) = self.graph.nodes[at].inputs.take("values")? else { return None };
                let index = self.random.random_range(0..values.len().max(1));
                *values.get_mut(index)? = None;
                self.graph.nodes[at].inputs.put("values", Edge::Many(values));
            }
            1 => {
                let other = self.pick(|node| is_any(node, &[FrameState]))?;
                let bci = if self.toss() { self.graph.nodes[other].number("bci")? } else { -6 };
                self.graph.nodes[at].data.put("bci", json!(bci));
            }
            _ => {
                let id = self.graph.nodes[at].id;
                self.replace_input(|node| node.id == id)?;
            }
        }
        Some(())
    }

    fn drop_or_delay(&mut self, suits: impl Fn(&Node) -> bool) -> Option<()> {
        let at = self.pick(suits)?;
        if self.toss() { self.unlink(at) } else { self.delay(at) }
    }

    /// Leads control past a fixed node, and gives the one before it.
    fn bypass(&mut self, at: usize) -> Option<NodeId> {
        let (id, next) = (self.graph.nodes[at].id, self.graph.nodes[at].successors.id("next")?);
        let before = self.graph.nodes.iter_mut().find(|node| node.all_successors().any(|to| to == id))?;
        before.successors.redirect(|_, to| if to == id { next } else { to });
        Some(before.id)
    }

    /// Removes a fixed node. What it guarded, or was the memory edge of, takes the node before it.
    fn unlink(&mut self, at: usize) -> Option<()> {
        let before = self.bypass(at)?;
        let id = self.graph.nodes.remove(at).id;
        self.graph.nodes.iter_mut().for_each(|node| node.inputs.redirect(|_, to| if to == id { before } else { to }));
        Some(())
    }

    /// Lets a fixed node change places with the next.
    fn delay(&mut self, at: usize) -> Option<()> {
        let next = self.position(self.graph.nodes[at].successors.id("next")?)?;
        let (id, after) = (self.graph.nodes[at].id, self.graph.nodes[next].successors.id("next")?);
        self.bypass(at)?;
        self.graph.nodes[next].successors.put("next", Edge::One(id));
        self.graph.nodes[at].successors.put("next", Edge::One(after));
        Some(())
    }
}
