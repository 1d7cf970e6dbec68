//! A stage's graph, with what one execution did in it.

use super::edges::{Role, inputs_where, is_leaf, is_state};
use super::naming::{detail, title};
use crate::checks::trace::Trace;
use crate::ir::{Graph, Node, NodeId, Rewrite};
use crate::verdict::Deoptimization;
use std::collections::{BTreeMap, BTreeSet};

/// The graph need not be well formed.
pub(in crate::report) struct Traced<'d> {
    pub name: String,
    pub nodes: BTreeMap<NodeId, &'d Node>,
    pub trace: Trace,
    /// The node at which the stage deoptimized.
    pub deoptimized_at: Option<NodeId>,
    /// The frame state that it went on from.
    pub resumed_from: Option<NodeId>,
    /// What execution used although the trace has no step for it.
    also_used: BTreeSet<NodeId>,
    /// The frame states that played no part, and the nodes that only they use. They can be half of a graph.
    idle_states: BTreeSet<NodeId>,
    predecessors: BTreeMap<NodeId, &'d Node>,
    pub rewrite: Option<Rewrite>,
}

impl<'d> Traced<'d> {
    pub fn new(name: &str, graph: &'d Graph, trace: Trace, deoptimization: Option<&Deoptimization>) -> Traced<'d> {
        let nodes: BTreeMap<NodeId, &Node> = graph.nodes.iter().map(|node| (node.id, node)).collect();
        let deoptimized_at = deoptimization.map(|at| at.node).filter(|id| nodes.contains_key(id));
        let resumed_from = deoptimization.and_then(|at| at.state).filter(|id| nodes.contains_key(id));
        let (also_used, idle_states) = Default::default();
        let predecessors =
            graph.nodes.iter().flat_map(|node| node.all_successors().map(move |next| (next, node))).collect();
        let (name, rewrite) = (name.into(), graph.rewrite());
        let mut traced =
            Traced { name, nodes, trace, deoptimized_at, resumed_from, also_used, idle_states, predecessors, rewrite };
        traced.also_used = traced.find_also_used();
        traced.idle_states = traced.find_idle_states();
        traced
    }

    /// The point of deoptimization, its states, and the constants and parameters in them.
    fn find_also_used(&self) -> BTreeSet<NodeId> {
        let mut used: BTreeSet<NodeId> = self.deoptimized_at.into_iter().collect();
        let mut pending: Vec<NodeId> = self.resumed_from.into_iter().collect();
        while let Some(id) = pending.pop() {
            if let Some(part) = self.nodes.get(&id).filter(|node| (is_state(node) || is_leaf(node)) && used.insert(id))
            {
                pending.extend(part.all_inputs());
            }
        }
        used
    }

    fn find_idle_states(&self) -> BTreeSet<NodeId> {
        let mut uses: BTreeMap<NodeId, usize> = BTreeMap::new();
        for input in self.nodes.values().flat_map(|node| node.all_inputs().chain(node.all_successors())) {
            *uses.entry(input).or_default() += 1;
        }
        let mut pending: Vec<&Node> = self.nodes.values().copied().filter(|node| is_state(node)).collect();
        let mut idle = BTreeSet::new();
        while let Some(node) = pending.pop() {
            if self.also_used.contains(&node.id) || !node.successors.is_empty() || !idle.insert(node.id) {
                continue;
            }
            for (_, input) in inputs_where(node, |role| role != Role::State) {
                let left = uses.entry(input).and_modify(|left| *left -= 1).or_default();
                pending.extend(self.nodes.get(&input).filter(|_| *left == 0));
            }
        }
        idle
    }

    pub fn ran(&self, id: NodeId) -> bool {
        self.trace.visits.contains_key(&id) || self.also_used.contains(&id)
    }

    pub fn predecessor(&self, id: NodeId) -> Option<&'d Node> {
        self.predecessors.get(&id).copied()
    }

    /// A constant has its value whether or not the trace lists it.
    pub fn last_value(&self, id: NodeId) -> Option<String> {
        let constant =
            || Some(self.nodes.get(&id).filter(|node| node.kind == "ConstantNode")?.value("value")?.to_string());
        self.trace.visits.get(&id).and_then(|visits| visits.last_value.clone()).or_else(constant)
    }

    /// Whether pictures and lists of changes have the node.
    pub fn is_in_view(&self, id: NodeId) -> bool {
        self.nodes.contains_key(&id) && !self.idle_states.contains(&id)
    }

    pub fn in_view(&self) -> impl Iterator<Item = &'d Node> {
        self.nodes.values().copied().filter(|node| self.is_in_view(node.id))
    }

    /// The node's last value, and how often it ran if more than once. A constant needs neither.
    pub fn outcome(&self, id: NodeId) -> String {
        let is_constant = self.nodes.get(&id).is_some_and(|node| node.kind == "ConstantNode");
        let visits = self.trace.visits.get(&id).filter(|_| !is_constant);
        let value = visits.and_then(|visits| visits.last_value.as_ref()).map(|value| format!("= {value}"));
        let times = visits.filter(|visits| visits.count > 1).map(|visits| format!("×{}", visits.count));
        let exit = (self.deoptimized_at == Some(id)).then(|| "↩ deoptimized".into());
        [value, times, exit].into_iter().flatten().collect::<Vec<_>>().join(" ")
    }

    /// Such as `deoptimized at node 8 Guard NullCheckException, to the state 5 FrameState Sums.add@4`.
    pub fn deoptimization(&self) -> Option<String> {
        let named = |id| format!("{} {}", title(self.nodes[&id]), detail(self.nodes[&id])).trim_end().to_owned();
        let state = self.resumed_from.map(|state| format!(", to the state {}", named(state)));
        Some(format!("deoptimized at node {}{}", named(self.deoptimized_at?), state.unwrap_or_default()))
    }

    /// The node at which execution left the graph or stopped.
    pub fn result_node(&self) -> Option<NodeId> {
        let exits = || self.nodes.values().filter(|node| matches!(&*node.kind, "ReturnNode" | "UnwindNode"));
        let taken = exits().map(|node| node.id).find(|id| self.ran(*id));
        let last_step = || self.trace.last_steps.iter().rev().find(|step| step.depth == 0).map(|step| step.node);
        let newest = || self.trace.visits.iter().max_by_key(|(_, visits)| visits.first_step).map(|(id, _)| *id);
        let candidates = [self.deoptimized_at, taken, last_step(), newest(), exits().next().map(|node| node.id)];
        candidates.into_iter().flatten().chain(self.nodes.keys().copied()).find(|id| self.is_in_view(*id))
    }
}
