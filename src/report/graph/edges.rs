//! A node's edges, and what each input is for. A dump has only their names.

use crate::ir::{Edge, Node, NodeId, Record};

/// An edge's name, and its place if it is in a list.
pub(in crate::report) type Port<'a> = (&'a str, Option<usize>);

/// What a node uses an input for. The names are those of Graal's input types.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::report) enum Role {
    Value,
    Memory,
    Condition,
    State,
    Guard,
    Anchor,
    Association,
}

impl Role {
    pub fn of(node: &Node, input: &str) -> Role {
        match (&*node.kind, input) {
            (_, "lastLocationAccess")
            | ("MemoryPhiNode", "values")
            | ("MemoryProxyNode", "value")
            | ("MemoryMapNode", "nodes") => Role::Memory,
            (
                _,
                "stateAfter" | "stateBefore" | "stateDuring" | "state" | "outerFrameState" | "virtualObjectMappings",
            ) => Role::State,
            (_, "guard" | "guards" | "boundsCheck" | "storeCheck" | "loopLink" | "protectedNonOverflowingUnsigned")
            | ("GuardPhiNode", "values")
            | ("GuardProxyNode", "value") => Role::Guard,
            _ if input.ends_with("Guard") => Role::Guard,
            (_, "anchor") => Role::Anchor,
            (_, "condition") => Role::Condition,
            (_, "ends" | "merge" | "loopBegin" | "loopExit" | "proxyPoint" | "monitorId" | "monitorIds" | "locks") => {
                Role::Association
            }
            _ => Role::Value,
        }
    }
}

/// Whether the node only describes how to go on after a deoptimization.
pub(in crate::report) fn is_state(node: &Node) -> bool {
    matches!(&*node.kind, "FrameState" | "VirtualObjectState" | "MaterializedObjectState")
}

pub(in crate::report) fn is_leaf(node: &Node) -> bool {
    matches!(&*node.kind, "ConstantNode" | "ParameterNode")
}

pub(super) fn targets(edges: &Record<Edge>) -> impl Iterator<Item = (Port<'_>, NodeId)> {
    edges.iter().flat_map(|(name, edge)| {
        let targets: Vec<_> = match edge {
            Edge::One(id) => vec![(None, *id)],
            Edge::Many(ids) => ids.iter().enumerate().filter_map(|(index, id)| Some((Some(index), (*id)?))).collect(),
        };
        targets.into_iter().map(move |(index, id)| ((name, index), id))
    })
}

/// The inputs whose role passes the test.
pub(super) fn inputs_where(node: &Node, is_wanted: impl Fn(Role) -> bool) -> impl Iterator<Item = (Port<'_>, NodeId)> {
    targets(&node.inputs).filter(move |((name, _), _)| is_wanted(Role::of(node, name)))
}

/// The targets of a node's inputs and successors.
pub(super) fn edges(node: &Node) -> impl Iterator<Item = (Port<'_>, NodeId)> {
    targets(&node.inputs).chain(targets(&node.successors))
}
