//! Building and changing nodes, for the code that rewrites graphs.

use super::{Edge, Graph, JavaType, Node, NodeId, Record, Value};
use std::collections::BTreeMap;

impl<T> Record<T> {
    /// Replaces the entry with this name, or adds it.
    pub(crate) fn put(&mut self, name: &str, entry: T) {
        match self.0.iter_mut().find(|(key, _)| key == name) {
            Some(old) => old.1 = entry,
            None => self.0.push((name.into(), entry)),
        }
    }

    /// Removes the entry with this name.
    pub(crate) fn take(&mut self, name: &str) -> Option<T> {
        let position = self.0.iter().position(|(key, _)| key == name)?;
        Some(self.0.remove(position).1)
    }
}

impl Record<Edge> {
    /// The nodes of the edge with this name; none if it is absent.
    pub(crate) fn ids(&self, name: &str) -> Vec<NodeId> {
        self.get(name).into_iter().flat_map(Edge::targets).collect()
    }

    /// The first node of the edge with this name.
    pub(crate) fn id(&self, name: &str) -> Option<NodeId> {
        self.get(name)?.targets().next()
    }

    /// Points each edge at the node that `change` gives for the edge's name and present node.
    pub(crate) fn redirect(&mut self, mut change: impl FnMut(&str, NodeId) -> NodeId) {
        for (name, edge) in &mut self.0 {
            match edge {
                Edge::One(id) => *id = change(name, *id),
                Edge::Many(ids) => ids.iter_mut().flatten().for_each(|id| *id = change(name, *id)),
            }
        }
    }
}

impl FromIterator<NodeId> for Edge {
    fn from_iter<I: IntoIterator<Item = NodeId>>(ids: I) -> Self {
        Edge::Many(ids.into_iter().map(Some).collect())
    }
}

impl Node {
    /// A node without edges or data. It gets its id when it is added to a graph.
    pub(crate) fn of_kind(kind: &str) -> Node {
        Node { kind: kind.into(), ..Node::default() }
    }

    pub(crate) fn with_input(mut self, name: &str, id: NodeId) -> Node {
        self.inputs.put(name, Edge::One(id));
        self
    }

    pub(crate) fn with_successor(mut self, name: &str, id: NodeId) -> Node {
        self.successors.put(name, Edge::One(id));
        self
    }

    pub(crate) fn with_datum(mut self, name: &str, datum: impl serde::Serialize) -> Node {
        self.data.put(name, serde_json::to_value(datum).unwrap_or_default());
        self
    }

    pub(crate) fn with_stamp(mut self, stamp: impl ToString) -> Node {
        self.stamp = stamp.to_string().into();
        self
    }
}

/// Nodes that are about to join a graph, under ids that it does not use.
pub(crate) struct Additions {
    next: NodeId,
    pub nodes: Vec<Node>,
}

impl Additions {
    pub fn to(graph: &Graph) -> Additions {
        let ids = graph.nodes.iter().flat_map(|node| node.all_inputs().chain(node.all_successors()).chain([node.id]));
        Additions { next: ids.max().map_or(0, |last| last.saturating_add(1)), nodes: Vec::new() }
    }

    /// Adds a node and returns its id.
    pub fn add(&mut self, node: Node) -> NodeId {
        let id = self.next;
        self.next = id.saturating_add(1);
        self.nodes.push(Node { id, ..node });
        id
    }
}

impl Graph {
    /// The nodes by id.
    pub(crate) fn by_id(&self) -> BTreeMap<NodeId, &Node> {
        self.nodes.iter().map(|node| (node.id, node)).collect()
    }
}

impl Value {
    /// What a field of this type holds before it is first written.
    pub(crate) fn zero_of(ty: JavaType) -> Value {
        match ty {
            JavaType::Ref | JavaType::Void => Value::Null,
            JavaType::Boolean => Value::Boolean(false),
            JavaType::Long => Value::Long(0),
            JavaType::Float => Value::Float(0),
            JavaType::Double => Value::Double(0),
            JavaType::Byte | JavaType::Char | JavaType::Short | JavaType::Int => Value::Int(0),
        }
    }
}
