//! Real compilations with one more stage, which a test has made wrong.

use graal_replay::corpus::{Body, Dump, Stage};
use graal_replay::ir::{Edge, Graph, Node};
use serde_json::Value;

use crate::support::*;
use crate::workplace::Workplace;

pub const WRONG: &str = "Wrong";

/// The one dump of a program that calls the class `Subject`.
pub fn captured(source: &str, flags: &str) -> Dump {
    let work = Workplace::with(source);
    work.capture(&format!("--record Subject --phases Main{flags}")).succeeded();
    Dump::read(&files(&work.path("dumps")).next().unwrap()).unwrap()
}

/// The calls of one method, whose last compilation ends after the stage `last` with an edited copy of its graph.
pub fn edited(dump: &Dump, method: &str, last: &str, edit: impl FnOnce(&mut Graph)) -> Dump {
    let mut dump = dump.clone();
    dump.cases.retain(|case| case.method.starts_with(&format!("Subject.{method}(")));
    let key = dump.cases[0].compilations.last().unwrap().clone();
    dump.cases.iter_mut().for_each(|case| case.compilations = vec![key.clone()]);
    let stages = &mut dump.compilations.get_mut(&key).unwrap().stages;
    stages.truncate(1 + stages.iter().rposition(|stage| stage.name.ends_with(last)).expect(last));
    let Body::Graph(original) = &stages.last().unwrap().body else { panic!("{last} has no graph") };
    let mut graph = dump.graphs[original].clone();
    edit(&mut graph);
    assert!(graph != dump.graphs[original], "the edit changes nothing");
    stages.push(Stage { name: WRONG.into(), body: Body::Graph("wrong".into()) });
    dump.graphs.insert("wrong".into(), graph);
    dump
}

pub fn results(dump: &Dump, flags: &[&str]) -> (Finished, Value) {
    let work = folder();
    dump.write(&work.path().join("dump.json")).unwrap();
    run(work.path(), flags)
}

/// The step to the edited stage is refuted for this reason, and no other step is. It reduces to a mismatch there.
#[track_caller]
pub fn assert_refuted(dump: &Dump, reason: &str) {
    let work = folder();
    let [whole, small] = ["dump.json", "small.json"].map(|name| work.path().join(name));
    dump.write(&whole).unwrap();
    let (ended, results) = run(&whole, &["--prove", "--solver-timeout", "60"]);
    let steps = results["proofs"].as_array().unwrap();
    let refuted: Vec<_> = steps.iter().filter(|step| step["verdict"] == "refuted").collect();
    let is_expected = |step: &Value| step["to"] == WRONG && step["reason"].as_str().unwrap().contains(reason);
    assert!(
        matches!(refuted[..], [step] if is_expected(step)),
        "{refuted:#?} {:#?}",
        steps.iter().find(|step| step["to"] == WRONG)
    );
    ended.exited(1);
    finish(replay().args(["reduce", refuted[0]["id"].as_str().unwrap()]).arg(&whole).arg("--out").arg(&small))
        .succeeded();
    let case = &run(&small, &[]).1["cases"][0];
    assert_eq!([&case["verdict"], &case["first_bad_stage"]], ["mismatch", WRONG], "{case}");
}

/// The first node of a kind that has this text in its JSON.
pub fn node<'g>(graph: &'g mut Graph, kind: &str, text: &str) -> &'g mut Node {
    let is_it = |node: &&mut Node| {
        node.kind.trim_end_matches("Node") == kind && serde_json::to_string(node).unwrap().contains(text)
    };
    graph.nodes.iter_mut().find(is_it).unwrap_or_else(|| panic!("no {kind} with `{text}`"))
}

/// Sets a datum, or removes it if it is null.
pub fn set(node: &mut Node, name: &str, datum: impl Into<Value>) {
    node.data.0.retain(|(key, _)| key != name);
    node.data.0.extend(Some((name.into(), datum.into())).filter(|(_, datum)| !datum.is_null()));
}

/// Leads every edge to one node to another.
pub fn redirect(edges: &mut [(graal_replay::ir::Name, Edge)], old: u32, new: u32) {
    for (_, edge) in edges {
        match edge {
            Edge::One(id) => *id = if *id == old { new } else { *id },
            Edge::Many(ids) => ids.iter_mut().flatten().filter(|id| **id == old).for_each(|id| *id = new),
        }
    }
}

/// Takes such a fixed node out of the control flow. Its uses get `value`.
pub fn remove(graph: &mut Graph, kind: &str, text: &str, value: u32) {
    let removed = node(graph, kind, text).clone();
    graph.nodes.retain(|node| node.id != removed.id);
    for node in &mut graph.nodes {
        redirect(&mut node.successors.0, removed.id, removed.all_successors().next().unwrap());
        redirect(&mut node.inputs.0, removed.id, value);
    }
}
