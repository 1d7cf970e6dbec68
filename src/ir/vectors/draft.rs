//! The graph without vectors, while it is being made.

use crate::ir::{Edge, Graph, Kind, MAX_NODES, Node, NodeId};
use rustc_hash::{FxHashMap, FxHashSet};

/// A fixed node that does nothing, and that guards and memory edges may name.
const ANCHOR: &str = "MemoryAnchorNode";

/// The new fixed nodes before one of the old graph.
#[derive(Clone, Copy)]
struct Prelude {
    first: NodeId,
    /// It still lacks its successor.
    last: NodeId,
}

pub(super) struct Draft {
    nodes: FxHashMap<NodeId, Node>,
    first_new: NodeId,
    next: NodeId,
    /// The old node that new ones stand for.
    site: NodeId,
    preludes: FxHashMap<NodeId, Prelude>,
    /// The users of each key get its value instead.
    replacements: FxHashMap<NodeId, NodeId>,
}

impl Draft {
    pub fn of(nodes: &[Node]) -> Draft {
        let next = nodes.iter().map(|node| node.id.saturating_add(1)).max().unwrap_or(0);
        let (preludes, replacements) = Default::default();
        let nodes = nodes.iter().map(|node| (node.id, node.clone())).collect();
        Draft { nodes, first_new: next, next, site: 0, preludes, replacements }
    }

    pub fn is_full(&self) -> bool {
        self.nodes.len() > MAX_NODES || self.next == NodeId::MAX
    }

    /// Each node that is added from now on has at least this id.
    pub fn next_id(&self) -> NodeId {
        self.next
    }

    /// Gives the site before.
    pub fn move_to(&mut self, site: NodeId) -> NodeId {
        std::mem::replace(&mut self.site, site)
    }

    pub fn node(&mut self, id: NodeId) -> &mut Node {
        self.nodes.entry(id).or_default()
    }

    pub fn add(&mut self, node: Node) -> NodeId {
        let (id, at) = (self.next, self.node(self.site).at.clone());
        self.next = id.saturating_add(1);
        self.nodes.insert(id, Node { id, at, ..node });
        id
    }

    /// Adds a fixed node after the last one of the site.
    pub fn append(&mut self, node: Node) -> NodeId {
        let (last, id) = (self.prelude().last, self.add(node));
        self.node(last).successors.put("next", Edge::One(id));
        self.go_on_from(id);
        id
    }

    /// Makes another fixed node the one that the next follows.
    pub fn go_on_from(&mut self, last: NodeId) {
        let first = self.prelude().first;
        self.preludes.insert(self.site, Prelude { first, last });
    }

    fn prelude(&mut self) -> Prelude {
        if !self.preludes.contains_key(&self.site) {
            let first = self.add(Node::of_kind(ANCHOR));
            self.preludes.insert(self.site, Prelude { first, last: first });
        }
        self.preludes[&self.site]
    }

    /// Leaves of an old fixed node only its place and its frame state.
    pub fn hollow_out(&mut self, id: NodeId) {
        let node = self.node(id);
        node.inputs.0.retain(|(name, _)| name == "stateAfter");
        (node.kind, node.stamp, node.data) = (ANCHOR.into(), Default::default(), Default::default());
    }

    /// Makes an old node pass on a new one's value, which must keep the claims of its stamp.
    pub fn pass_on(&mut self, id: NodeId, value: NodeId) {
        let node = self.node(id);
        (node.kind, node.data) = ("PiNode".into(), Default::default());
        node.inputs = [("object", Edge::One(value))].into_iter().collect();
    }

    pub fn replace(&mut self, old: NodeId, new: NodeId) {
        self.replacements.extend((old != new).then_some((old, new)));
    }

    pub fn finish(mut self) -> Option<Graph> {
        for node in self.nodes.values_mut() {
            if node.id < self.first_new {
                node.successors.redirect(|_, next| self.preludes.get(&next).map_or(next, |prelude| prelude.first));
            }
            let replaced = |id: &NodeId| self.replacements.get(id).copied();
            let last = |id| std::iter::successors(Some(id), replaced).take(self.replacements.len() + 1).last();
            node.inputs.redirect(|_, input| last(input).unwrap_or(input));
        }
        for (site, prelude) in std::mem::take(&mut self.preludes) {
            self.node(prelude.last).successors.put("next", Edge::One(site));
        }
        let needed = self.needed();
        let mut nodes: Vec<_> =
            self.nodes.drain().filter(|(id, _)| needed.contains(id)).map(|(_, node)| node).collect();
        nodes.sort_unstable_by_key(|node| node.id);
        (!self.is_full()).then_some(Graph { nodes })
    }

    /// The fixed nodes, the guards, and all that they use.
    fn needed(&self) -> FxHashSet<NodeId> {
        let is_root = |node: &&Node| !node.successors.is_empty() || node.known_kind() == Some(Kind::Guard);
        let mut pending: Vec<_> = self.nodes.values().filter(is_root).map(|node| node.id).collect();
        let mut needed = FxHashSet::default();
        while let Some(id) = pending.pop() {
            if let Some(node) = self.nodes.get(&id).filter(|_| needed.insert(id)) {
                pending.extend(node.all_inputs().chain(node.all_successors()));
            }
        }
        needed
    }
}
