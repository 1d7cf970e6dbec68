//! A case's stages as BGV, the format of Graal's Ideal Graph Visualizer (IGV).

mod stream;

use super::graph::Traced;
use super::graph::edges::{Role, is_state};
use super::graph::naming::{detail, short_kind};
use super::replayed::{Replayed, ReplayedStage};
use super::text::clipped;
use crate::ir::{Edge, Node, NodeId, Record};
use rayon::prelude::*;
use rustc_hash::FxHashSet;
use std::io::{self, Write};
use stream::{NodeClass, Port, Properties, Property, Stream};

/// Writes one group with a graph for each stage. A stage without a graph, such as `compiled`, has an empty one.
pub(crate) fn write_bgv(case: &Replayed, out: &mut dyn Write) -> io::Result<()> {
    let result = case.result;
    let mut about = texts([("case", &*result.id), ("test", &result.test), ("verdict", result.verdict.name())]);
    about.extend(texts([("arguments", case.arguments().trim_end()), ("expected", case.expected().trim_end())]));
    about.extend(texts(case.dump.producer.iter().map(|(name, value)| (name.as_str(), value.as_str()))));
    let mut stream = Stream::begin(out, &result.method, about)?;
    let traced: Vec<_> = case.stages.par_iter().map(|stage| case.trace(stage, 1)).collect();
    for (index, (stage, graph)) in case.stages.iter().zip(&traced).enumerate() {
        let nodes = graph.as_ref().map_or(0, |graph| graph.nodes.len());
        stream.begin_graph(index, &stage.result.name, stage_properties(stage), nodes)?;
        graph.iter().try_for_each(|graph| write_nodes(&mut stream, graph))?;
        stream.end_graph()?;
    }
    stream.end()
}

/// Leaves out the empty ones.
fn texts<'a>(entries: impl IntoIterator<Item = (&'a str, &'a str)>) -> Properties {
    let entries = entries.into_iter().filter(|(_, text)| !text.is_empty());
    entries.map(|(name, text)| (name.into(), Property::Text(text.into()))).collect()
}

fn stage_properties(stage: &ReplayedStage) -> Properties {
    let reason = stage.result.reason.as_deref().unwrap_or_default();
    // IGV applies its filters for Graal to the graphs that call themselves so.
    let mut properties =
        texts([("graph", "StructuredGraph"), ("verdict", stage.result.verdict.name()), ("reason", reason)]);
    properties.push(("resumed".into(), Property::Flag(stage.details.resumed)));
    properties
}

fn write_nodes(stream: &mut Stream, graph: &Traced) -> io::Result<()> {
    let with_predecessor: FxHashSet<NodeId> = graph.nodes.values().flat_map(|node| node.all_successors()).collect();
    for node in graph.nodes.values() {
        let has_predecessor = with_predecessor.contains(&node.id);
        stream.node(node.id, class_of(node), has_predecessor, node_properties(graph, node, has_predecessor))?;
        let present = |id: Option<NodeId>| id.filter(|id| graph.nodes.contains_key(id));
        for (_, edge) in node.inputs.iter().chain(node.successors.iter()) {
            match edge {
                Edge::One(id) => stream.edge(present(Some(*id)))?,
                Edge::Many(ids) => {
                    stream.length(ids.len())?;
                    ids.iter().try_for_each(|id| stream.edge(present(*id)))?;
                }
            }
        }
    }
    Ok(())
}

fn class_of(node: &Node) -> NodeClass {
    let ports = |edges: &Record<Edge>, are_inputs: bool| {
        let port = |(name, edge): (&str, &Edge)| Port {
            name: name.into(),
            is_list: matches!(edge, Edge::Many(_)),
            role: are_inputs.then(|| Role::of(node, name)),
        };
        edges.iter().map(port).collect()
    };
    NodeClass {
        // Dumps lack the package, and IGV's filters look for a class below some `nodes`.
        name: if node.kind.contains('.') { node.kind.to_string() } else { format!("replay.nodes.{}", node.kind) },
        template: "{p#label}",
        inputs: ports(&node.inputs, true),
        successors: ports(&node.successors, false),
    }
}

fn node_properties(graph: &Traced, node: &Node, has_predecessor: bool) -> Properties {
    let visits = graph.trace.visits.get(&node.id);
    let constant = node.value("value").filter(|_| node.kind == "ConstantNode").map(|value| value.to_string());
    let value = constant.or_else(|| visits?.last_value.clone()).unwrap_or_default();
    let first_values = visits.filter(|visits| visits.count > 1).map(|visits| visits.first_values.join(", "));
    let (detail, outcome) = (detail(node), graph.outcome(node.id));
    let label = [short_kind(node), &clipped(&detail, 40), &clipped(&outcome, 40)].map(String::from);
    let label = label.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(" ");
    let mut properties = texts([
        ("label", &*label),
        ("value", &value),
        ("firstValues", &first_values.unwrap_or_default()),
        ("category", category(node, has_predecessor)),
        ("stamp", &node.stamp),
        ("source", &node.at),
    ]);
    properties.push(("ran".into(), Property::Flag(graph.ran(node.id))));
    properties.extend(visits.map(|visits| ("executions".into(), Property::Count(visits.count))));
    for (name, id) in [("deoptimized", graph.deoptimized_at), ("resumedFrom", graph.resumed_from)] {
        properties.extend((id == Some(node.id)).then(|| (name.into(), Property::Flag(true))));
    }
    for (name, datum) in node.data.iter() {
        let text = datum.as_str().map_or_else(|| datum.to_string(), String::from);
        properties.push((format!("data.{name}"), Property::Text(text)));
    }
    properties
}

/// What IGV colours and filters by.
fn category(node: &Node, has_predecessor: bool) -> &'static str {
    match (&*node.kind, node.all_successors().count()) {
        _ if is_state(node) => "state",
        ("MergeNode" | "LoopBeginNode", _) => "merge",
        ("EndNode" | "LoopEndNode", _) => "end",
        ("StartNode" | "BeginNode" | "LoopExitNode" | "ExceptionObjectNode", _) => "begin",
        (_, 2..) => "controlSplit",
        (_, 1) => "fixed",
        _ if has_predecessor => "controlSink",
        _ if node.inputs.get("merge").is_some() => "phi",
        _ if node.inputs.get("loopExit").is_some() => "proxy",
        _ => "floating",
    }
}
