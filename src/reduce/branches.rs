//! Cutting the branches that were not taken out of a graph.
//!
//! The split and its condition stay, since the fault may be there. The branch becomes a deoptimization, so that the cut
//! graph either does what the whole one did or gives no result.

use crate::corpus::{Body, Dump, content_key};
use crate::ir::edit::Additions;
use crate::ir::{Edge, Graph, Node, NodeId};
use std::collections::{BTreeMap, BTreeSet};

type Ids = BTreeSet<NodeId>;

/// Cuts the `bytecode` graph of each method down to the nodes that it executed.
pub(super) fn cut_methods(dump: &mut Dump, executed: &BTreeMap<String, Ids>) {
    for (method, nodes) in executed {
        if let Some(body) = dump.methods.get(method).cloned().and_then(|body| cut_body(dump, &body, nodes)) {
            dump.methods.insert(method.clone(), body);
        }
    }
}

/// Cuts the stage at this position of the dump's one compilation.
pub(super) fn cut_stage(dump: &mut Dump, position: usize, executed: &Ids) {
    let key = dump.keys_of_compilations(&dump.cases[0]).next().cloned();
    let Some(mut compilation) = key.and_then(|key| dump.compilations.remove(&key)) else { return };
    if let Some(stage) = compilation.stages.get_mut(position) {
        stage.body = cut_body(dump, &stage.body, executed).unwrap_or(stage.body.clone());
    }
    dump.cases[0].compilations[0] = content_key(&compilation);
    dump.compilations.insert(content_key(&compilation), compilation);
}

fn cut_body(dump: &mut Dump, body: &Body, executed: &Ids) -> Option<Body> {
    let whole = dump.graph(body).ok().filter(|_| !executed.is_empty())?;
    let mut graph = whole.clone();
    end_untaken_branches(&mut graph, executed);
    let reached = reached_by_control(&graph);
    drop_lost_ends(&mut graph, &reached);
    drop_unneeded(&mut graph, &reached);
    dissolve_trivial_merges(&mut graph);
    (graph.nodes.len() <= whole.nodes.len()).then(|| dump.insert_graph(graph))
}

fn end_untaken_branches(graph: &mut Graph, executed: &Ids) {
    let splits = graph.nodes.iter().filter(|node| executed.contains(&node.id) && node.all_successors().count() > 1);
    let untaken: Ids = splits.flat_map(Node::all_successors).filter(|id| !executed.contains(id)).collect();
    let mut additions = Additions::to(graph);
    for begin in graph.nodes.iter_mut().filter(|node| untaken.contains(&node.id)) {
        let stop = Node::of_kind("DeoptimizeNode").with_datum("action", "None").with_datum("reason", "UnreachedCode");
        if begin.successors.get("next").is_some() {
            begin.successors.put("next", Edge::One(additions.add(stop)));
        }
    }
    graph.nodes.append(&mut additions.nodes);
}

/// The fixed nodes that control can still reach.
fn reached_by_control(graph: &Graph) -> Ids {
    let nodes = graph.by_id();
    let merges: BTreeMap<NodeId, NodeId> =
        graph.nodes.iter().flat_map(|merge| merge.inputs.ids("ends").into_iter().map(|end| (end, merge.id))).collect();
    let (mut reached, mut pending) = (Ids::new(), vec![0]);
    while let Some(id) = pending.pop() {
        if let Some(node) = nodes.get(&id).filter(|_| reached.insert(id)) {
            pending.extend(node.all_successors().chain(merges.get(&id).copied()));
        }
    }
    reached
}

/// Takes the ends that are no longer reached out of their merges, and their values out of the phis.
fn drop_lost_ends(graph: &mut Graph, reached: &Ids) {
    let mut ends: BTreeMap<NodeId, Vec<NodeId>> =
        graph.nodes.iter().map(|node| (node.id, node.inputs.ids("ends"))).collect();
    let mut back_edges: Vec<&mut Node> = graph.nodes.iter_mut().filter(|node| node.kind == "LoopEndNode").collect();
    back_edges.sort_by_key(|end| end.number("endIndex"));
    let mut counts: BTreeMap<NodeId, u32> = BTreeMap::new();
    for end in back_edges {
        let header = end.inputs.id("loopBegin").unwrap_or(end.id);
        ends.entry(header).or_default().push(end.id);
        let count = counts.entry(header).or_default();
        end.data.put("endIndex", (*count).into());
        *count += u32::from(reached.contains(&end.id));
    }
    for node in &mut graph.nodes {
        if node.inputs.get("ends").is_some() {
            node.inputs.put("ends", node.inputs.ids("ends").into_iter().filter(|end| reached.contains(end)).collect());
        }
        let ends = node.inputs.id("merge").and_then(|merge| ends.get(&merge));
        if let (Some(ends), Some(Edge::Many(values))) = (ends, node.inputs.get("values")) {
            let kept = values.iter().zip(ends).filter(|(_, end)| reached.contains(end)).map(|(value, _)| *value);
            node.inputs.put("values", Edge::Many(kept.collect()));
        }
    }
}

/// Keeps the fixed nodes that are reached, the guards anchored at them, and all that these use.
fn drop_unneeded(graph: &mut Graph, reached: &Ids) {
    let nodes = graph.by_id();
    let guards = graph.nodes.iter().filter(|node| node.inputs.id("anchor").is_some_and(|at| reached.contains(&at)));
    let mut pending: Vec<NodeId> = guards.map(|guard| guard.id).chain(reached.iter().copied()).collect();
    let mut needed = Ids::new();
    while let Some(id) = pending.pop() {
        if let Some(node) = nodes.get(&id).filter(|_| needed.insert(id)) {
            pending.extend(node.all_inputs());
        }
    }
    graph.nodes.retain(|node| needed.contains(&node.id));
}

/// A merge that is left with one end becomes a plain begin, and each of its phis its one value.
fn dissolve_trivial_merges(graph: &mut Graph) {
    let mut replaced = BTreeMap::new();
    let mut dissolved = Ids::new();
    for merge in graph.nodes.iter_mut().filter(|node| node.kind == "MergeNode") {
        if let [end] = merge.inputs.ids("ends")[..] {
            replaced.insert(end, merge.id);
            dissolved.insert(merge.id);
            merge.kind = "BeginNode".into();
            merge.inputs.take("ends");
        }
    }
    for phi in graph.nodes.iter().filter(|node| node.inputs.id("merge").is_some_and(|id| dissolved.contains(&id))) {
        replaced.extend(phi.inputs.id("values").map(|value| (phi.id, value)));
    }
    // A phi may stand for another. Each look-up shortens its chain, and the bound ends a cycle.
    let bound = replaced.len();
    let gone: Ids = replaced.keys().copied().collect();
    let mut resolve = |_: &str, id| {
        let chain: Vec<_> = std::iter::successors(Some(id), |id| replaced.get(id).copied()).take(bound + 1).collect();
        let last = chain[chain.len() - 1];
        replaced.extend(chain[..chain.len() - 1].iter().map(|id| (*id, last)));
        last
    };
    graph.nodes.retain(|node| !gone.contains(&node.id));
    for node in &mut graph.nodes {
        node.inputs.redirect(&mut resolve);
        node.successors.redirect(&mut resolve);
    }
}
