//! Reads a dump's graphs, of which most are written as a change to another.

use super::change::{Change, Patch};
use crate::ir::{Graph, NodeId};
use schemars::JsonSchema;
use serde::de::value::{MapAccessDeserializer, SeqAccessDeserializer};
use serde::de::{Error, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};
use std::collections::{BTreeMap, BTreeSet};

/// The most memory that a dump's graphs may take. A change of a few bytes makes a whole copy of a graph.
pub(super) const MAX_FOOTPRINT: usize = 1 << 30;

/// A list of nodes, or a change to another graph.
#[derive(JsonSchema)]
#[schemars(untagged)]
pub(super) enum WrittenGraph {
    Whole(Graph),
    Changed(ChangedGraph),
}

/// A graph as a change to another one.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct ChangedGraph {
    /// The key of the graph before the change.
    pub from: String,
    /// The nodes that are gone.
    #[serde(default)]
    pub removed: Vec<NodeId>,
    /// The nodes that are new or different.
    #[serde(default)]
    pub nodes: Vec<Patch>,
}

pub(super) fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<BTreeMap<String, Graph>, D::Error> {
    expand(BTreeMap::deserialize(deserializer)?, MAX_FOOTPRINT).map_err(D::Error::custom)
}

fn expand(written: BTreeMap<String, WrittenGraph>, limit: usize) -> Result<BTreeMap<String, Graph>, String> {
    let (mut graphs, mut waiting) = (BTreeMap::new(), BTreeMap::<String, Vec<_>>::new());
    for (key, graph) in written {
        match graph {
            WrittenGraph::Whole(graph) => drop(graphs.insert(key, graph)),
            WrittenGraph::Changed(ChangedGraph { from, removed, nodes }) => {
                waiting.entry(from).or_default().push((key, Change { removed, nodes }));
            }
        }
    }
    let mut ready: Vec<String> = waiting.keys().filter(|key| graphs.contains_key(*key)).cloned().collect();
    let mut footprint = 0;
    while let Some(from) = ready.pop() {
        for (key, change) in waiting.remove(&from).unwrap_or_default() {
            footprint += graphs[&from].footprint();
            if footprint > limit {
                return Err(format!("its graphs take more than the limit of {} MiB; capture fewer calls", limit >> 20));
            }
            let mut graph = graphs[&from].clone();
            change.apply(&mut graph).map_err(|id| format!("the graph {key} changes node {id}, which {from} lacks"))?;
            ready.push(key.clone());
            graphs.insert(key, graph);
        }
    }
    let origins = waiting.iter().flat_map(|(from, changes)| changes.iter().map(move |(key, _)| (key, from)));
    broken_link(&origins.collect()).map_or(Ok(graphs), Err)
}

/// Takes the graphs that lead to no whole one, each with its `from`. Most of them only follow the one at fault.
fn broken_link(origins: &BTreeMap<&String, &String>) -> Option<String> {
    let (mut key, mut seen) = (*origins.keys().next()?, BTreeSet::new());
    while seen.insert(key) {
        let from = origins[key];
        if !origins.contains_key(from) {
            return Some(format!("the graph {key} is a change to {from}, which the dump lacks"));
        }
        key = from;
    }
    Some(format!("the graph {key} is a change to {}, which leads back to it", origins[key]))
}

// Written out because an untagged enum would buffer every graph, and lose the place of an error.
impl<'de> Deserialize<'de> for WrittenGraph {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Either;

        impl<'de> Visitor<'de> for Either {
            type Value = WrittenGraph;

            fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
                f.write_str("a list of nodes, or a change to another graph")
            }

            fn visit_seq<A: SeqAccess<'de>>(self, seq: A) -> Result<WrittenGraph, A::Error> {
                Graph::deserialize(SeqAccessDeserializer::new(seq)).map(WrittenGraph::Whole)
            }

            fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<WrittenGraph, A::Error> {
                ChangedGraph::deserialize(MapAccessDeserializer::new(map)).map(WrittenGraph::Changed)
            }
        }

        deserializer.deserialize_any(Either)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(changes: &str, limit: usize) -> Result<BTreeMap<String, Graph>, String> {
        let text = format!(r#"{{"z":[{{"id":0,"kind":"A","stamp":"i8"}},{{"id":1,"kind":"B"}}],{changes}}}"#);
        expand(serde_json::from_str(&text).unwrap(), limit)
    }

    const CHAIN: &str = r#""a":{"from":"b","removed":[1]},"b":{"from":"z","nodes":[{"id":0,"stamp":"","at":"x:1"}]}"#;

    #[test]
    fn changes_may_come_in_any_order() {
        let graphs = read(CHAIN, MAX_FOOTPRINT).unwrap();
        assert_eq!(serde_json::to_string(&graphs["a"]).unwrap(), r#"[{"id":0,"kind":"A","at":"x:1"}]"#);
    }

    #[test]
    fn copies_count_against_the_limit() {
        let one_copy = read(CHAIN, MAX_FOOTPRINT).unwrap()["z"].footprint();
        assert!(read(CHAIN, one_copy).unwrap_err().contains("more than the limit"));
    }

    #[test]
    fn a_change_that_does_not_fit_is_named() {
        for (changes, complaint) in [
            (r#""a":{"from":"y"}"#, "the graph a is a change to y, which the dump lacks"),
            (r#""a":{"from":"b"},"b":{"from":"y"}"#, "the graph b is a change to y, which the dump lacks"),
            (r#""a":{"from":"b"},"b":{"from":"a"}"#, "the graph a is a change to b, which leads back to it"),
            (r#""a":{"from":"b"},"b":{"from":"b"}"#, "the graph b is a change to b, which leads back to it"),
            (r#""a":{"from":"z","removed":[7]}"#, "the graph a changes node 7, which z lacks"),
            (r#""a":{"from":"z","nodes":[{"id":7,"stamp":"i8"}]}"#, "the graph a changes node 7, which z lacks"),
        ] {
            assert_eq!(read(changes, MAX_FOOTPRINT).unwrap_err(), complaint);
        }
    }
}
