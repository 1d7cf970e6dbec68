//! The table of the nodes that a phase changed: each of the last good graph beside what became of it.

use super::explanation::Comparison;
use super::graph::naming::{describe, differing_facts};
use super::graph::{Mark, Marks, Traced};
use crate::ir::{Node, NodeId};

const MOST_ROWS: usize = 60;

/// One node in the table.
pub(super) struct Cell {
    pub mark: Mark,
    pub node: String,
    /// Its value, and how often it ran.
    pub outcome: String,
    /// Its stamp and data, where its other version has them otherwise.
    pub facts: String,
}

/// The rows, and how many are left out. Those of nodes that ran are the last to go.
pub(super) fn rows(Comparison { good, changes, .. }: &Comparison, bad: &Traced) -> (Vec<[Option<Cell>; 2]>, usize) {
    let mut rows: Vec<_> = changes.in_good.keys().map(|id| (Some(*id), changes.counterpart(*id))).collect();
    rows.extend(changes.in_bad.iter().filter(|(_, mark)| **mark == Mark::Added).map(|(id, _)| (None, Some(*id))));
    rows.sort_by_key(|(old, new)| !(old.is_some_and(|id| good.ran(id)) || new.is_some_and(|id| bad.ran(id))));
    let left_out = rows.len().saturating_sub(MOST_ROWS);
    rows.truncate(MOST_ROWS);
    rows.sort_by_key(|(old, new)| (old.is_none(), *old, *new));
    let cells = |(old, new): (Option<NodeId>, Option<NodeId>)| {
        let [old, new] = [old.map(|id| good.nodes[&id]), new.map(|id| bad.nodes[&id])];
        [old.map(|node| cell(good, &changes.in_good, node, new)), new.map(|node| cell(bad, &changes.in_bad, node, old))]
    };
    (rows.into_iter().map(cells).collect(), left_out)
}

fn cell(graph: &Traced, marks: &Marks, node: &Node, other: Option<&Node>) -> Cell {
    Cell {
        mark: marks[&node.id],
        node: describe(node, |state| graph.is_in_view(state)),
        outcome: graph.outcome(node.id),
        facts: other.map(|other| differing_facts(node, other)).unwrap_or_default(),
    }
}
