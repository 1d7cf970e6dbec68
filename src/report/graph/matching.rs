//! Which node of a later graph is which node of an earlier one. Ids do not always say: Graal compacts them.

use super::edges::{Role, edges, inputs_where, targets};
use super::naming::detail;
use super::traced::Traced;
use crate::ir::{Node, NodeId};
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::collections::BTreeMap;
use std::hash::BuildHasher;

/// How many edges away the surroundings that identify a node reach.
const REACH: usize = 4;

type Fingerprints = FxHashMap<NodeId, u64>;

/// Pairs of nodes of one kind.
#[derive(Default)]
pub(super) struct Matching {
    pub later: BTreeMap<NodeId, NodeId>,
    pub earlier: BTreeMap<NodeId, NodeId>,
}

fn label(node: &Node) -> u64 {
    // Calls keep their bytecode index and the like; a parser that sets other hints has still made the same node.
    FxBuildHasher.hash_one((&node.kind, detail(node)))
}

/// One phase gives nearly every node a state or a memory edge, and they are the same nodes still.
fn lasts(role: Role) -> bool {
    !matches!(role, Role::State | Role::Memory)
}

/// For each distance up to [`REACH`], a hash of each node and of what leads to it.
fn fingerprints(graph: &Traced) -> Vec<Fingerprints> {
    let predecessors: FxHashMap<NodeId, _> = graph
        .nodes
        .values()
        .flat_map(|node| targets(&node.successors).map(|(edge, target)| (target, (edge, node.id))))
        .collect();
    let own = |node: &&Node| (node.id, FxBuildHasher.hash_one((label(node), &node.at)));
    let mut rounds: Vec<Fingerprints> = vec![graph.nodes.values().map(own).collect()];
    for round in 0..REACH {
        let known = &rounds[round];
        let wider = |node: &&Node| {
            let inputs: Vec<_> = inputs_where(node, lasts).map(|(_, input)| known.get(&input)).collect();
            let predecessor = predecessors.get(&node.id).map(|(edge, from)| (edge, known.get(from)));
            (node.id, FxBuildHasher.hash_one((known.get(&node.id), inputs, predecessor)))
        };
        rounds.push(graph.nodes.values().map(wider).collect());
    }
    rounds
}

impl Matching {
    pub fn between(earlier: &Traced, later: &Traced) -> Matching {
        let mut matching = Matching::default();
        // Where no id has gone to another kind of node, ids were kept, and they tell a loop's nodes from their copies.
        if earlier.nodes.iter().all(|(id, old)| later.nodes.get(id).is_none_or(|new| new.kind == old.kind)) {
            earlier.nodes.keys().filter(|id| later.nodes.contains_key(id)).for_each(|id| matching.pair(*id, *id));
        }
        let rounds: Vec<_> = fingerprints(earlier).into_iter().zip(fingerprints(later)).collect();
        for (old, new) in rounds[1..].iter().rev() {
            matching.pair_alike([earlier, later], [old, new]);
        }
        matching.spread(earlier, later);
        let kept_ids = matching.later.iter().filter(|(old, new)| old == new).count();
        if kept_ids == matching.later.len() {
            for id in earlier.nodes.keys() {
                matching.pair_if_alike(earlier, later, *id, *id);
            }
        }
        let labels = |graph: &Traced| graph.nodes.values().map(|node| (node.id, label(node))).collect();
        for (old, new) in [&rounds[0], &(labels(earlier), labels(later))] {
            matching.pair_alike([earlier, later], [old, new]);
            matching.spread(earlier, later);
        }
        matching
    }

    fn pair(&mut self, old: NodeId, new: NodeId) {
        self.later.insert(old, new);
        self.earlier.insert(new, old);
    }

    fn pair_if_alike(&mut self, earlier: &Traced, later: &Traced, old: NodeId, new: NodeId) -> bool {
        let are_free = !self.later.contains_key(&old) && !self.earlier.contains_key(&new);
        let are_alike =
            || earlier.nodes.get(&old).zip(later.nodes.get(&new)).is_some_and(|(a, b)| label(a) == label(b));
        let pairs = are_free && are_alike();
        if pairs {
            self.pair(old, new);
        }
        pairs
    }

    /// Pairs the free nodes that share a fingerprint, where both graphs have equally many. Compacting keeps their order.
    fn pair_alike(&mut self, graphs: [&Traced; 2], fingerprints: [&Fingerprints; 2]) {
        let mut alike: FxHashMap<u64, [Vec<NodeId>; 2]> = FxHashMap::default();
        for (side, paired) in [&self.later, &self.earlier].into_iter().enumerate() {
            for id in graphs[side].nodes.keys().filter(|id| !paired.contains_key(id)) {
                alike.entry(fingerprints[side][id]).or_default()[side].push(*id);
            }
        }
        for [old, new] in alike.into_values().filter(|[old, new]| old.len() == new.len()) {
            old.into_iter().zip(new).for_each(|(old, new)| self.pair(old, new));
        }
    }

    /// Pairs the free nodes at the far ends of the same edge of a pair.
    fn spread(&mut self, earlier: &Traced, later: &Traced) {
        let mut pending: Vec<(NodeId, NodeId)> = self.later.iter().map(|(old, new)| (*old, *new)).collect();
        while let Some((old, new)) = pending.pop() {
            let (old, new) = (earlier.nodes[&old], later.nodes[&new]);
            let targets: FxHashMap<_, _> = edges(new).collect();
            for (edge, old_target) in edges(old) {
                let new_target = targets.get(&edge).filter(|id| self.pair_if_alike(earlier, later, old_target, **id));
                pending.extend(new_target.map(|new_target| (old_target, *new_target)));
            }
        }
    }
}
