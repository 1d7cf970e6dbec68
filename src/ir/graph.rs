//! Nodes and graphs as they are dumped. Any node kind fits; the interpreter gives them meaning.

use super::{Kind, Name, Record, Value};
use schemars::JsonSchema;
use serde::de::{Error, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};

/// Graal's number for a node. Node 0 is the start.
pub type NodeId = u32;

/// The nodes of one method at one stage.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(transparent)]
pub struct Graph {
    /// The nodes, in any order.
    pub nodes: Vec<Node>,
}

impl Graph {
    /// Whether the graphs are equal but for their source positions and provenance.
    pub(crate) fn runs_like(&self, other: &Graph) -> bool {
        let same = |(node, other): (&Node, &Node)| {
            let Node { id, kind, stamp, inputs, successors, data: _, at: _ } = other;
            (&node.id, &node.kind, &node.stamp) == (id, kind, stamp)
                && (&node.inputs, &node.successors) == (inputs, successors)
                && node.has_data_of(other)
        };
        self.nodes.len() == other.nodes.len() && self.nodes.iter().zip(&other.nodes).all(same)
    }
}

/// One node of a graph.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Node {
    /// The number by which edges name this node.
    pub id: NodeId,
    /// The name of Graal's class for this node, such as `AddNode`.
    #[schemars(with = "String")]
    pub kind: Name,
    /// What Graal claims about the node's value; empty if it has none.
    #[serde(default, skip_serializing_if = "str::is_empty")]
    #[schemars(with = "String")]
    pub stamp: Name,
    /// Edges to the nodes that this one uses.
    #[serde(rename = "in", default, skip_serializing_if = "Record::is_empty")]
    pub inputs: Record<Edge>,
    /// Edges to the nodes that control goes on to.
    #[serde(rename = "to", default, skip_serializing_if = "Record::is_empty")]
    pub successors: Record<Edge>,
    /// Everything else that the node holds: a constant, a field, a method.
    #[serde(default, skip_serializing_if = "Record::is_empty")]
    pub data: Record<serde_json::Value>,
    /// The source position, such as `Sums.java:12`.
    #[serde(default, skip_serializing_if = "str::is_empty")]
    #[schemars(with = "String")]
    pub at: Name,
}

/// Where an input or successor leads.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[serde(untagged)]
pub enum Edge {
    /// To one node.
    One(NodeId),
    /// To a list of nodes, which may have gaps.
    Many(Vec<Option<NodeId>>),
}

impl Edge {
    /// The nodes at the far end, without the gaps.
    pub fn targets(&self) -> impl Iterator<Item = NodeId> + '_ {
        let (one, many) = match self {
            Edge::One(id) => (Some(*id), &[][..]),
            Edge::Many(ids) => (None, &ids[..]),
        };
        one.into_iter().chain(many.iter().flatten().copied())
    }
}

impl Node {
    /// The node's kind, if the interpreter knows it.
    pub fn known_kind(&self) -> Option<Kind> {
        Kind::named(&self.kind)
    }

    /// The method that the user has given as its meaning.
    pub(crate) fn meaning(&self) -> Option<&str> {
        self.text("meaning")
    }

    /// Whether neither this tool nor its user says what nodes of its kind do.
    pub(crate) fn is_unknown(&self) -> bool {
        self.known_kind().is_none() && self.meaning().is_none()
    }

    /// Whether it is a call, or where control leaves a block.
    pub(crate) fn ends_a_stretch(&self) -> bool {
        use Kind::*;
        matches!(
            self.known_kind(),
            Some(
                Invoke
                    | InvokeWithException
                    | ExceptionObject
                    | If
                    | IntegerSwitch
                    | TypeSwitch
                    | End
                    | LoopEnd
                    | Return
                    | Unwind
            )
        )
    }

    /// The nodes of all input edges.
    pub fn all_inputs(&self) -> impl Iterator<Item = NodeId> + '_ {
        self.inputs.iter().flat_map(|(_, edge)| edge.targets())
    }

    /// The nodes of all successor edges.
    pub fn all_successors(&self) -> impl Iterator<Item = NodeId> + '_ {
        self.successors.iter().flat_map(|(_, edge)| edge.targets())
    }

    /// The datum with this name, if it is text.
    pub fn text(&self, name: &str) -> Option<&str> {
        self.data.get(name)?.as_str()
    }

    /// The datum with this name, if it is an `int` or a `long`.
    pub fn number(&self, name: &str) -> Option<i64> {
        let datum = self.data.get(name)?;
        let small = datum.as_i64().filter(|number| i32::try_from(*number).is_ok());
        small.or_else(|| Value::deserialize(datum).ok()?.integer())
    }

    /// Whether the datum with this name is true.
    pub fn flag(&self, name: &str) -> bool {
        self.data.get(name).is_some_and(|datum| datum == true)
    }

    /// The datum with this name, if it is a Java value.
    pub fn value(&self, name: &str) -> Option<Value> {
        Value::deserialize(self.data.get(name)?).ok()
    }

    /// The datum with this name as a list; an absent one is empty.
    pub fn list(&self, name: &str) -> &[serde_json::Value] {
        self.data.get(name).and_then(serde_json::Value::as_array).map_or(&[], Vec::as_slice)
    }
}

// Written out because an untagged enum would buffer every edge, and edges are most of a dump.
impl<'de> Deserialize<'de> for Edge {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Ids;

        impl<'de> Visitor<'de> for Ids {
            type Value = Edge;

            fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
                f.write_str("a node id or a list of node ids")
            }

            fn visit_u64<E: Error>(self, id: u64) -> Result<Edge, E> {
                NodeId::try_from(id).map(Edge::One).map_err(|_| E::custom(format!("node id {id} is too large")))
            }

            fn visit_seq<A: SeqAccess<'de>>(self, mut seq: A) -> Result<Edge, A::Error> {
                let mut ids = Vec::new();
                while let Some(id) = seq.next_element()? {
                    ids.push(id);
                }
                Ok(Edge::Many(ids))
            }
        }

        deserializer.deserialize_any(Ids)
    }
}
