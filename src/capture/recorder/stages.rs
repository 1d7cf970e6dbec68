//! The stages of a compilation, kept as the changes that the agent sent, since whole graphs would fill the memory.

use super::protocol::{About, SentStage};
use crate::corpus::{Body, Change, EDITED, osr_ending};
use crate::ir::{Graph, Rewrite};

pub(super) struct Stages {
    pub bound: bool,
    /// The memory that its graphs take once they are whole.
    pub footprint: usize,
    pub about: About,
    steps: Vec<Step>,
}

struct Step {
    /// `None` for a graph that is no stage.
    name: Option<String>,
    made: Result<Change, Body>,
    rewrite: Option<Rewrite>,
}

/// What a stage holds.
pub(super) enum Content<'a> {
    New(&'a Graph),
    /// The graph of the stage before.
    Unchanged,
    Lacking(&'a Body),
}

impl Stages {
    /// In the middle of a phase, Graal owes nobody a graph that is well formed and free of placeholders. A snapshot that
    /// is not is no stage, and the next one is named after the phase that both are part of. Nor does a phase give stages
    /// if it undoes all that it did.
    pub fn new(bound: bool, sent: Vec<SentStage>, about: About) -> Stages {
        let mut stages = Stages { bound, footprint: 0, about, steps: Vec::new() };
        let (mut graph, mut dropped, mut before_phase) = (Graph::default(), None::<String>, None);
        let mut sent = sent.into_iter();
        while let Some(SentStage { name, nodes, removed, unfinished, rewrite, missing, crashed }) = sent.next() {
            let Some(nodes) = nodes else {
                let body = crashed.map_or(Body::Missing(missing.unwrap_or_default()), |thrown| Body::crashed(&thrown));
                stages.steps.push(Step { name: Some(name), made: Err(body), rewrite: None });
                continue;
            };
            if unfinished && before_phase.is_none() {
                before_phase = Some((graph.clone(), stages.steps.len(), stages.footprint));
            }
            let change = Change { removed, nodes };
            change.clone().apply(&mut graph).expect("the agent removes only nodes that it has sent");
            let rewrite = rewrite.filter(|_| dropped.is_none());
            let mut name = Some(dropped.take().map(|dropped| common_phase(&dropped, &name)).unwrap_or(name));
            if unfinished && (has_placeholder(&graph, sent.as_slice()) || graph.validate().is_err()) {
                dropped = name.take();
            } else {
                stages.footprint += graph.footprint();
            }
            stages.steps.push(Step { name, made: Ok(change), rewrite });
            if let Some((_, steps, footprint)) = before_phase.take_if(|_| !unfinished).filter(|old| old.0 == graph) {
                stages.steps.truncate(steps);
                stages.footprint = footprint;
            }
        }
        stages
    }

    /// Whether a phase changed the graph.
    pub fn has_steps(&self) -> bool {
        self.steps.iter().skip(1).any(|step| step.name.as_ref().is_some_and(|name| name != EDITED))
    }

    /// Visits the stages in order.
    pub fn for_each(&self, mut visit: impl FnMut(&str, Content)) {
        let (mut graph, entry) = (Graph::default(), self.about.entry.as_ref());
        let ending = entry.map(osr_ending).unwrap_or_default();
        for step in &self.steps {
            let content = match &step.made {
                Ok(change) if change.is_empty() => Content::Unchanged,
                Ok(change) => {
                    change.clone().apply(&mut graph).expect("it was applied before");
                    graph.set_rewrite(step.rewrite.as_ref());
                    entry.into_iter().for_each(|entry| graph.set_loop_entry(entry));
                    Content::New(&graph)
                }
                Err(body) => Content::Lacking(body),
            };
            if let Some(name) = &step.name {
                visit(&format!("{name}{ending}"), content);
            }
        }
    }
}

/// Whether the graph has a node without a known meaning that the rest of its phase removes.
fn has_placeholder(graph: &Graph, later: &[SentStage]) -> bool {
    let rest = later.split_inclusive(|stage| !stage.unfinished).next().unwrap_or_default();
    let mut unknown = graph.nodes.iter().filter(|node| node.is_unknown());
    unknown.any(|node| rest.iter().any(|stage| stage.removed.contains(&node.id)))
}

fn common_phase(one: &str, other: &str) -> String {
    let common = one.split('/').zip(other.split('/')).take_while(|(one, other)| one == other);
    common.map(|(phase, _)| phase).collect::<Vec<_>>().join("/")
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The names of the stages, if a phase removes the return and the phase that it calls adds this node.
    fn names(unfinished: bool, added: &str) -> Vec<String> {
        let sent = serde_json::json!([
            {"name": "parsed", "nodes": [{"id":0, "kind":"StartNode", "to":{"next":1}}, {"id":1, "kind":"ReturnNode"}]},
            {"name": "MidTier/Outer", "unfinished": unfinished, "nodes": [], "removed": [1]},
            {"name": "MidTier/Outer/Inner", "nodes": [{"id":1, "kind":added}]},
            {"name": "final", "nodes": []},
        ]);
        let mut names = Vec::new();
        Stages::new(false, serde_json::from_value(sent).unwrap(), About::default())
            .for_each(|name, _| names.push(name.to_owned()));
        names
    }

    #[test]
    fn only_an_unfinished_graph_may_be_ill_formed() {
        assert_eq!(names(true, "DeoptimizeNode"), ["parsed", "MidTier/Outer", "final"]);
        assert_eq!(names(false, "DeoptimizeNode"), ["parsed", "MidTier/Outer", "MidTier/Outer/Inner", "final"]);
    }

    #[test]
    fn a_placeholder_is_an_unknown_node_that_its_own_phase_removes() {
        let graph: Graph = serde_json::from_str(r#"[{"id":1,"kind":"AddNode"},{"id":2,"kind":"Novel"}]"#).unwrap();
        let holds = |later: &str| has_placeholder(&graph, &serde_json::from_str::<Vec<_>>(later).unwrap());
        assert!(holds(r#"[{"name":"P/Q","unfinished":true},{"name":"P","removed":[2]}]"#));
        assert!(!holds(r#"[{"name":"P/Q","removed":[1]},{"name":"R","removed":[2]}]"#));
    }

    #[test]
    fn a_phase_that_undoes_its_work_gives_no_stage() {
        assert_eq!(names(true, "ReturnNode"), ["parsed", "final"]);
    }
}
