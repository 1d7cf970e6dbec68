//! The generated docs are current, and the frozen sample of each format still opens.

use graal_replay::check::{self, Verdict};
use graal_replay::corpus::Dump;
use std::path::Path;

#[test]
fn the_generated_docs_are_current() {
    for (command, file) in
        [("schema", "docs/dump.schema.json"), ("nodes", "docs/nodes.md"), ("excuses", "docs/excuses.md")]
    {
        let printed = assert_cmd::cargo::cargo_bin_cmd!("graal-replay").arg(command).output().unwrap().stdout;
        assert!(printed == std::fs::read(file).unwrap(), "run `graal-replay {command} > {file}`");
    }
}

#[test]
fn format_1_opens_whole() {
    assert_opens_whole(Path::new("tests/formats/dump-1.json"));
}

#[test]
fn format_2_opens_whole() {
    assert_opens_whole(Path::new("tests/formats/dump-2.json"));
}

#[test]
fn format_3_opens_whole() {
    assert_opens_whole(Path::new("tests/formats/dump-3.json"));
}

#[test]
fn a_dump_from_aarch64_is_followed_to_the_end() {
    let path = Path::new("tests/formats/aarch64.json");
    assert_opens_whole(path);
    let mut dump = Dump::read(path).unwrap();
    let nodes = dump.graphs.values_mut().flat_map(|graph| &mut graph.nodes);
    let addresses: Vec<_> = nodes.filter(|node| node.kind == "AArch64AddressNode").collect();
    assert!(!addresses.is_empty());
    addresses.into_iter().for_each(|address| address.data.0.retain(|(name, _)| name != "displacement"));
    assert!(check::replay(&dump, &Default::default()).iter().any(|result| result.verdict == Verdict::Mismatch));
}

fn assert_opens_whole(path: &Path) {
    let dump = Dump::read(path).unwrap();
    let mut rewritten = Vec::new();
    dump.write_to(&mut rewritten).unwrap();
    assert!(rewritten == std::fs::read(path).unwrap(), "writing the sample again changes it");
    let results = check::replay(&dump, &Default::default());
    assert!(!results.is_empty() && results.iter().all(|result| result.verdict == Verdict::Pass));
    for stage in results.iter().flat_map(|result| &result.stages) {
        let is_left_out = stage.reason.as_ref().is_some_and(|why| why.contains("--no-snippets"));
        assert!(stage.verdict == Verdict::Pass || is_left_out, "{stage:?}");
    }
}
