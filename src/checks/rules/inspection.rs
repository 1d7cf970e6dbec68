//! One stage's graph as the rules see it, with its control flow in both directions.

use crate::corpus::Dump;
use crate::ir::{Graph, GraphFacts, Indexed, Kind, NodeId, Position};
use crate::verdict::Rule;
use rustc_hash::FxHashSet;
use std::cell::OnceCell;
use std::fmt::Display;

/// A rule that reads graphs. It gets those of one compilation in order, and may remember what it saw.
pub(super) trait Inspector {
    fn inspect(&mut self, stage: &Inspection) -> Option<Breach>;
}

#[derive(Clone)]
pub(super) struct Breach {
    pub rule: Rule,
    pub node: Option<NodeId>,
    pub detail: String,
}

pub(super) struct Inspection<'g> {
    pub dump: &'g Dump,
    pub name: &'g str,
    pub graph: Indexed<'g>,
    pub facts: GraphFacts,
    predecessors: OnceCell<Vec<Vec<Position>>>,
}

impl<'g> Inspection<'g> {
    /// Absent if the graph is ill formed, which the replay reports.
    pub fn of(dump: &'g Dump, graph: &'g Graph, name: &'g str) -> Option<Self> {
        Some(Inspection {
            dump,
            name,
            graph: Indexed::new(graph).ok()?,
            facts: graph.facts(),
            predecessors: OnceCell::new(),
        })
    }

    /// The nodes of these kinds.
    pub fn all<'s>(&'s self, kinds: &'s [Kind]) -> impl Iterator<Item = Position> + 's {
        (0..self.graph.nodes.len()).filter(|at| self.is_any(*at, kinds))
    }

    pub fn is_any(&self, at: Position, kinds: &[Kind]) -> bool {
        self.graph.kinds[at].is_some_and(|kind| kinds.contains(&kind))
    }

    pub fn breach(&self, rule: Rule, at: Position, how: impl Display) -> Breach {
        let node = &self.graph.nodes[at];
        let source = if node.at.is_empty() { String::new() } else { format!(", {}", node.at) };
        Breach { rule, node: Some(node.id), detail: format!("node {} ({}{source}) {how}", node.id, node.kind) }
    }

    /// The fixed nodes that control may go to next. An end goes to its merge.
    pub fn successors(&self, at: Position) -> impl Iterator<Item = Position> + '_ {
        self.graph.successors(at).chain(self.graph.merge_of(at).map(|(merge, _)| merge))
    }

    pub fn predecessors(&self, at: Position) -> impl Iterator<Item = Position> + '_ {
        let all = self.predecessors.get_or_init(|| {
            let mut all = vec![Vec::new(); self.graph.nodes.len()];
            (0..all.len()).for_each(|from| self.successors(from).for_each(|to| all[to].push(from)));
            all
        });
        all[at].iter().copied()
    }

    /// The nodes before this one, the nearest first, up to the last merge.
    pub fn straight_back(&self, at: Position) -> impl Iterator<Item = Position> + '_ {
        let before = |at: &Position| self.predecessors(*at).next().filter(|_| !self.graph.is_merge(*at));
        std::iter::successors(before(&at), before).take(self.graph.nodes.len())
    }

    /// The nodes after this one, up to the next branch or end.
    pub fn straight_on(&self, at: Position) -> impl Iterator<Item = Position> + '_ {
        std::iter::successors(self.graph.next(at), |at| self.graph.next(*at)).take(self.graph.nodes.len())
    }
}

/// The nodes that a walk from these reaches, with them.
pub(super) fn reached<I: Iterator<Item = Position>>(
    from: impl IntoIterator<Item = Position>,
    next: impl Fn(Position) -> Option<I>,
) -> FxHashSet<Position> {
    let (mut pending, mut seen) = (Vec::from_iter(from), FxHashSet::default());
    while let Some(at) = pending.pop() {
        if seen.insert(at) {
            pending.extend(next(at).into_iter().flatten());
        }
    }
    seen
}
