//! From the first difference between two runs to the node that is likeliest to be its cause.
//!
//! A wrong value is mostly first seen at a node that both graphs have, some way after the nodes that the phase rewrote. So
//! this follows it back through the operands that differ, and from a choice to its condition. It is a guess.

use super::changes::{Changes, FirstDifference};
use super::edges::{Role, inputs_where, is_leaf};
use super::traced::Traced;
use crate::ir::{Node, NodeId};

/// Of the last good graph, the nodes from the first difference back to the suspect.
pub(in crate::report) fn trail<'d>(
    changes: &Changes,
    good: &Traced<'d>,
    bad: &Traced,
    first: Option<&FirstDifference>,
) -> Vec<&'d Node> {
    let step_of = |id: NodeId| good.trace.visits.get(&id).map_or(u64::MAX, |visits| visits.first_step);
    let branch = other_branch(changes, good, bad)
        .filter(|split| first.is_none_or(|first| step_of(split.id) < step_of(first.good_node)));
    let start = match (branch, first) {
        (Some(split), _) => Some((split, changes.counterpart(split.id))),
        (None, Some(first)) => Some((good.nodes[&first.good_node], Some(first.bad_node))),
        (None, None) => None,
    };
    let back = |(old, new): &(&'d Node, Option<NodeId>)| {
        step_back(changes, good, bad, old, new.and_then(|id| bad.nodes.get(&id).copied()))
    };
    std::iter::successors(start, back).take(good.nodes.len()).map(|(old, _)| old).collect()
}

/// The earliest split of the good graph after which the two ran different fixed nodes.
fn other_branch<'d>(changes: &Changes, good: &Traced<'d>, bad: &Traced) -> Option<&'d Node> {
    let fixed = good.nodes.values().flat_map(|node| node.all_successors());
    let parted = fixed.filter(|id| changes.counterpart(*id).is_some_and(|new| good.ran(*id) != bad.ran(new)));
    let splits = parted.filter_map(|id| split_before(good, id)).filter(|split| good.ran(split.id));
    splits.min_by_key(|split| good.trace.visits.get(&split.id).map(|visits| visits.first_step))
}

/// The nearest split from which control comes straight to this node.
fn split_before<'d>(graph: &Traced<'d>, id: NodeId) -> Option<&'d Node> {
    let mut before =
        std::iter::successors(graph.predecessor(id), |node| graph.predecessor(node.id)).take(graph.nodes.len());
    before.find(|node| node.all_successors().count() > 1)
}

/// Whether a node is this other one, or takes only it and leaves, as `x << 1` does in `(x << 1) + x`.
fn is_computed_from(graph: &Traced, id: NodeId, source: NodeId) -> bool {
    let is_part = |input: NodeId| input == source || graph.nodes.get(&input).is_some_and(|node| is_leaf(node));
    id == source || graph.nodes.get(&id).is_some_and(|node| node.all_inputs().all(is_part))
}

/// The node before `old` that explains why `new` is otherwise, with the node that stands in its place if there is one.
fn step_back<'d>(
    changes: &Changes,
    good: &Traced<'d>,
    bad: &Traced,
    old: &'d Node,
    new: Option<&Node>,
) -> Option<(&'d Node, Option<NodeId>)> {
    let operands = |node: &Node| {
        inputs_where(node, |role| matches!(role, Role::Value | Role::Condition)).map(|(_, id)| id).collect::<Vec<_>>()
    };
    let twin = new.filter(|new| new.kind == old.kind);
    // What takes the place of a node may be one of its own operands, as `x` does for `x + 0`.
    let mut others = twin.map(operands).unwrap_or_else(|| Vec::from_iter(new.map(|new| new.id)));
    let mut differing = operands(old);
    differing.retain(|id| {
        let same = others
            .iter()
            .position(|other| good.last_value(*id).is_some() && good.last_value(*id) == bad.last_value(*other));
        same.map(|at| others.remove(at)).is_none()
    });
    let is_rewritten = |id: &NodeId| changes.in_good.contains_key(id) && good.ran(*id);
    differing.retain(|id| good.nodes.get(id).is_some_and(|node| !is_leaf(node)) && good.ran(*id));
    let merge = old.inputs.id("merge").and_then(|merge| good.nodes.get(&merge));
    let choice = merge.and_then(|merge| {
        merge.inputs.ids("ends").into_iter().filter(|end| good.ran(*end)).find_map(|end| split_before(good, end))
    });
    let (id, other) = match (choice.filter(|split| is_rewritten(&split.id)), &differing[..]) {
        (Some(split), _) => (split.id, changes.counterpart(split.id)),
        (None, [first, ..]) if twin.is_some() => (*first, others.first().copied()),
        (None, _) if let Some(condition) = old.inputs.id("condition").filter(is_rewritten) => (condition, None),
        // A test that is gone was folded, whatever became of its operands.
        (None, _) if old.stamp.is_empty() => return None,
        (None, all) => {
            let is_source = |source: &NodeId| all.iter().all(|other| is_computed_from(good, *other, *source));
            (all.iter().copied().filter(is_rewritten).find(is_source)?, None)
        }
    };
    Some((*good.nodes.get(&id)?, other))
}
