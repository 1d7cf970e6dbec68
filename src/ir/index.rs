//! A graph with its edges resolved, and the well-formedness rules that need no control flow.

use super::{Edge, Graph, Kind, Node, NodeId, Sort};
use rustc_hash::FxHashMap;

/// The most nodes that a graph may have.
pub const MAX_NODES: usize = 1_000_000;

/// Where a node stands in its graph's list.
pub(crate) type Position = usize;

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
    positions: FxHashMap<NodeId, Position>,
    /// For each end, its merge and the index of its value in that merge's phis.
    ends: FxHashMap<Position, (Position, usize)>,
}

impl<'g> Indexed<'g> {
    /// wf_graph: all the rules together.
    pub fn new(graph: &'g Graph) -> Result<Self, IllFormed> {
        let nodes = &graph.nodes[..];
        if nodes.len() > MAX_NODES {
            return Err(IllFormed(format!("the graph has {} nodes, and the limit is {MAX_NODES}", nodes.len())));
        }
        let positions: FxHashMap<_, _> = nodes.iter().enumerate().map(|(at, node)| (node.id, at)).collect();
        let mut graph = Indexed {
            nodes,
            kinds: nodes.iter().map(Node::known_kind).collect(),
            sorts: nodes.iter().map(|node| Sort::of_stamp(&node.stamp)).collect(),
            start: *positions.get(&0).ok_or_else(|| IllFormed("node 0, the start, is missing".into()))?,
            positions,
            ends: FxHashMap::default(),
        };
        graph.check_start()?;
        graph.check_edges()?;
        let end_counts = graph.link_ends()?;
        graph.check_phis(&end_counts)?;
        graph.check_widths()?;
        Ok(graph)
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
        matches!(self.kinds[at], Some(Kind::ValuePhi | Kind::GuardPhi | Kind::MemoryPhi))
    }

    /// Whether the node's stamp says that it is not null.
    pub fn is_non_null(&self, at: Position) -> bool {
        self.nodes[at].stamp.split(' ').take(3).any(|claim| claim == "non-null")
    }

    pub fn inputs(&self, at: Position) -> impl Iterator<Item = Position> + '_ {
        self.nodes[at].all_inputs().map(|id| self.positions[&id])
    }

    /// The inputs that must come before a node. Only a floating node's place depends on its memory edge.
    pub fn needs(&self, at: Position) -> impl Iterator<Item = Position> + '_ {
        let node = &self.nodes[at];
        let is_needed = move |(name, _): &(&str, &Edge)| match *name {
            "stateAfter" => false,
            "lastLocationAccess" => node.successors.is_empty(),
            _ => true,
        };
        node.inputs.iter().filter(is_needed).flat_map(|(_, edge)| edge.targets()).map(|id| self.positions[&id])
    }

    pub fn successors(&self, at: Position) -> impl Iterator<Item = Position> + '_ {
        self.nodes[at].all_successors().map(|id| self.positions[&id])
    }

    pub fn optional_input(&self, at: Position, name: &str) -> Option<Position> {
        self.follow(self.nodes[at].inputs.get(name)).next()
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
        match self.nodes[at].inputs.get(name)? {
            Edge::Many(ids) => ids.get(index)?.map(|id| self.positions[&id]),
            Edge::One(id) => (index == 0).then(|| self.positions[id]),
        }
    }

    pub fn optional_successor(&self, at: Position, name: &str) -> Option<Position> {
        self.follow(self.nodes[at].successors.get(name)).next()
    }

    pub fn successor(&self, at: Position, name: &str) -> Result<Position, IllFormed> {
        self.optional_successor(at, name).ok_or_else(|| self.broken(at, format_args!("lacks its successor `{name}`")))
    }

    pub fn successor_list(&self, at: Position, name: &str) -> Vec<Position> {
        self.follow(self.nodes[at].successors.get(name)).collect()
    }

    /// The merge that an end leads to, and the index of the end's value in that merge's phis.
    pub fn merge_of(&self, end: Position) -> Option<(Position, usize)> {
        self.ends.get(&end).copied()
    }

    fn follow<'a>(&'a self, edge: Option<&'a Edge>) -> impl Iterator<Item = Position> + 'a {
        edge.into_iter().flat_map(Edge::targets).map(|id| self.positions[&id])
    }

    /// wf_start: node 0 is the start.
    fn check_start(&self) -> Result<(), IllFormed> {
        if self.is(self.start, Kind::Start) { Ok(()) } else { Err(self.broken(self.start, "must be the StartNode")) }
    }

    /// wf_closed: every edge lands on a node.
    fn check_edges(&self) -> Result<(), IllFormed> {
        for (at, node) in self.nodes.iter().enumerate() {
            if self.positions[&node.id] != at {
                return Err(self.broken(at, "shares its id with another node"));
            }
            for (name, edge) in node.inputs.iter().chain(node.successors.iter()) {
                if let Some(id) = edge.targets().find(|id| !self.positions.contains_key(id)) {
                    return Err(
                        self.broken(at, format_args!("has an edge `{name}` to node {id}, which does not exist"))
                    );
                }
            }
        }
        Ok(())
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
