//! How the first bad graph differs from the last good one, in its nodes and in its values.

use super::edges::{Port, Role, edges, inputs_where, is_state, targets};
use super::matching::Matching;
use super::naming::{detail, port_label, title};
use super::traced::Traced;
use crate::checks::trace::Visits;
use crate::ir::{Node, NodeId};
use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

/// What became of a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::report) enum Mark {
    Removed,
    Added,
    /// Its edges, stamp or data changed.
    Changed,
}

impl Mark {
    pub fn sign(self) -> char {
        match self {
            Mark::Removed => '-',
            Mark::Added => '+',
            Mark::Changed => '~',
        }
    }
}

/// The nodes of one graph that the other lacks or has otherwise.
pub(in crate::report) type Marks = BTreeMap<NodeId, Mark>;

/// The earliest value of the bad stage that the good stage contradicts.
#[derive(Debug, PartialEq)]
pub(in crate::report) struct FirstDifference {
    pub good_node: NodeId,
    pub bad_node: NodeId,
    /// The node of the good graph that has that value or takes it.
    pub seen_at: NodeId,
    /// How many of the node's values agreed before this one.
    round: usize,
    good: String,
    bad: String,
}

impl fmt::Display for FirstDifference {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} in the earlier graph, but {} in the later one", self.good, self.bad)
    }
}

/// The difference between two graphs of one method.
pub(in crate::report) struct Changes {
    matching: Matching,
    pub in_good: Marks,
    pub in_bad: Marks,
}

impl Changes {
    pub fn between(good: &Traced, bad: &Traced) -> Changes {
        let matching = Matching::between(good, bad);
        let added = bad.in_view().map(|node| node.id).filter(|id| !matching.earlier.contains_key(id));
        let (mut in_good, mut in_bad) = (Marks::new(), added.map(|id| (id, Mark::Added)).collect::<Marks>());
        for old in good.in_view() {
            let Some(new) = matching.later.get(&old.id).map(|id| bad.nodes[id]) else {
                in_good.insert(old.id, Mark::Removed);
                continue;
            };
            if !bad.is_in_view(new.id) {
                continue;
            }
            let moved = telling_edges(old).map(|(edge, target)| (edge, matching.later.get(&target).copied()));
            let present = telling_edges(new).map(|(edge, target)| (edge, Some(target)));
            if old.stamp != new.stamp || !old.has_data_of(new) || moved.collect::<BTreeSet<_>>() != present.collect() {
                in_good.insert(old.id, Mark::Changed);
                in_bad.insert(new.id, Mark::Changed);
            }
        }
        Changes { matching, in_good, in_bad }
    }

    /// The node of the bad graph that this node of the good one became.
    pub fn counterpart(&self, good_node: NodeId) -> Option<NodeId> {
        self.matching.later.get(&good_node).copied()
    }

    /// Compares the nodes that both graphs have, the operands that were replaced in them, and the two results.
    pub fn first_difference(&self, good: &Traced, bad: &Traced) -> Option<FirstDifference> {
        let compare = |old: NodeId, new: NodeId| {
            let (round, old_value, new_value) = differing_values(&visits(good, old)?, &visits(bad, new)?)?;
            let phrase = |graph: &Traced, id, value| Some(format!("node {} is {value}", title(graph.nodes.get(&id)?)));
            let (good, bad) = (phrase(good, old, old_value)?, phrase(bad, new, new_value)?);
            Some(FirstDifference { good_node: old, bad_node: new, seen_at: old, round, good, bad })
        };
        let results = good.result_node().zip(bad.result_node());
        let pairs = self.matching.later.iter().map(|(old, new)| (*old, *new));
        let pairs = pairs.chain(results.filter(|(old, new)| good.nodes[old].kind == bad.nodes[new].kind));
        let differences = pairs.filter(|(old, _)| good.ran(*old)).filter_map(|(old, new)| {
            let Visits { first_step, count, .. } = *bad.trace.visits.get(&new)?;
            let own = compare(old, new);
            let (old, new) = (good.nodes[&old], bad.nodes[&new]);
            // Where a node's own value is right, other operands are only another way to compute it.
            let counts =
                |name: &str| own.is_some() || (is_passed_on(name) && !new.successors.is_empty()) || name == "result";
            let replaced = inputs_where(old, |role| role != Role::State)
                .filter(|((name, _), _)| counts(name))
                .find_map(|(edge, old_input)| {
                    let new_input = targets(&new.inputs).find(|(other, _)| *other == edge)?.1;
                    let is_still_used = new.all_inputs().any(|input| Some(input) == self.counterpart(old_input));
                    if is_still_used || edge.1.is_some() { None } else { compare(old_input, new_input) }
                });
            Some((first_step, count, FirstDifference { seen_at: old.id, ..replaced.or(own)? }))
        });
        let mut differences: Vec<_> = differences.collect();
        differences.sort_by_key(|(step, ..)| *step);
        // In a loop, the phi runs first but goes wrong a round after the node that is at fault.
        let in_loop = differences.iter().take_while(|(_, count, _)| *count > 1).count();
        let first = differences.into_iter().take(in_loop.max(1)).map(|(.., difference)| difference);
        first.min_by_key(|first| first.round).or_else(|| difference_in_states(good, bad))
    }
}

/// Phases copy and replace frame states all the time, so a node does not count as changed for having another.
fn telling_edges(node: &Node) -> impl Iterator<Item = (Port<'_>, NodeId)> {
    edges(node).filter(|((name, _), _)| is_state(node) || Role::of(node, name) != Role::State)
}

/// The first slot with another value, where both stages went on from the same place in the bytecode.
fn difference_in_states(good: &Traced, bad: &Traced) -> Option<FirstDifference> {
    let (old, new) = (good.nodes[&good.resumed_from?], bad.nodes[&bad.resumed_from?]);
    if detail(old) != detail(new) {
        return None;
    }
    inputs_where(old, |role| role == Role::Value).find_map(|(port, good_node)| {
        let bad_node = targets(&new.inputs).find(|(other, _)| *other == port)?.1;
        let (old_value, new_value) = (visits(good, good_node)?.last_value?, visits(bad, bad_node)?.last_value?);
        let phrase = |state, value| format!("{} of node {} is {value}", port_label(state, port), title(state));
        let (good, bad) = (phrase(old, &old_value), phrase(new, &new_value));
        (old_value != new_value).then_some(FirstDifference {
            good_node,
            bad_node,
            seen_at: old.id,
            round: 0,
            good,
            bad,
        })
    })
}

/// Whether a fixed node with an input of this name stores it or hands it on.
fn is_passed_on(input: &str) -> bool {
    matches!(input, "value" | "index")
}

fn visits(graph: &Traced, id: NodeId) -> Option<Visits> {
    graph.trace.visits.get(&id).cloned().or_else(|| {
        let value = graph.last_value(id)?;
        Some(Visits { count: 1, first_step: 0, first_values: vec![value.clone()], last_value: Some(value) })
    })
}

/// Peeling, unrolling and hoisting change how often a node runs, so values are compared by place only if that is equal.
fn differing_values(good: &Visits, bad: &Visits) -> Option<(usize, String, String)> {
    let mut by_place =
        good.first_values.iter().zip(&bad.first_values).chain(good.last_value.iter().zip(&bad.last_value)).enumerate();
    let knows_all = good.count <= good.first_values.len() as u64;
    let (round, (old, new)) = if good.count == bad.count {
        by_place.find(|(_, (old, new))| old != new)?
    } else {
        by_place.find(|(_, (_, new))| knows_all && !good.first_values.contains(new))?
    };
    Some((round, old.clone(), new.clone()))
}
