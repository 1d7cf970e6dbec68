//! A graph as a change to another one.

use crate::ir::{Edge, Graph, Name, Node, NodeId, Record};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// A whole node if it has a `kind`; otherwise the parts of a node that change.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Patch {
    id: NodeId,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(with = "Option<String>")]
    kind: Option<Name>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(with = "Option<String>")]
    stamp: Option<Name>,
    #[serde(rename = "in", skip_serializing_if = "Option::is_none")]
    inputs: Option<Record<Edge>>,
    #[serde(rename = "to", skip_serializing_if = "Option::is_none")]
    successors: Option<Record<Edge>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    data: Option<Record<serde_json::Value>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(with = "Option<String>")]
    at: Option<Name>,
}

impl Patch {
    /// What turns `old`, which has the same id, into `new`.
    fn between(old: Option<&Node>, new: &Node) -> Patch {
        fn changed<T: Clone + PartialEq>(old: &T, new: &T) -> Option<T> {
            (old != new).then(|| new.clone())
        }
        let (old, blank) = (old.filter(|old| old.kind == new.kind), Node::default());
        let Node { id: _, kind: _, stamp, inputs, successors, data, at } = old.unwrap_or(&blank);
        Patch {
            id: new.id,
            kind: old.is_none().then(|| new.kind.clone()),
            stamp: changed(stamp, &new.stamp),
            inputs: changed(inputs, &new.inputs),
            successors: changed(successors, &new.successors),
            data: changed(data, &new.data),
            at: changed(at, &new.at),
        }
    }

    fn apply(self, node: &mut Node) {
        fn set<T>(part: &mut T, new: Option<T>) {
            new.into_iter().for_each(|new| *part = new);
        }
        set(node, self.kind.map(|kind| Node { id: self.id, kind, ..Node::default() }));
        set(&mut node.stamp, self.stamp);
        set(&mut node.inputs, self.inputs);
        set(&mut node.successors, self.successors);
        set(&mut node.data, self.data);
        set(&mut node.at, self.at);
    }
}

/// The nodes that go, and those that come or change.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Change {
    pub removed: Vec<NodeId>,
    pub nodes: Vec<Patch>,
}

impl Change {
    /// About how long a node is when written, in units of one id.
    pub(super) const WHOLE_NODE: usize = 24;

    /// About how long the change is when written, in units of one id.
    pub(super) fn length(&self) -> usize {
        let of_patch = |patch: &Patch| if patch.kind.is_some() { Self::WHOLE_NODE } else { Self::WHOLE_NODE / 2 };
        self.removed.len() + self.nodes.iter().map(of_patch).sum::<usize>()
    }

    /// What turns one graph into the other, if both list their nodes by ascending id.
    pub(super) fn between(old: &Graph, new: &Graph) -> Option<Change> {
        let is_ascending = |graph: &Graph| graph.nodes.is_sorted_by(|a, b| a.id < b.id);
        if !is_ascending(old) || !is_ascending(new) {
            return None;
        }
        let (mut change, mut olds) = (Change::default(), old.nodes.iter().peekable());
        for node in &new.nodes {
            change.removed.extend(std::iter::from_fn(|| olds.next_if(|old| old.id < node.id)).map(|old| old.id));
            let old = olds.next_if(|old| old.id == node.id);
            change.nodes.extend((old != Some(node)).then(|| Patch::between(old, node)));
        }
        change.removed.extend(olds.map(|old| old.id));
        Some(change)
    }

    /// The most nodes that it adds.
    pub(super) fn added(&self) -> usize {
        self.nodes.iter().filter(|patch| patch.kind.is_some()).count()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.removed.is_empty() && self.nodes.is_empty()
    }

    /// Changes the graph, whose nodes then ascend by id. It fails with the id of a node that the graph lacks.
    pub(crate) fn apply(mut self, graph: &mut Graph) -> Result<(), NodeId> {
        let nodes = &mut graph.nodes;
        let find = |nodes: &[Node], id| nodes.binary_search_by_key(&id, |node| node.id).map_err(|_| id);
        let sort = |nodes: &mut [Node]| {
            if !nodes.is_sorted_by_key(|node| node.id) {
                nodes.sort_by_cached_key(|node| node.id);
            }
        };
        sort(nodes);
        self.removed.iter().try_for_each(|&id| find(nodes, id).map(drop))?;
        self.removed.sort_unstable();
        nodes.retain(|node| self.removed.binary_search(&node.id).is_err());
        let mut added = Vec::new();
        for patch in self.nodes {
            match find(nodes, patch.id) {
                Ok(index) => patch.apply(&mut nodes[index]),
                Err(id) if patch.kind.is_none() => return Err(id),
                Err(_) => {
                    let mut node = Node::default();
                    patch.apply(&mut node);
                    added.push(node);
                }
            }
        }
        nodes.reserve_exact(added.len());
        nodes.append(&mut added);
        sort(nodes);
        Ok(())
    }
}

impl Graph {
    /// Roughly the bytes that the graph takes in memory.
    pub(crate) fn footprint(&self) -> usize {
        fn of_record<T>(record: &Record<T>, of_entry: fn(&T) -> usize) -> usize {
            record.iter().map(|(name, entry)| size_of::<(Name, T)>() + name.len() + of_entry(entry)).sum()
        }
        fn of_edge(edge: &Edge) -> usize {
            if let Edge::Many(ids) = edge { size_of_val(&ids[..]) } else { 0 }
        }
        fn of_datum(datum: &serde_json::Value) -> usize {
            /// What the first entry of a tree allocates.
            const ENTRY: usize = 640;
            match datum {
                serde_json::Value::String(text) => text.len(),
                serde_json::Value::Array(items) => items.iter().map(|item| size_of_val(item) + of_datum(item)).sum(),
                serde_json::Value::Object(map) => {
                    map.iter().map(|(key, item)| ENTRY + key.len() + of_datum(item)).sum()
                }
                _ => 0,
            }
        }
        let of_node = |node: &Node| {
            let (texts, data) = (node.kind.len() + node.stamp.len() + node.at.len(), of_record(&node.data, of_datum));
            size_of::<Node>() + texts + data + of_record(&node.inputs, of_edge) + of_record(&node.successors, of_edge)
        };
        self.nodes.iter().map(of_node).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    fn graphs() -> impl Strategy<Value = Graph> {
        let parts = ("[AB]", "(i32)?", proptest::option::of(0..2u32), "(x:1)?");
        proptest::collection::btree_map(0..8u32, parts, 0..8).prop_map(|nodes| {
            let node = |(id, (kind, stamp, input, at)): (u32, (String, String, Option<u32>, String))| Node {
                id,
                kind: kind.into(),
                stamp: stamp.into(),
                inputs: input.map(|input| ("x", Edge::One(input))).into_iter().collect(),
                at: at.into(),
                ..Node::default()
            };
            Graph { nodes: nodes.into_iter().map(node).collect() }
        })
    }

    proptest! {
        #[test]
        fn the_change_between_two_graphs_leads_from_one_to_the_other(mut old in graphs(), new in graphs()) {
            let mut change = Change::between(&old, &new).unwrap();
            prop_assert_eq!(change.is_empty(), old == new);
            change.nodes = serde_json::from_str(&serde_json::to_string(&change.nodes).unwrap()).unwrap();
            change.apply(&mut old).unwrap();
            prop_assert_eq!(old, new);
        }
    }
}
