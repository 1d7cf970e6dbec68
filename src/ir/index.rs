//! A graph with its edges resolved, and the well-formedness rules that need no control flow.

use super::ObjectLayout;
use super::loop_entry::LoopEntry;
use super::{Edge, Graph, Kind, Node, Position, Positions, Sort};
use rustc_hash::FxHashMap;
use std::ops::Range;

/// The most nodes that a graph may have.
pub const MAX_NODES: usize = 1_000_000;

/// A broken well-formedness rule. The message names the node.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{0}")]
pub struct IllFormed(String);

/// A graph whose edges all land on nodes, and whose ends, merges and phis fit together.
pub(crate) struct Indexed<'g> {
    pub nodes: &'g [Node],
    pub kinds: Vec<Option<Kind>>,
    pub sorts: Vec<Sort>,
    pub start: Position,
    /// Present in a graph for OSR.
    pub entry: Option<LoopEntry>,
    /// That of the JVM which the graph is for; the usual one until it is said.
    pub layout: ObjectLayout,
    pub(super) has_vectors: bool,
    positions: Positions,
    links: Vec<Links>,
    /// Where all edges lead: for each node its inputs, and then its successors.
    targets: Vec<u32>,
    /// For each end, its merge and the index of its value in that merge's phis.
    ends: FxHashMap<Position, (Position, usize)>,
}

/// The edges of a node that every pass over a graph asks for.
#[derive(Default)]
struct Links {
    inputs: Range<u32>,
    successors: Range<u32>,
    next: Option<u32>,
    state_after: Option<u32>,
    has_memory_edge: bool,
}

impl<'g> Indexed<'g> {
    /// wf_graph: all the rules together.
    pub fn new(graph: &'g Graph) -> Result<Self, IllFormed> {
        let nodes = &graph.nodes[..];
        if nodes.len() > MAX_NODES {
            return Err(IllFormed(format!("the graph has {} nodes, and the limit is {MAX_NODES}", nodes.len())));
        }
        let positions = Positions::of(nodes);
        let sorts: Vec<Sort> = nodes.iter().map(|node| Sort::of_stamp(&node.stamp)).collect();
        let kinds: Vec<_> = nodes.iter().map(Node::known_kind).collect();
        let mut graph = Indexed {
            nodes,
            has_vectors: sorts.contains(&Sort::Other) || kinds.iter().flatten().any(|kind| kind.takes_vectors()),
            kinds,
            sorts,
            start: positions.get(0).ok_or_else(|| IllFormed("node 0, the start, is missing".into()))?,
            positions,
            links: Vec::with_capacity(nodes.len()),
            targets: Vec::with_capacity(3 * nodes.len()),
            ends: FxHashMap::default(),
            entry: None,
            layout: ObjectLayout::default(),
        };
        graph.entry = nodes[graph.start].loop_entry();
        graph.check_start()?;
        graph.check_edges()?;
        let end_counts = graph.link_ends()?;
        graph.check_phis(&end_counts)?;
        graph.check_widths()?;
        Ok(graph)
    }

    pub fn with_layout(self, layout: ObjectLayout) -> Self {
        Indexed { layout, ..self }
    }

    /// The error that this node breaks a rule.
    pub fn broken(&self, at: Position, rule: impl std::fmt::Display) -> IllFormed {
        IllFormed(format!("node {} ({}) {rule}", self.nodes[at].id, self.nodes[at].kind))
    }

    pub fn is(&self, at: Position, kind: Kind) -> bool {
        self.kinds[at] == Some(kind)
    }

    pub fn is_merge(&self, at: Position) -> bool {
        matches!(self.kinds[at], Some(Kind::Merge | Kind::LoopBegin))
    }

    pub fn is_phi(&self, at: Position) -> bool {
        matches!(self.kinds[at], Some(Kind::ValuePhi | Kind::GuardPhi | Kind::MemoryPhi | Kind::VectorPhi))
    }

    /// Whether the node's stamp says that it is not null.
    pub fn is_non_null(&self, at: Position) -> bool {
        self.nodes[at].stamp.split(' ').take(3).any(|claim| claim == "non-null")
    }

