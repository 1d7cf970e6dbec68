//! What the committed corpus must hold, and must not.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use graal_replay::corpus::Dump;
use graal_replay::ir::{Graph, Stamp};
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

fn dumps() -> impl Iterator<Item = (PathBuf, Dump)> {
    files("corpus", "json").into_iter().chain(files("tests/formats", "json")).map(|path| {
        let dump = Dump::read(&path).unwrap();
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
        let methods = dump.methods.keys().map(String::as_str).filter(|method| dump.method_graph(method).is_ok());
        let lines = dump.graphs.values().flat_map(|graph| &graph.nodes).map(|node| node.at.as_str());
        let inlined = lines.filter(|at| !at.is_empty() && !is_our_line(at));
        let found = methods.filter(|name| !is_our_method(name)).chain(inlined);
        foreign.extend(found.map(|what| format!("{}: {what}", path.display())));
    }
    assert!(foreign.is_empty(), "{foreign:#?}");
}

/// A stamp that cannot be read claims nothing, so `--check-stamps` would go on in silence.
#[test]
fn every_stamp_that_the_agent_writes_can_be_read() {
    let mut stamps = BTreeSet::new();
    for (_, dump) in dumps() {
        stamps.extend(dump.graphs.values().flat_map(|graph| &graph.nodes).map(|node| node.stamp.to_string()));
    }
    assert!(stamps.len() > 100);
    assert_eq!(stamps.iter().find(|stamp| Stamp::parse(stamp).is_none()), None);
}

/// Graal lowers each of these by inlining a snippet, if it lowers it at all.
const LOWERED_BY_SNIPPETS: [&str; 14] = [
    "NewInstanceNode",
    "NewArrayNode",
    "NewMultiArrayNode",
    "AllocatingBoxNode",
    "PureBoxNode",
    "UnboxNode",
    "InstanceOfNode",
    "InstanceOfDynamicNode",
    "MonitorEnterNode",
    "MonitorExitNode",
    "ArrayCopyNode",
    "LoadExceptionObjectNode",
    "SerialWriteBarrierNode",
    "SerialArrayRangeWriteBarrierNode",
];

/// Only snippets compute with machine words and registers.
const MADE_BY_SNIPPETS: [&str; 4] =
    ["WordCastNode", "ReadRegisterNode", "PrefetchAllocateNode", "GetObjectAddressNode"];

#[test]
fn no_stage_holds_a_snippet() {
    let count = |graph: &Graph, kind: &str| graph.nodes.iter().filter(|node| node.kind == kind).count();
    let mut lowerings = 0;
    for (path, dump) in dumps() {
        for compilation in dump.compilations.values() {
            for pair in compilation.stages.windows(2) {
                let (Ok(before), Ok(after)) = (dump.graph(&pair[0].body), dump.graph(&pair[1].body)) else { continue };
                let is_lowering = pair[1].name.ends_with("TierLoweringPhase");
                lowerings += usize::from(is_lowering);
                let lowered =
                    LOWERED_BY_SNIPPETS.iter().find(|kind| is_lowering && count(after, kind) < count(before, kind));
                let made = MADE_BY_SNIPPETS.iter().find(|kind| count(after, kind) > 0);
                assert_eq!(lowered.or(made), None, "{}: {}", path.display(), pair[1].name);
            }
        }
    }
    assert!(lowerings > 0);
}

#[test]
fn is_broad_and_small() {
    let (mut cases, mut bytes, mut methods) = (0, 0, BTreeSet::new());
    for (path, dump) in dumps().filter(|(path, _)| path.starts_with(Path::new(ROOT).join("corpus"))) {
        cases += dump.cases.len();
        methods.extend(dump.cases.into_iter().map(|case| case.method));
        bytes += fs::metadata(path).unwrap().len();
    }
    assert!(cases >= 5_000 && methods.len() >= 300, "{cases} cases over {} methods", methods.len());
    assert!(bytes < 12_000_000, "{bytes} bytes");
}
