//! The reports of the committed corpus.

use crate::support::{Project, column};
use serde_json::Value;
use std::path::{Path, PathBuf};

fn corpus() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("corpus")
}

/// A copy of the committed corpus, with each node passed through `change`.
fn copy_with(change: impl Fn(&mut Value)) -> Project {
    let project = Project::with(&[]);
    let entries = walkdir::WalkDir::new(corpus()).into_iter().filter_entry(|entry| entry.file_name() != "external");
    for path in entries.map(|entry| entry.unwrap().into_path()).filter(|path| path.is_file()) {
        let mut text = std::fs::read_to_string(&path).unwrap();
        if path.extension().is_some_and(|ending| ending == "json") {
            let mut dump: Value = serde_json::from_str(&text).unwrap();
            let graphs = dump["graphs"].as_object_mut().unwrap().values_mut();
            let nodes = graphs.filter_map(|graph| if graph.is_array() { Some(graph) } else { graph.get_mut("nodes") });
            nodes.flat_map(|nodes| nodes.as_array_mut().unwrap()).for_each(&change);
            text = dump.to_string();
        }
        project.write(&format!("corpus/{}", path.strip_prefix(corpus()).unwrap().display()), text);
    }
    project
}

#[test]
fn three_merged_shards_equal_the_whole_run_case_for_case() {
    let project = copy_with(|_| {});
    project.run("run").exits(0);
    for shard in 1..=3 {
        project.run(&format!("run --shard {shard}/3 --report-dir s{shard}")).exits(0);
    }
    project.run("merge s1 s2 s3 --report-dir merged").exits(0);
    let (merged, whole) = (project.read("merged/results.json"), project.read("reports/results.json"));
    assert!(whole.lines().count() > 5000);
    merged.lines().zip(whole.lines()).for_each(|(merged, whole)| assert_eq!(merged, whole));
    assert_eq!(merged.len(), whole.len());
}

/// Swapping a kind's operands in every graph has the effect of a fault in the interpreter's rule for it.
#[test]
fn a_broken_operator_is_the_top_likely_cause() {
    for kind in ["SubNode", "IntegerLessThanNode", "SignedRemNode"] {
        let project = copy_with(|node| {
            if node["kind"] == kind {
                let (x, y) = (node["in"]["x"].take(), node["in"]["y"].take());
                (node["in"]["x"], node["in"]["y"]) = (y, x);
            }
        });
        project.run("run --max-steps 100000 --pages 0").exits(1);
        assert_eq!(column(&project.results("reports")["causes"], "name")[0], kind);
    }
}
