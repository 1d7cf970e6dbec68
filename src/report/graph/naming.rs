//! Nodes in a few words.

use super::edges::{Port, Role, inputs_where};
use crate::ir::{MethodName, Node, NodeId};

/// The data that tell a node from others of its kind, the most telling first.
const TELLING_DATA: [&str; 11] = [
    "field",
    "targetMethod",
    "code",
    "checkedStamp",
    "instanceClass",
    "elementType",
    "reason",
    "exceptionKind",
    "op",
    "descriptor",
    "location",
];

/// Such as `Add`.
pub(in crate::report) fn short_kind(node: &Node) -> &str {
    let class = node.kind.rsplit('.').next().unwrap_or_default();
    class.strip_suffix("Node").unwrap_or(class)
}

/// A node's id and kind, such as `7 Add`.
pub(in crate::report) fn title(node: &Node) -> String {
    format!("{} {}", node.id, short_kind(node))
}

/// The datum that best tells a node from others of its kind, without packages.
pub(in crate::report) fn detail(node: &Node) -> String {
    if let Some(constant) = node.value("value") {
        return constant.to_string();
    }
    if let Some(index) = node.number("index").filter(|_| node.kind == "ParameterNode") {
        return format!("#{index}");
    }
    if node.kind == "ShortCircuitOrNode" {
        let [x, y] = ["xNegated", "yNegated"].map(|datum| if node.flag(datum) { "!" } else { "" });
        return format!("{x}x || {y}y");
    }
    if let Some(displacement) = node.number("displacement") {
        let scale = node.text("stride").and_then(|stride| stride.strip_prefix('S'));
        let scale = scale.filter(|_| node.inputs.get("index").is_some()).map(|scale| format!("×{scale} "));
        return format!("{}{displacement:+}", scale.unwrap_or_default());
    }
    let name = TELLING_DATA.iter().find_map(|name| node.text(name)).unwrap_or_default();
    if let Some(element) = name.strip_prefix("Array: ") {
        return format!("{element}[]");
    }
    let name = MethodName::without_descriptor(name).split(':').next().unwrap_or_default();
    let packages =
        name.split_inclusive('.').take_while(|part| part.ends_with('.') && part.starts_with(char::is_lowercase));
    let name = &name[packages.map(str::len).sum()..];
    match node.number("bci").filter(|_| node.kind == "FrameState") {
        Some(bci) => format!("{name}@{bci}"),
        None if node.flag("negated") => format!("negated {name}"),
        None => name.into(),
    }
}

/// The stamp and the data of a node, where its other version has them otherwise.
pub(in crate::report) fn differing_facts(node: &Node, other: &Node) -> String {
    let stamp = (node.stamp != other.stamp).then(|| node.stamp.to_string());
    let data = node.meaningful_data().filter(|(name, datum)| other.data.get(name) != Some(*datum));
    listed(" [", stamp.into_iter().chain(data.map(|(name, datum)| format!("{name}: {datum}"))), "]")
}

/// What an edge is called beside its arrow. A frame state's values are its locals, then its stack, then its locks.
pub(super) fn port_label(node: &Node, (name, index): Port) -> String {
    let size = |datum| node.number(datum).and_then(|size| usize::try_from(size).ok()).unwrap_or(0);
    let sizes = (node.kind == "FrameState" && name == "values").then(|| (size("localsSize"), size("stackSize")));
    match (index, sizes) {
        (Some(index), Some((locals, _))) if index < locals => format!("local {index}"),
        (Some(index), Some((locals, stack))) if index - locals < stack => format!("stack {}", index - locals),
        (Some(index), Some((locals, stack))) => format!("lock {}", index - locals - stack),
        (Some(index), None) => index.to_string(),
        (None, _) => name.trim_end_matches("Successor").trim_end_matches("Value").trim_end_matches("Edge").into(),
    }
}

/// A node on one line, such as `7 Add(3, 5)` or `9 FloatingRead(8) memory 4`. Only the states in view are named.
pub(in crate::report) fn describe(node: &Node, is_in_view: impl Fn(NodeId) -> bool) -> String {
    let inputs = |is_wanted: fn(Role) -> bool| inputs_where(node, is_wanted).map(|(_, id)| id);
    [
        title(node),
        listed("(", inputs(|role| !matches!(role, Role::Memory | Role::State | Role::Guard)), ")"),
        listed(" ", Some(detail(node)).filter(|detail| !detail.is_empty()), ""),
        listed(" memory ", inputs(|role| role == Role::Memory), ""),
        listed(" guard ", inputs(|role| role == Role::Guard), ""),
        listed(" state ", inputs(|role| role == Role::State).filter(|id| is_in_view(*id)), ""),
        listed(" → ", node.all_successors(), ""),
    ]
    .concat()
}

/// Nothing if there are no items.
fn listed(before: &str, items: impl IntoIterator<Item = impl ToString>, after: &str) -> String {
    let items: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
    if items.is_empty() { String::new() } else { [before, &items.join(", "), after].concat() }
}
