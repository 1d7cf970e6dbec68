//! What a picture of a graph shows: the part around the result, as boxes and arrows.

use super::{Mark, Marks, Traced, detail, edge_targets, title};
use crate::ir::{Node, NodeId};
use crate::report::text::{clipped, counted, number, printable};
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

const LONGEST_LINE: usize = 28;

/// What an arrow stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Flow {
    Control,
    Data,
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

/// One node's box.
pub(super) struct NodeBox {
    pub title: String,
    /// The node's value and count, or nothing.
    pub outcome: String,
    /// All about the node, for a tooltip.
    pub about: String,
    pub fixed: bool,
    pub ran: bool,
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
        let nodes = counted(graph.nodes.len(), "node");
        let is_whole = shown.len() == graph.nodes.len();
        let extent = if is_whole { nodes } else { format!("{} of {nodes}, around the result", number(shown.len())) };
        Picture { title: printable(&title).into(), extent, boxes, arrows }
    }
}

fn is_leaf(node: &Node) -> bool {
    matches!(&*node.kind, "ConstantNode" | "ParameterNode")
}

fn plain_box(graph: &Traced, node: &Node, mark: Option<Mark>) -> NodeBox {
    let sign = mark.map(|mark| format!("{} ", mark.sign())).unwrap_or_default();
    let outcome = graph.outcome(node.id);
    let data = node.data.iter().map(|(name, datum)| format!("{name}: {datum}"));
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
        mark,
        differs: false,
        cut: false,
    }
}

/// Every edge that lands on a node, pointing the way that control or a value goes.
fn arrows(graph: &Traced) -> Vec<Arrow<NodeId>> {
    let mut arrows = Vec::new();
    for node in graph.nodes.values() {
        let mut add = |from, to, flow, label: String, backward| {
            if from != to && graph.nodes.contains_key(&from) && graph.nodes.contains_key(&to) {
                let (label, taken) = (clipped(&label, 12).into(), graph.ran(from) && graph.ran(to));
                arrows.push(Arrow { from, to, flow, label, backward, taken });
            }
        };
        let label = |(name, index): (&str, Option<usize>)| match index {
            Some(index) => index.to_string(),
            None => name.trim_end_matches("Successor").trim_end_matches("Value").trim_end_matches("Edge").into(),
        };
        for (edge, target) in edge_targets(&node.successors) {
            add(node.id, target, Flow::Control, if edge.0 == "next" { String::new() } else { label(edge) }, false);
        }
        let flow = |name: &str| match name {
            "ends" => Flow::Control,
            "merge" | "loopBegin" | "loopExit" | "guard" | "anchor" | "guards" => Flow::Tie,
            _ => Flow::Data,
        };
        let operands = edge_targets(&node.inputs).filter(|((name, _), _)| flow(name) == Flow::Data).count();
        let mut merge = node.inputs.get("merge").into_iter().flat_map(|edge| edge.targets());
        let is_loop_phi = merge.any(|id| graph.nodes.get(&id).is_some_and(|merge| merge.kind == "LoopBeginNode"));
        for (edge, source) in edge_targets(&node.inputs) {
            match (&*node.kind, edge.0) {
                ("LoopEndNode", "loopBegin") => add(node.id, source, Flow::Control, String::new(), true),
                ("LoopExitNode", "loopBegin") => {}
                (_, name) => {
                    let is_named = flow(name) == Flow::Data && operands > 1 && name != "condition";
                    let is_next_round = is_loop_phi
                        && edge.1 > Some(0)
                        && graph.nodes.get(&source).is_some_and(|n| !n.inputs.is_empty());
                    add(source, node.id, flow(name), if is_named { label(edge) } else { String::new() }, is_next_round);
                }
            }
        }
    }
    arrows
}

/// The nodes nearest to the result. What led to it is nearer than what merely uses it. Of the nodes that did not
/// run, only changed ones and the starts of untaken branches are shown, unless nothing ran at all.
fn cut(
    graph: &Traced,
    arrows: &[Arrow<NodeId>],
    marks: &Marks,
    differs: Option<NodeId>,
    most: usize,
) -> BTreeSet<NodeId> {
    if graph.nodes.len() <= most {
        return graph.nodes.keys().copied().collect();
    }
    let mut neighbours: BTreeMap<NodeId, Vec<(usize, NodeId)>> = BTreeMap::new();
    let matters = |id| graph.ran(id) || marks.contains_key(&id) || graph.trace.visits.is_empty();
    for &Arrow { from, to, flow, .. } in arrows {
        let (back, on) = match flow {
            Flow::Control => (3, 3),
            Flow::Data if is_leaf(graph.nodes[&from]) => (0, 1000),
            Flow::Data | Flow::Tie => (2, 12),
        };
        let idle = |id| if graph.ran(id) { 0 } else { 10 };
        if matters(from) || (flow == Flow::Data && graph.ran(to)) {
            neighbours.entry(to).or_default().push((back + idle(from).min(back * 10), from));
        }
        if matters(to) || (flow == Flow::Control && graph.ran(from)) {
            neighbours.entry(from).or_default().push((on + idle(to), to));
        }
    }
    let centres = differs.into_iter().chain(graph.result_node()).map(|id| (0, id));
    let changed = marks.keys().filter(|id| graph.ran(**id)).rev().take(most / 8).map(|id| (8, *id));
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
