//! Which nodes of a large graph a picture has room for.

use super::arrows::{Arrow, Flow};
use super::changes::Marks;
use super::edges::is_leaf;
use super::traced::Traced;
use crate::ir::NodeId;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

/// A picture of fewer nodes keeps to what has changed.
const SMALL: usize = 30;

/// The nodes nearest to the result. What led to it is nearer than what merely uses it. Of the nodes that did not
/// run, only changed ones and the starts of untaken branches are shown, unless nothing ran at all.
pub(super) fn cut(
    graph: &Traced,
    arrows: &[Arrow<NodeId>],
    marks: &Marks,
    differs: Option<NodeId>,
    most: usize,
) -> BTreeSet<NodeId> {
    if graph.in_view().count() <= most {
        return graph.in_view().map(|node| node.id).collect();
    }
    let mut neighbours: BTreeMap<NodeId, Vec<(usize, NodeId)>> = BTreeMap::new();
    let matters = |id| graph.ran(id) || marks.contains_key(&id) || graph.trace.visits.is_empty();
    for &Arrow { from, to, flow, .. } in arrows {
        let (back, on) = match flow {
            Flow::Control => (3, 3),
            Flow::Data if is_leaf(graph.nodes[&from]) => (0, 1000),
            Flow::State => (1, 1),
            Flow::Data | Flow::Memory | Flow::Tie => (2, 12),
        };
        let idle = |id| if graph.ran(id) { 0 } else { 10 };
        if matters(from) || (matches!(flow, Flow::Data | Flow::Memory) && graph.ran(to)) {
            neighbours.entry(to).or_default().push((back + idle(from).min(back * 10), from));
        }
        if matters(to) || (flow == Flow::Control && graph.ran(from)) {
            neighbours.entry(from).or_default().push((on + idle(to), to));
        }
    }
    let differs = differs.filter(|id| graph.is_in_view(*id));
    let to_result = if differs.is_some() && graph.deoptimized_at.is_none() && most < SMALL { 20 } else { 0 };
    let centres = differs.map(|id| (0, id)).into_iter().chain(graph.result_node().map(|id| (to_result, id)));
    let (distance, count) = if most < SMALL { (3, most / 3) } else { (8, most / 8) };
    let changed = marks.keys().filter(|id| graph.ran(**id)).rev().take(count).map(|id| (distance, *id));
    let mut nearest: BinaryHeap<_> = centres.chain(changed).map(Reverse).collect();
    let mut shown = BTreeSet::new();
    while let Some(Reverse((distance, id))) = nearest.pop().filter(|_| shown.len() < most) {
        if shown.insert(id) {
            nearest.extend(
                neighbours.get(&id).into_iter().flatten().map(|(step, next)| Reverse((distance + step, *next))),
            );
        }
    }
    shown
}
