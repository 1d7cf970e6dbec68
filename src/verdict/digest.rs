//! A short key for the shape of a graph, by which two runs tell whether a phase's result changed.

use crate::ir::{Edge, Graph, Node, NodeId, ObjectId, Positions};
use rustc_hash::{FxHashMap, FxHasher};
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::Value as Json;
use std::hash::Hasher;

/// Equal for graphs that differ only in source positions and in the numbers of their nodes and objects.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct GraphDigest(u32);

impl GraphDigest {
    pub fn of(graph: &Graph) -> GraphDigest {
        let mut walk = Walk::new(graph);
        let mut hasher = FxHasher::default();
        let start = walk.positions.get(0);
        // What the start does not reach, such as a guard that nothing uses, follows in the dump's order.
        for root in start.into_iter().chain(0..graph.nodes.len()) {
            let mut next = walk.order.len();
            walk.number_at(root);
            while let Some(&position) = walk.order.get(next) {
                walk.hash_node(&graph.nodes[position], &mut hasher);
                next += 1;
            }
        }
        let hash = hasher.finish();
        GraphDigest((hash ^ hash >> 32) as u32)
    }
}

/// Numbers the nodes in the order in which edges lead to them.
struct Walk {
    positions: Positions,
    /// An end has no edge to its merge.
    merge_of_end: FxHashMap<NodeId, NodeId>,
    numbers: Vec<Option<u32>>,
    order: Vec<usize>,
}

impl Walk {
    fn new(graph: &Graph) -> Walk {
        let merges = graph.nodes.iter().filter_map(|node| Some((node.inputs.get("ends")?, node.id)));
        Walk {
            positions: Positions::of(&graph.nodes),
            merge_of_end: merges.flat_map(|(ends, merge)| ends.targets().map(move |end| (end, merge))).collect(),
            numbers: vec![None; graph.nodes.len()],
            order: Vec::with_capacity(graph.nodes.len()),
        }
    }

    fn number_at(&mut self, position: usize) -> u32 {
        *self.numbers[position].get_or_insert_with(|| {
            self.order.push(position);
            self.order.len() as u32
        })
    }

    fn number(&mut self, node: Option<NodeId>) -> u32 {
        node.and_then(|id| self.positions.get(id)).map_or(0, |position| self.number_at(position))
    }

    fn hash_node(&mut self, node: &Node, hasher: &mut FxHasher) {
        hasher.write(node.kind.as_bytes());
        hasher.write(node.stamp.as_bytes());
        for (name, edge) in node.successors.iter().chain(node.inputs.iter()) {
            hasher.write(name.as_bytes());
            match edge {
                Edge::One(id) => hasher.write_u32(self.number(Some(*id))),
                Edge::Many(ids) => ids.iter().for_each(|id| hasher.write_u32(self.number(*id))),
            }
        }
        hasher.write_u32(self.number(self.merge_of_end.get(&node.id).copied()));
        for (name, datum) in node.meaningful_data() {
            hasher.write(name.as_bytes());
            hash_datum(datum, hasher);
        }
    }
}

fn hash_datum(datum: &Json, hasher: &mut FxHasher) {
    match datum {
        Json::String(text) if text.starts_with(['@', '#']) && text.parse::<ObjectId>().is_ok() => hasher.write_u8(b'#'),
        Json::Array(items) => items.iter().for_each(|item| hash_datum(item, hasher)),
        Json::String(text) => hasher.write(text.as_bytes()),
        Json::Number(number) => hasher.write_i64(number.as_i64().unwrap_or_else(|| float_bits(number))),
        Json::Object(entries) => entries.values().for_each(|entry| hash_datum(entry, hasher)),
        Json::Bool(flag) => hasher.write_u8(u8::from(*flag)),
        Json::Null => hasher.write_u8(b'0'),
    }
}

fn float_bits(number: &serde_json::Number) -> i64 {
    number.as_f64().unwrap_or_default().to_bits().cast_signed()
}

impl Serialize for GraphDigest {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&format_args!("{:08x}", self.0))
    }
}

impl<'de> Deserialize<'de> for GraphDigest {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let digits = crate::ir::Name::deserialize(deserializer)?;
        u32::from_str_radix(&digits, 16).map(GraphDigest).map_err(D::Error::custom)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const GRAPH: &str = r##"[
        {"id": 0, "kind": "StartNode", "to": {"next": 4}},
        {"id": 1, "kind": "ConstantNode", "stamp": "ref", "data": {"value": "#1"}},
        {"id": 2, "kind": "ParameterNode", "stamp": "ref", "data": {"index": 0}},
        {"id": 3, "kind": "ObjectEqualsNode", "in": {"x": 1, "y": 2}, "at": "A.java:7"},
        {"id": 4, "kind": "ReturnNode", "in": {"result": 3}}]"##;

    fn digest_with(old: &str, new: &str) -> GraphDigest {
        GraphDigest::of(&serde_json::from_str(&GRAPH.replace(old, new)).unwrap())
    }

    #[test]
    fn only_a_change_of_shape_changes_the_digest() {
        let original = digest_with("", "");
        for (old, new) in [("#1", "#7"), ("A.java:7", "B.java:8"), (": 3", ": 30")] {
            assert_eq!(digest_with(old, new), original, "{new}");
        }
        for (old, new) in [(r#""x": 1, "y": 2"#, r#""x": 2, "y": 1"#), ("Equals", "Same"), (r##""#1""##, "null")] {
            assert_ne!(digest_with(old, new), original, "{new}");
        }
    }

    /// Results of different releases are compared, so a new version of the hash function must not slip in.
    #[test]
    fn the_digest_stays_the_same_between_releases() {
        assert_eq!(serde_json::to_string(&digest_with("", "")).unwrap(), r#""61c53ba8""#);
    }
}
