//! A case is one call, so the tested graph itself must run the initializer before, and gather what a checker reads after.

use super::subject::{Checker, Place, Subject};
use crate::ir::edit::Additions;
use crate::ir::{Edge, Graph, Node, NodeId, Value};
use crate::isabelle::literal::Literal;
use crate::isabelle::{INITIALIZER, Parsed, problem};

/// The key of the extended graph among a subject's graphs. No string of the notation holds a line break.
pub(super) const EXTENDED: &str = "\nentry";

/// The object that the graph of an `object_test` returns: it has one field for each condition of the checker.
pub(super) struct Checked {
    pub class: String,
    /// Each field in the notation's spelling, and its expected value.
    pub fields: Vec<(String, Literal)>,
}

/// Adds the graph [`EXTENDED`] to a subject that has an initializer or a checker.
pub(super) fn extend(subject: &mut Subject, at: usize) -> Parsed<Option<Checked>> {
    let initializes = subject.graphs.contains_key(INITIALIZER);
    if !initializes && subject.checker.is_none() {
        return Ok(None);
    }
    let mut graph = subject.graphs[subject.entry].clone();
    let mut additions = Additions::to(&graph);
    if initializes {
        call_initializer(&mut graph, &mut additions);
    }
    let checked = subject.checker.as_ref().map(|checker| return_checked(&mut graph, &mut additions, checker, at));
    graph.nodes.append(&mut additions.nodes);
    subject.graphs.insert(EXTENDED.into(), graph);
    checked.transpose()
}

fn call_initializer(graph: &mut Graph, additions: &mut Additions) {
    if let Some(start) = graph.nodes.iter_mut().find(|node| node.id == 0) {
        let target = additions.add(Node::of_kind("MethodCallTargetNode").with_datum("targetMethod", INITIALIZER));
        start.successors.redirect(|_, next| {
            additions.add(Node::of_kind("InvokeNode").with_input("callTarget", target).with_successor("next", next))
        });
    }
}

fn return_checked(graph: &mut Graph, additions: &mut Additions, checker: &Checker, at: usize) -> Parsed<Checked> {
    let is_void = graph.nodes.iter().all(|node| node.inputs.get("result").is_none());
    let mut checked = Checked { class: format!("veriopt.{}", checker.name), fields: Vec::new() };
    let mut places = Vec::new();
    for (place, literal) in &checker.conditions {
        let name = match place {
            Place::Result if is_void && matches!(literal, Literal::Void | Literal::Null) => continue,
            Place::Result | Place::Field(_) if is_void => return problem(at, "the checker reads a `void` result"),
            Place::Result => "result",
            Place::Field(field) | Place::Static(field) => field,
        };
        checked.fields.push((format!("{}::{}::{name}", checked.class, places.len()), literal.clone()));
        places.push(*place);
    }
    // Only a reference may be tested for null, so the test also rejects a result of another sort.
    let tests_null = !is_void && checker.wants_object;
    let needs_fields = places.iter().any(|place| matches!(place, Place::Field(_)));
    for exit in graph.nodes.iter_mut().filter(|node| node.kind == "ReturnNode") {
        let (object, result) = (exit.id, exit.inputs.id("result").unwrap_or(exit.id));
        let gather = |additions: &mut Additions| gather(additions, object, result, &places, &checked);
        let mut next = gather(additions);
        if tests_null {
            let on_null = if needs_fields { return_null(additions) } else { gather(additions) };
            let [on_null, otherwise] =
                [on_null, next].map(|next| additions.add(Node::of_kind("BeginNode").with_successor("next", next)));
            let is_null = additions.add(Node::of_kind("IsNullNode").with_input("value", result));
            let split = Node::of_kind("IfNode").with_input("condition", is_null);
            next = additions
                .add(split.with_successor("trueSuccessor", on_null).with_successor("falseSuccessor", otherwise));
        }
        let allocation = Node { id: object, ..Node::of_kind("NewInstanceNode") }.with_successor("next", next);
        *exit = allocation.with_datum("instanceClass", &checked.class).with_datum("fillContents", true);
    }
    Ok(checked)
}

fn returning(result: NodeId) -> Node {
    Node::of_kind("ReturnNode").with_input("result", result)
}

fn return_null(additions: &mut Additions) -> NodeId {
    let null = additions.add(Node::of_kind("ConstantNode").with_datum("value", Value::Null).with_stamp("ref"));
    additions.add(returning(null))
}

/// Adds nodes that copy each place into a field of `object` and return it. Gives the first of them.
fn gather(additions: &mut Additions, object: NodeId, result: NodeId, places: &[Place], checked: &Checked) -> NodeId {
    let mut next = additions.add(returning(object));
    for (place, (field, _)) in places.iter().zip(&checked.fields).rev() {
        let store = Node::of_kind("StoreFieldNode").with_input("object", object).with_datum("field", field);
        let store = additions.add(store.with_input("value", result).with_successor("next", next));
        let load = |field| Node::of_kind("LoadFieldNode").with_datum("field", field).with_successor("next", store);
        let load = match place {
            Place::Result => None,
            Place::Field(field) => Some(load(field).with_input("object", result)),
            Place::Static(field) => Some(load(field)),
        };
        next = store;
        if let (Some(load), Some(position)) = (load, additions.nodes.len().checked_sub(1)) {
            next = additions.add(load);
            additions.nodes[position].inputs.put("value", Edge::One(next));
        }
    }
    next
}
