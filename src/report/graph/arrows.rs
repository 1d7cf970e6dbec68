//! A graph's edges as arrows that point the way in which control, values and memory go.

use super::edges::{Role, inputs_where, is_state, targets};
use super::naming::port_label;
use super::traced::Traced;
use crate::ir::{Node, NodeId};
use crate::report::text::clipped;

/// What an arrow stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Flow {
    Control,
    Data,
    /// A node sees memory as another left it.
    Memory,
    /// A deoptimization goes on from a state.
    State,
    /// A node belongs to or waits for another, as a phi does to its merge.
    Tie,
}

/// An arrow between two nodes, or between two positions in a picture's boxes.
#[derive(Clone, Debug)]
pub(super) struct Arrow<End> {
    pub from: End,
    pub to: End,
    pub flow: Flow,
    /// Empty where the edge needs no name.
    pub label: String,
    /// It leads into a loop's next round.
    pub backward: bool,
    pub taken: bool,
}

fn flow_of(node: &Node, input: &str) -> Flow {
    match Role::of(node, input) {
        Role::Association if input == "ends" => Flow::Control,
        Role::Value | Role::Condition => Flow::Data,
        Role::Memory => Flow::Memory,
        Role::State => Flow::State,
        Role::Guard | Role::Anchor | Role::Association => Flow::Tie,
    }
}

/// Every edge between two nodes in view.
pub(super) fn arrows(graph: &Traced) -> Vec<Arrow<NodeId>> {
    let mut arrows = Vec::new();
    let mut add = |from, to, flow, label: String, backward| {
        if from != to && graph.is_in_view(from) && graph.is_in_view(to) {
            let (label, taken) = (clipped(&label, 12).into(), graph.ran(from) && graph.ran(to));
            arrows.push(Arrow { from, to, flow, label, backward, taken });
        }
    };
    for node in graph.in_view() {
        for (port, target) in targets(&node.successors) {
            let label = if port.0 == "next" { String::new() } else { port_label(node, port) };
            add(node.id, target, Flow::Control, label, false);
        }
        let operands = inputs_where(node, |role| matches!(role, Role::Value | Role::Condition)).count();
        let mut merge = node.inputs.get("merge").into_iter().flat_map(|edge| edge.targets());
        let is_loop_phi = merge.any(|id| graph.nodes.get(&id).is_some_and(|merge| merge.kind == "LoopBeginNode"));
        for (port @ (name, index), source) in targets(&node.inputs) {
            let flow = flow_of(node, name);
            let label = match (&*node.kind, name, flow) {
                ("LoopEndNode", "loopBegin", _) => {
                    add(node.id, source, Flow::Control, String::new(), true);
                    continue;
                }
                ("LoopExitNode", "loopBegin", _) => continue,
                // Many nodes share a state, and only the one that deoptimized has used it.
                (_, _, Flow::State) if !is_state(node) => continue,
                (_, "outerFrameState", _) => "caller".into(),
                (_, _, Flow::Data) if is_state(node) || (operands > 1 && name != "condition") => port_label(node, port),
                (_, _, Flow::Memory) if index.is_some() => port_label(node, port),
                _ => String::new(),
            };
            let is_next_round =
                is_loop_phi && index > Some(0) && graph.nodes.get(&source).is_some_and(|node| !node.inputs.is_empty());
            add(source, node.id, flow, label, is_next_round);
        }
    }
    if let Some((state, node)) = graph.resumed_from.zip(graph.deoptimized_at) {
        add(state, node, Flow::State, "state".into(), false);
    }
    arrows
}
