//! Writing a graph as `irgraph [...]`.

use crate::ir::{FieldName, Graph, Node, NodeId, Sort};
use crate::isabelle::constructors::{Slot, VM_EXCEPTIONS, assumed_flags, slots};
use crate::isabelle::literal::{Literal, quote, write_stamp};
use std::borrow::Cow;
use std::collections::BTreeMap;

/// The graph in the notation, or the first node or value that the notation lacks.
pub(super) fn write_graph(graph: &Graph) -> Result<String, String> {
    let mut back_edges: BTreeMap<NodeId, Vec<(i64, NodeId)>> = BTreeMap::new();
    for end in graph.nodes.iter().filter(|node| node.kind == "LoopEndNode") {
        let ends = back_edges.entry(end.inputs.id("loopBegin").unwrap_or(end.id)).or_default();
        ends.push((end.number("endIndex").unwrap_or(0), end.id));
    }
    back_edges.values_mut().for_each(|ends| ends.sort());
    let lines = graph.nodes.iter().map(|node| {
        let node = &*stand_in(node);
        let back_edges = back_edges.get(&node.id).map_or(&[][..], Vec::as_slice);
        Ok(format!("  ({}, ({}), {})", node.id, write_node(node, back_edges)?, write_stamp(&stamp_of(node)?)?))
    });
    Ok(format!("irgraph [\n{}\n  ]", lines.collect::<Result<Vec<_>, String>>()?.join(",\n")))
}

/// A condition is an integer in the notation, so a constant condition is an ordinary constant.
fn stand_in(node: &Node) -> Cow<'_, Node> {
    if node.kind != "LogicConstantNode" {
        return Cow::Borrowed(node);
    }
    let constant = Node { id: node.id, ..Node::of_kind("ConstantNode") }.with_stamp(Sort::Int(32));
    Cow::Owned(constant.with_datum("value", i32::from(node.flag("value"))))
}

/// A field's name in the notation, quoted.
pub(super) fn write_field(name: &str) -> Result<String, String> {
    let field = FieldName::parse(name).ok_or("a field without a class")?;
    quote(&format!("{}::{}", field.class, field.name))
}

/// The stamp, made to name the class where the notation's rule reads it from there.
fn stamp_of(node: &Node) -> Result<String, String> {
    let class = match (node.text("elementType"), node.text("exceptionKind")) {
        (Some(element), _) => format!("{element}[]"),
        (_, Some(kind)) => {
            let known = VM_EXCEPTIONS.iter().find(|known| known.0 == kind);
            known.ok_or(format!("the node {} for {kind}", node.kind))?.1.into()
        }
        _ => return Ok(node.stamp.to_string()),
    };
    Ok(format!("ref non-null exact type {class}"))
}

fn write_node(node: &Node, back_edges: &[(i64, NodeId)]) -> Result<String, String> {
    let slots = slots(&node.kind).ok_or_else(|| format!("the node {}", node.kind))?;
    if let Some((flag, assumed)) = assumed_flags(&node.kind).iter().find(|(flag, set)| node.flag(flag) != *set) {
        return Err(format!("the node {} {} `{flag}`", node.kind, if *assumed { "without" } else { "with" }));
    }
    let mut words = vec![node.kind.to_string()];
    for slot in slots {
        let lacks = |part: &str| format!("the node {} without `{part}`", node.kind);
        words.push(match *slot {
            Slot::Own => node.id.to_string(),
            Slot::Unread => "None".into(),
            // A `RefNode` has either an input or a successor.
            Slot::Input(name) => {
                let passed_on = node.successors.id("next").filter(|_| node.kind == "RefNode");
                node.inputs.id(name).or(passed_on).ok_or_else(|| lacks(name))?.to_string()
            }
            Slot::Optional(name) => node.inputs.id(name).map_or("None".into(), |id| format!("(Some {id})")),
            Slot::Inputs(name) => {
                let ids: Vec<_> = node.inputs.ids(name).into_iter().chain(back_edges.iter().map(|end| end.1)).collect();
                format!("{ids:?}")
            }
            Slot::Successor(name) => node.successors.id(name).ok_or_else(|| lacks(name))?.to_string(),
            Slot::Number(name) | Slot::Width(name) => node.number(name).ok_or_else(|| lacks(name))?.to_string(),
            Slot::Text("field") => write_field(node.text("field").ok_or_else(|| lacks("field"))?)?,
            Slot::Text(name) => quote(node.text(name).ok_or_else(|| lacks(name))?)?,
            Slot::Constant => constant(node)?.to_string(),
            Slot::InvokeKind => match node.text("invokeKind") {
                Some(kind @ ("Static" | "Special" | "Virtual" | "Interface")) => kind.into(),
                _ => return Err(lacks("invokeKind")),
            },
        });
    }
    Ok(words.join(" "))
}

fn constant(node: &Node) -> Result<Literal, String> {
    let value = node.value("value").unwrap_or_default();
    match Sort::of_stamp(&node.stamp) {
        Sort::Int(bits) => Ok(Literal::Int(bits, value.integer().unwrap_or(0))),
        _ => Literal::of_value(&value).map_err(|value| format!("{value} as a constant")),
    }
}
