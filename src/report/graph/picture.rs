//! What a picture of a graph shows: the part around the result, as boxes and arrows.

use super::arrows::{Arrow, Flow, arrows};
use super::changes::{Mark, Marks};
use super::cut::cut;
use super::edges::{is_leaf, is_state};
use super::naming::{detail, title};
use super::traced::Traced;
use crate::ir::{Node, NodeId};
use crate::report::text::{clipped, counted, number, printable};
use std::collections::{BTreeMap, BTreeSet};

const LONGEST_LINE: usize = 28;

/// One node's box.
pub(super) struct NodeBox {
    pub title: String,
    /// The node's value and count, or nothing.
    pub outcome: String,
    /// All about the node, for a tooltip.
    pub about: String,
    pub fixed: bool,
    pub ran: bool,
    /// It is a frame state, or part of one.
    pub state: bool,
    /// Execution left the graph here.
    pub deoptimized: bool,
    pub mark: Option<Mark>,
    /// It has the first value that differs.
    pub differs: bool,
    /// An input, predecessor or successor is left out.
    pub cut: bool,
}

/// The part of a graph that is shown.
pub(in crate::report) struct Picture {
    pub title: String,
    /// How much of the graph this is.
    pub extent: String,
    pub(super) boxes: Vec<NodeBox>,
    pub(super) arrows: Vec<Arrow<usize>>,
}

impl Picture {
    /// Shows at most `most` nodes, around the result and the node whose value `differs`.
    pub fn new(title: String, graph: &Traced, marks: &Marks, differs: Option<NodeId>, most: usize) -> Picture {
        let all = arrows(graph);
        let shown = cut(graph, &all, marks, differs, most);
        let is_shown = |id: &NodeId| shown.contains(id);
        let controls = all.iter().filter(|arrow| arrow.flow == Flow::Control);
        let fixed: BTreeSet<NodeId> = controls.flat_map(|arrow| [arrow.from, arrow.to]).collect();
        let is_loose =
            |arrow: &&Arrow<NodeId>| !is_shown(&arrow.from) || (arrow.flow == Flow::Control && !is_shown(&arrow.to));
        let loose_end = |arrow: &Arrow<NodeId>| if is_shown(&arrow.from) { arrow.from } else { arrow.to };
        let open: BTreeSet<NodeId> = all.iter().filter(is_loose).map(loose_end).collect();
        let node_box = |id: NodeId| NodeBox {
            fixed: fixed.contains(&id),
            differs: differs == Some(id),
            cut: open.contains(&id),
            ..plain_box(graph, graph.nodes[&id], marks.get(&id).copied())
        };
        let mut boxes: Vec<NodeBox> = shown.iter().map(|id| node_box(*id)).collect();
        let places: BTreeMap<NodeId, usize> = shown.iter().copied().zip(0..).collect();
        let mut used_leaves = BTreeSet::new();
        let mut arrows = Vec::new();
        for Arrow { from, to, flow, label, backward, taken } in all.iter().cloned() {
            let (Some(&(mut source)), Some(&target)) = (places.get(&from), places.get(&to)) else { continue };
            // A leaf gets a box at each use, which saves many long arrows.
            if is_leaf(graph.nodes[&from]) && boxes.len() < most.saturating_mul(2) && !used_leaves.insert(from) {
                source = boxes.len();
                boxes.push(node_box(from));
            }
            arrows.push(Arrow { from: source, to: target, flow, label, backward, taken });
        }
        Picture { title: printable(&title).into(), extent: extent(graph, &shown), boxes, arrows }
    }

    pub fn has_memory_edges(&self) -> bool {
        self.arrows.iter().any(|arrow| arrow.flow == Flow::Memory)
    }

    pub fn has_deoptimization(&self) -> bool {
        self.boxes.iter().any(|node| node.deoptimized)
    }
}

fn extent(graph: &Traced, shown: &BTreeSet<NodeId>) -> String {
    let (has_result, shown) = (graph.result_node().is_some_and(|id| shown.contains(&id)), shown.len());
    let in_view = graph.in_view().count();
    let nodes = counted(in_view, "node");
    let centre = match graph.result_node().map(|id| &*graph.nodes[&id].kind) {
        _ if !has_result => "the difference",
        _ if graph.deoptimized_at.is_some() => "the deoptimization",
        Some("ReturnNode" | "UnwindNode") => "the result",
        _ => "the last step",
    };
    let part = if shown == in_view { nodes } else { format!("{} of {nodes}, around {centre}", number(shown)) };
    match graph.nodes.len() - in_view {
        0 => part,
        hidden => format!("{part}; {} of unused frame states left out", counted(hidden, "more node")),
    }
}

fn plain_box(graph: &Traced, node: &Node, mark: Option<Mark>) -> NodeBox {
    let sign = mark.map(|mark| format!("{} ", mark.sign())).unwrap_or_default();
    let outcome = graph.outcome(node.id);
    let data = node.meaningful_data().map(|(name, datum)| format!("{name}: {datum}"));
    let facts = [format!("{} {}", node.id, node.kind), outcome.clone(), node.stamp.to_string(), node.at.to_string()];
    let about =
        facts.into_iter().chain(data).filter(|fact| !fact.is_empty()).map(|fact| clipped(&fact, 200).into_owned());
    let title = format!("{sign}{} {}", clipped(&title(node), LONGEST_LINE), clipped(&detail(node), LONGEST_LINE));
    NodeBox {
        title: title.trim_end().into(),
        outcome: clipped(&outcome, LONGEST_LINE).into(),
        about: about.take(12).collect::<Vec<_>>().join("\n"),
        fixed: false,
        ran: graph.ran(node.id),
        state: is_state(node),
        deoptimized: graph.deoptimized_at == Some(node.id),
        mark,
        differs: false,
        cut: false,
    }
}
