//! Reads a dump without expanding its runs of changed graphs, which would take most of a replay's memory and a fifth of
//! its time. Such a graph stays empty in the dump, and an [`Unfolder`] makes it by changing the one before in place.

use super::change::Change;
use super::dump::{Body, Dump};
use super::expand::{ChangedGraph, MAX_FOOTPRINT, WrittenGraph};
use crate::ir::{Graph, NodeId};
use rustc_hash::{FxHashMap, FxHashSet};
use serde::de::value::MapAccessDeserializer;
use serde::de::{DeserializeSeed, IntoDeserializer, MapAccess, Visitor};
use serde::{Deserialize, Deserializer};
use std::collections::BTreeMap;
use std::sync::Arc;

/// The most nodes that all graphs together may have, which bounds the time that a small file can ask for.
const MAX_NODES: usize = 64_000_000;

/// Tells the graphs of one dump apart without reading them.
pub(crate) fn address(graph: &Graph) -> usize {
    std::ptr::from_ref(graph).addr()
}

#[derive(Clone)]
struct Fold {
    /// The key of the graph before the change.
    from: String,
    change: Change,
}

/// Makes the graphs of one dump, whose own graphs must not change meanwhile. The default is for an expanded dump.
#[derive(Clone, Default)]
pub(crate) struct Unfolder {
    /// By the address of the empty graph.
    folds: Arc<FxHashMap<usize, Fold>>,
    current: Graph,
    /// The address of the graph that `current` stands for.
    holds: Option<usize>,
}

impl Unfolder {
    pub fn is_folded(&self, graph: &Graph) -> bool {
        self.folds.contains_key(&address(graph))
    }

    /// The nodes of one of the dump's graphs. It fails with the id of a node that a change names in vain.
    pub fn unfold<'a>(&'a mut self, dump: &Dump, graph: &'a Graph) -> Result<&'a Graph, NodeId> {
        if !self.is_folded(graph) {
            return Ok(graph);
        }
        let (mut base, mut changes) = (graph, Vec::new());
        let held = self.holds.take();
        while held != Some(address(base)) {
            let Some(fold) = self.folds.get(&address(base)) else {
                self.current.clone_from(base);
                break;
            };
            changes.push(&fold.change);
            base = &dump.graphs[&fold.from];
        }
        changes.into_iter().rev().try_for_each(|change| change.clone().apply(&mut self.current))?;
        self.holds = Some(address(graph));
        Ok(&self.current)
    }
}

/// Absent if anything is amiss, which [`Dump::parse`] can then name.
pub(super) fn parse(text: &str) -> Option<(Dump, Unfolder)> {
    let mut json = serde_json::Deserializer::from_str(text);
    let (mut dump, written) = json.deserialize_map(GraphsApart).ok()?;
    json.end().ok()?;
    let mut changes = BTreeMap::<String, Vec<_>>::new();
    let mut ready = Vec::new();
    for (key, graph) in written {
        let whole = match graph {
            WrittenGraph::Whole(graph) => {
                ready.push((key.clone(), graph.nodes.len()));
                graph
            }
            WrittenGraph::Changed(ChangedGraph { from, removed, nodes }) => {
                changes.entry(from).or_default().push((key.clone(), Change { removed, nodes }));
                Graph::default()
            }
        };
        dump.graphs.insert(key, whole);
    }
    // Calls reach a method's graph without an unfolder, and where a run forks each branch needs the same start.
    let of_method = |body: &Body| if let Body::Graph(key) = body { Some(key.clone()) } else { None };
    let forks = changes.iter().filter(|(_, changes)| changes.len() > 1).map(|(from, _)| from.clone());
    let needed: FxHashSet<String> = dump.methods.values().filter_map(of_method).chain(forks).collect();
    let (mut unfolder, mut all_nodes, mut footprint) = (Unfolder::default(), 0, 0);
    while let Some((from, size)) = ready.pop() {
        for (key, change) in changes.remove(&from).unwrap_or_default() {
            let size = (size + change.added()).saturating_sub(change.removed.len());
            let graph = &dump.graphs[&key];
            Arc::make_mut(&mut unfolder.folds).insert(address(graph), Fold { from: from.clone(), change });
            if needed.contains(&key) {
                unfolder.unfold(&dump, graph).ok()?;
                Arc::make_mut(&mut unfolder.folds).remove(&unfolder.holds.take()?);
                footprint += unfolder.current.footprint();
                *dump.graphs.get_mut(&key)? = std::mem::take(&mut unfolder.current);
            }
            all_nodes += size;
            if all_nodes > MAX_NODES || footprint > MAX_FOOTPRINT {
                return None;
            }
            ready.push((key, size));
        }
    }
    changes.is_empty().then_some((dump, unfolder))
}

type WrittenGraphs = BTreeMap<String, WrittenGraph>;

/// Reads a dump without graphs, and the graphs as they are written.
struct GraphsApart;

impl<'de> Visitor<'de> for GraphsApart {
    type Value = (Dump, WrittenGraphs);

    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("a dump")
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Self::Value, A::Error> {
        let mut rest = WithoutGraphs { map, graphs: None };
        Ok((Dump::deserialize(MapAccessDeserializer::new(&mut rest))?, rest.graphs.unwrap_or_default()))
    }
}

struct WithoutGraphs<A> {
    map: A,
    graphs: Option<WrittenGraphs>,
}

impl<'de, A: MapAccess<'de>> MapAccess<'de> for WithoutGraphs<A> {
    type Error = A::Error;

    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Result<Option<K::Value>, A::Error> {
        while let Some(key) = self.map.next_key::<String>()? {
            if key != "graphs" {
                return seed.deserialize(key.into_deserializer()).map(Some);
            }
            if self.graphs.replace(self.map.next_value()?).is_some() {
                return Err(serde::de::Error::duplicate_field("graphs"));
            }
        }
        Ok(None)
    }

    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value, A::Error> {
        self.map.next_value_seed(seed)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn in_any_order_each_graph_unfolds_to_the_expanded_one() {
        let text = include_str!("../../corpus/optimized/drivers.OptimizedDriver--optimized.Loops.json");
        let (expanded, (dump, mut unfolder)) = (Dump::parse(text).unwrap(), parse(text).unwrap());
        assert!(dump.graphs.values().filter(|graph| unfolder.is_folded(graph)).count() > 50);
        for (key, graph) in dump.graphs.iter().chain(dump.graphs.iter().rev()) {
            assert_eq!(unfolder.unfold(&dump, graph), Ok(&expanded.graphs[key]), "{key}");
        }
    }

    #[test]
    fn changes_that_lead_nowhere_are_left_to_the_full_reader() {
        for graphs in [r#""a":{"from":"y"}"#, r#""a":{"from":"b"},"b":{"from":"a"}"#] {
            assert!(parse(&format!(r#"{{"format":2,"cases":[],"graphs":{{{graphs}}}}}"#)).is_none());
        }
    }
}
