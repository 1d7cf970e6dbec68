//! Graphs for people: what changed between two, which part to show, and how to draw it.

mod changes;
mod dot;
mod layout;
mod matching;
mod picture;
mod svg;

pub(super) use changes::{Changes, FirstDifference, Mark, Marks};
pub(super) use dot::dot;
pub(super) use picture::Picture;
pub(super) use svg::svg;

use crate::check::trace::Trace;
use crate::ir::{Edge, Graph, Node, NodeId, Record};
use std::collections::BTreeMap;

/// A stage's graph, with what one execution did in it. The graph need not be well formed.
pub(super) struct Traced<'d> {
    pub name: String,
    pub nodes: BTreeMap<NodeId, &'d Node>,
    pub trace: Trace,
}

impl<'d> Traced<'d> {
    pub fn new(name: &str, graph: &'d Graph, trace: Trace) -> Traced<'d> {
        Traced { name: name.into(), nodes: graph.nodes.iter().map(|node| (node.id, node)).collect(), trace }
    }

    pub fn ran(&self, id: NodeId) -> bool {
        self.trace.visits.contains_key(&id)
    }

    /// The node's last value, and how often it ran if more than once. A constant needs neither.
    pub fn outcome(&self, id: NodeId) -> String {
        let is_constant = self.nodes.get(&id).is_some_and(|node| node.kind == "ConstantNode");
        let Some(visits) = self.trace.visits.get(&id).filter(|_| !is_constant) else { return String::new() };
        let value = visits.last_value.as_ref().map(|value| format!("= {value}"));
        let times = (visits.count > 1).then(|| format!("×{}", visits.count));
        [value, times].into_iter().flatten().collect::<Vec<_>>().join(" ")
    }

    /// The node at which execution left the graph or stopped.
    fn result_node(&self) -> Option<NodeId> {
        let exits = || self.nodes.values().filter(|node| matches!(&*node.kind, "ReturnNode" | "UnwindNode"));
        let taken = exits().map(|node| node.id).find(|id| self.ran(*id));
        let last_step = || self.trace.last_steps.iter().rev().find(|step| step.depth == 0).map(|step| step.node);
        let newest = || self.trace.visits.iter().max_by_key(|(_, visits)| visits.first_step).map(|(id, _)| *id);
        let candidates = [taken, last_step(), newest(), exits().next().map(|node| node.id)];
        candidates.into_iter().flatten().chain(self.nodes.keys().copied()).find(|id| self.nodes.contains_key(id))
    }
}

/// The targets of some edges, each with the edge's name and its place in a list.
fn edge_targets(edges: &Record<Edge>) -> impl Iterator<Item = ((&str, Option<usize>), NodeId)> {
    edges.iter().flat_map(|(name, edge)| {
        let targets: Vec<_> = match edge {
            Edge::One(id) => vec![(None, *id)],
            Edge::Many(ids) => ids.iter().enumerate().filter_map(|(index, id)| Some((Some(index), (*id)?))).collect(),
        };
        targets.into_iter().map(move |(index, id)| ((name, index), id))
    })
}

/// The targets of a node's inputs and successors.
fn edges(node: &Node) -> impl Iterator<Item = ((&str, Option<usize>), NodeId)> {
    edge_targets(&node.inputs).chain(edge_targets(&node.successors))
}

/// A node's id and kind, such as `7 Add`.
pub(super) fn title(node: &Node) -> String {
    let class = node.kind.rsplit('.').next().unwrap_or_default();
    format!("{} {}", node.id, class.strip_suffix("Node").unwrap_or(class))
}

/// The datum that best tells a node from others of its kind, without packages.
pub(super) fn detail(node: &Node) -> String {
    if let Some(constant) = node.value("value") {
        return constant.to_string();
    }
    if let Some(index) = node.number("index").filter(|_| node.kind == "ParameterNode") {
        return format!("#{index}");
    }
    let names =
        ["field", "targetMethod", "checkedStamp", "instanceClass", "elementType", "reason", "exceptionKind", "op"];
    let name = names.iter().find_map(|name| node.text(name)).unwrap_or_default();
    let name = name.split(['(', ':']).next().unwrap_or_default();
    let packages =
        name.split_inclusive('.').take_while(|part| part.ends_with('.') && part.starts_with(char::is_lowercase));
    name[packages.map(str::len).sum()..].into()
}

/// A node on one line, such as `7 Add(3, 5)`.
pub(super) fn describe(node: &Node) -> String {
    let list = |ids: &mut dyn Iterator<Item = NodeId>| ids.map(|id| id.to_string()).collect::<Vec<_>>().join(", ");
    let (inputs, successors, detail) = (list(&mut node.all_inputs()), list(&mut node.all_successors()), detail(node));
    let part = |before: &str, text: &str, after: &str| {
        if text.is_empty() { String::new() } else { [before, text, after].concat() }
    };
    [title(node), part("(", &inputs, ")"), part(" ", &detail, ""), part(" → ", &successors, "")].concat()
}
