//! What the committed corpus must hold, and must not.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;
use walkdir::WalkDir;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn files(folder: &str, extension: &str) -> Vec<PathBuf> {
    let root = Path::new(ROOT);
    let entries = WalkDir::new(root.join(folder)).into_iter();
    let paths = entries.filter_entry(|entry| entry.path() != root.join("corpus/external"));
    paths
        .map(|entry| entry.unwrap().into_path())
        .filter(|path| path.extension().is_some_and(|e| e == extension))
        .collect()
}

fn dumps() -> impl Iterator<Item = (PathBuf, Value)> {
    files("corpus", "json").into_iter().map(|path| {
        let dump = serde_json::from_slice(&fs::read(&path).unwrap()).unwrap();
        (path, dump)
    })
}

/// The JDK's and Graal's code is under the GPL, and a graph is a translation of its method.
#[test]
fn holds_graphs_of_our_own_programs_only() {
    let sources = files("harness-java/programs", "java");
    let is_our_method = |method: &str| {
        let (class, _name) = method.split_once('(').unwrap().0.rsplit_once('.').unwrap();
        let file = class.split('$').next().unwrap().replace('.', "/") + ".java";
        sources.iter().any(|source| source.ends_with(&file))
    };
    let is_our_line = |at: &str| sources.iter().any(|source| source.ends_with(at.split(':').next().unwrap()));

    let mut foreign = BTreeSet::new();
    for (path, dump) in dumps() {
        let methods = dump["methods"].as_object().unwrap().iter().filter(|(_, body)| body.get("graph").is_some());
        let nodes = dump["graphs"].as_object().unwrap().values().flat_map(|graph| graph.as_array().unwrap());
        let inlined = nodes.filter_map(|node| node["at"].as_str()).filter(|at| !is_our_line(at));
        let found = methods.map(|(name, _)| name.as_str()).filter(|name| !is_our_method(name)).chain(inlined);
        foreign.extend(found.map(|what| format!("{}: {what}", path.display())));
    }
    assert!(foreign.is_empty(), "{foreign:#?}");
}

#[test]
fn is_broad_and_small() {
    let (mut cases, mut bytes, mut methods) = (0, 0, BTreeSet::new());
    for (path, dump) in dumps() {
        let listed = dump["cases"].as_array().unwrap();
        cases += listed.len();
        methods.extend(listed.iter().map(|case| case["method"].to_string()));
        bytes += fs::metadata(path).unwrap().len();
    }
    assert!(cases >= 5_000 && methods.len() >= 300, "{cases} cases over {} methods", methods.len());
    assert!(bytes < 12_000_000, "{bytes} bytes");
}
