//! What a step's verdict rests on that no step checks, beyond what every proof assumes.

use crate::corpus::Dump;
use crate::ir::{Graph, Kind, Node};
use crate::verdict::Assumption;
use std::collections::BTreeSet;

/// For the two graphs of a step of the method.
pub(super) fn premises(dump: &Dump, method: &str, graphs: [&Graph; 2]) -> Vec<Assumption> {
    let nodes = || graphs.into_iter().flat_map(|graph| &graph.nodes);
    if !dump.has_declarations() {
        let touches_heap = |node: &Node| node.stamp.starts_with("ref") || node.accessed_field().is_some();
        return Vec::from_iter(nodes().any(touches_heap).then_some(Assumption::NoDeclarations));
    }
    let named = nodes().filter_map(|node| node.text("code").or(node.text("targetMethod")));
    let methods: BTreeSet<&str> = named.chain([method]).collect();
    let bytecodes =
        methods.into_iter().filter_map(|method| dump.bytecodes_of(method)).flat_map(|listing| &listing.nodes);
    let checks = |node: &Node| {
        matches!(node.known_kind(), Some(Kind::KlassBeingInitializedCheck | Kind::KlassFullyInitializedCheck))
    };
    let initializes =
        bytecodes.into_iter().any(|bytecode| bytecode.text("initializes").is_some()) || nodes().any(checks);
    let has_meanings = nodes().any(|node| node.meaning().is_some());
    initializes
        .then_some(Assumption::ClassesInitialized)
        .into_iter()
        .chain(has_meanings.then_some(Assumption::GivenMeanings))
        .collect()
}