    pub fn inputs(&self, at: Position) -> impl Iterator<Item = Position> + '_ {
        self.targets(&self.links[at].inputs)
    }

    /// The inputs that must come before a node. Only a floating node's place depends on its memory edge.
    pub fn for_each_need(&self, at: Position, mut visit: impl FnMut(Position)) {
        let links = &self.links[at];
        if links.state_after.is_none() && !links.has_memory_edge {
            return self.inputs(at).for_each(visit);
        }
        for (name, edge) in self.nodes[at].inputs.iter() {
            if name != "stateAfter" && (name != "lastLocationAccess" || self.nodes[at].successors.is_empty()) {
                self.follow(Some(edge)).for_each(&mut visit);
            }
        }
    }

    pub fn successors(&self, at: Position) -> impl ExactSizeIterator<Item = Position> + '_ {
        self.targets(&self.links[at].successors)
    }

    pub fn next(&self, at: Position) -> Option<Position> {
        self.links[at].next.map(|next| next as Position)
    }

    pub fn state_after(&self, at: Position) -> Option<Position> {
        self.links[at].state_after.map(|state| state as Position)
    }

    fn targets(&self, range: &Range<u32>) -> impl ExactSizeIterator<Item = Position> + '_ {
        self.targets[range.start as usize..range.end as usize].iter().map(|at| *at as Position)
    }

    pub fn optional_input(&self, at: Position, name: &str) -> Option<Position> {
        self.first(self.nodes[at].inputs.get(name)?)
    }

    fn first(&self, edge: &Edge) -> Option<Position> {
        match edge {
            Edge::One(id) => self.positions.get(*id),
            Edge::Many(ids) => self.positions.get(*ids.iter().flatten().next()?),
        }
    }

    pub fn input(&self, at: Position, name: &str) -> Result<Position, IllFormed> {
        self.optional_input(at, name).ok_or_else(|| self.broken(at, format_args!("lacks its input `{name}`")))
    }

    /// A list of inputs without its gaps; an absent list is empty.
    pub fn input_list(&self, at: Position, name: &str) -> Vec<Position> {
        self.follow(self.nodes[at].inputs.get(name)).collect()
    }

    /// The length of a list of inputs, counting the gaps.
    pub fn input_count(&self, at: Position, name: &str) -> usize {
        self.nodes[at].inputs.get(name).map_or(0, |edge| if let Edge::Many(ids) = edge { ids.len() } else { 1 })
    }

    /// One entry of a list of inputs, counting the gaps.
    pub fn input_at(&self, at: Position, name: &str, index: usize) -> Option<Position> {
        self.entry(self.nodes[at].inputs.get(name)?, index)
    }

    pub(super) fn entry(&self, edge: &Edge, index: usize) -> Option<Position> {
        self.positions.get(match edge {
            Edge::Many(ids) => (*ids.get(index)?)?,
            Edge::One(id) => (index == 0).then_some(*id)?,
        })
    }

    pub fn optional_successor(&self, at: Position, name: &str) -> Option<Position> {
        self.first(self.nodes[at].successors.get(name)?)
    }

    /// Where an exception of the node goes. A call whose edge is unreachable deoptimizes, like one that has none.
    pub fn exception_edge(&self, at: Position) -> Option<Position> {
        let is_call = matches!(self.kinds[at], Some(Kind::InvokeWithException | Kind::CopyOf | Kind::CopyOfRange));
        self.optional_successor(at, "exceptionEdge").filter(|edge| !(is_call && self.is(*edge, Kind::UnreachableBegin)))
    }

    pub fn successor(&self, at: Position, name: &str) -> Result<Position, IllFormed> {
        self.optional_successor(at, name).ok_or_else(|| self.broken(at, format_args!("lacks its successor `{name}`")))
    }

    pub fn successor_list(&self, at: Position, name: &str) -> Vec<Position> {
        self.follow(self.nodes[at].successors.get(name)).collect()
    }

    /// The merge that an end leads to, and the index of the end's value in that merge's phis.
    pub fn merge_of(&self, end: Position) -> Option<(Position, usize)> {
        let is_end = matches!(self.kinds[end], Some(Kind::End | Kind::LoopEnd));
        if is_end { self.ends.get(&end).copied() } else { None }
    }

    fn follow<'a>(&'a self, edge: Option<&'a Edge>) -> impl Iterator<Item = Position> + 'a {
        edge.into_iter().flat_map(Edge::targets).filter_map(|id| self.positions.get(id))
    }

    /// wf_start: node 0 is the start.
    fn check_start(&self) -> Result<(), IllFormed> {
        if self.is(self.start, Kind::Start) { Ok(()) } else { Err(self.broken(self.start, "must be the StartNode")) }
    }

    /// wf_closed: every edge lands on a node.
    fn check_edges(&mut self) -> Result<(), IllFormed> {
        for (at, node) in self.nodes.iter().enumerate() {
            if self.positions.get(node.id) != Some(at) {
                return Err(self.broken(at, "shares its id with another node"));
            }
            let (mut links, first) = (Links::default(), self.targets.len() as u32);
            for (name, edge) in node.inputs.iter() {
                let target = self.link(at, name, edge)?;
                links.state_after = links.state_after.or(target.filter(|_| name == "stateAfter"));
                links.has_memory_edge |= name == "lastLocationAccess";
            }
            links.inputs = first..self.targets.len() as u32;
            for (name, edge) in node.successors.iter() {
                links.next = links.next.or(self.link(at, name, edge)?.filter(|_| name == "next"));
            }
            links.successors = links.inputs.end..self.targets.len() as u32;
            self.links.push(links);
        }
        Ok(())
    }

    /// Notes where an edge leads, and returns the first of those nodes.
    fn link(&mut self, at: Position, name: &str, edge: &Edge) -> Result<Option<u32>, IllFormed> {
        let first = self.targets.len();
        let ids = match edge {
            Edge::One(id) => &[Some(*id)][..],
            Edge::Many(ids) => ids,
        };
        for &id in ids.iter().flatten() {
            let Some(target) = self.positions.get(id) else {
                return Err(self.broken(at, format_args!("has an edge `{name}` to node {id}, which does not exist")));
            };
            self.targets.push(target as u32);
        }
        Ok(self.targets.get(first).copied())
    }

    /// wf_ends: every end is used by a merge. Returns how many ends each merge has.
    fn link_ends(&mut self) -> Result<FxHashMap<Position, usize>, IllFormed> {
        let mut counts = FxHashMap::default();
        let mut loop_ends = Vec::new();
        for at in 0..self.nodes.len() {
            if self.is_merge(at) {
                let ends = self.input_list(at, "ends");
                counts.insert(at, ends.len());
                for (index, end) in ends.into_iter().enumerate() {
                    if !self.is(end, Kind::End) {
                        return Err(self.broken(at, format_args!("lists node {}, which is no end", self.nodes[end].id)));
                    }
                    if self.ends.insert(end, (at, index)).is_some() {
                        return Err(self.broken(end, "is listed as an end more than once"));
                    }
                }
            } else if self.is(at, Kind::LoopEnd) {
                let header = self.input(at, "loopBegin")?;
                if !self.is(header, Kind::LoopBegin) {
                    return Err(self.broken(at, "has a `loopBegin` that is no LoopBeginNode"));
                }
                loop_ends.push((self.nodes[at].number("endIndex").unwrap_or(0), self.nodes[at].id, at, header));
            }
        }
        loop_ends.sort_unstable();
        for (_, _, end, header) in loop_ends {
            let count = counts.entry(header).or_default();
            self.ends.insert(end, (header, *count));
            *count += 1;
        }
        match (0..self.nodes.len()).find(|at| self.is(*at, Kind::End) && !self.ends.contains_key(at)) {
            Some(unused) => Err(self.broken(unused, "is not used by any merge")),
            None => Ok(counts),
        }
    }

    /// wf_phis: each phi has a value for each end of its merge.
    fn check_phis(&self, end_counts: &FxHashMap<Position, usize>) -> Result<(), IllFormed> {
        for phi in (0..self.nodes.len()).filter(|at| self.is_phi(*at)) {
            let merge = self.input(phi, "merge")?;
            let ends = *end_counts.get(&merge).ok_or_else(|| self.broken(phi, "has a `merge` that is no merge"))?;
            let values = self.input_list(phi, "values").len();
            let complete = values == ends && (0..ends).all(|end| self.input_at(phi, "values", end).is_some());
            // A path on which nothing needs guarding leaves a gap in a guard phi.
            if !complete && self.is(phi, Kind::ValuePhi) {
                return Err(self.broken(phi, format_args!("has {values} values, but its merge has {ends} ends")));
            }
        }
        Ok(())
    }
}
