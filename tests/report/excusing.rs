//! An excuse leaves a mark in the results, and so does what blocks a stage.

use crate::notation::graph;
use crate::support::{Project, using};
use serde_json::{Value, json};

/// The stages of a call whose two graphs return one constant, where the JVM returned another.
fn stages(result: &str, constant: &str, expected: &str) -> Value {
    let sort = if result == "D" { "f64" } else { "i64" };
    let nodes = graph(&format!("0 Start >next=2\n1 Constant:{sort} .value={constant}\n2 Return result=1"));
    let method = format!("t.T.f(){result}");
    let dump = json!({
        "format": 2,
        "cases": [{"id": "c", "test": "t.T", "method": method, "expected": {"returned": expected}, "compiled": {"returned": expected}}],
        "methods": {method: {"graph": "g"}},
        "graphs": {"g": nodes},
    });
    let project = Project::with(&[("f", dump)]);
    project.run("run").exits(0);
    project.run("merge reports --report-dir merged").exits(0);
    assert_eq!(project.results("merged")["cases"], project.results("reports")["cases"]);
    project.results("reports")["cases"][0]["stages"].clone()
}

#[test]
fn a_pass_lists_just_the_excuses_that_it_needed() {
    let other_nan = stages("D", "NaNd", "NaN(0xfff8000000000001)d");
    assert_eq!([&other_nan[0]["excuses"], &other_nan[1]["excuses"]], [&json!(["any-nan"]), &json!(["ending-only"])]);
    assert_eq!(stages("D", "NaNd", "NaNd")[0].get("excuses"), None);
    assert_eq!(stages("J", "5L", "5L")[0].get("excuses"), None);
}

#[test]
fn a_blocker_is_written_apart_from_its_reason_and_found_in_older_results() {
    let project = Project::with(&[("odd", using("OddNode", "odd", 1))]);
    project.run("run").exits(0);
    let results = project.results("reports");
    assert_eq!(results["cases"][0]["stages"][0]["blocker"], "node OddNode");
    project.write("older.json", project.read("reports/results.json").replace(r#","blocker":"node OddNode""#, ""));
    project.run("merge older.json --report-dir merged").exits(0);
    assert_eq!(project.results("merged")["blockers"], results["blockers"]);
}
