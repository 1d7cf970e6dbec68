//! What a graph takes its method's arguments to be.

use super::{Graph, Kind, Node, NodeId};

impl Graph {
    /// Whether a constant or a narrowed value stands for an argument, as some tests arrange. The parser itself puts
    /// nothing but parameters into the state at the start.
    pub(crate) fn replaces_a_parameter(&self) -> bool {
        let node = |id: NodeId| self.nodes.iter().find(|node| node.id == id);
        let inputs = |of: &Node, name| Vec::from_iter(of.inputs.get(name).into_iter().flat_map(|edge| edge.targets()));
        let start = node(0).filter(|start| start.kind == "StartNode");
        let state = start.and_then(|start| node(*inputs(start, "stateAfter").first()?));
        let values = state.map(|state| inputs(state, "values")).unwrap_or_default();
        values.into_iter().filter_map(node).any(|value| value.known_kind() != Some(Kind::Parameter))
    }
}
