//! `show --bgv`, read back with the parser in Graal's jar, which is the one that IGV uses.

use crate::support::{Project, dump, finish, miscompiled, using, with_stale_state};
use serde_json::json;
use std::collections::BTreeSet;
use std::path::Path;
use std::process::Command;

/// The lines that ReadBgv.java prints for these files.
fn read_back(project: &Project, files: &[&str]) -> BTreeSet<String> {
    let cache = Path::new(env!("CARGO_TARGET_TMPDIR")).join("cache");
    finish(project.command(&["agent-flags", "--out", "unused"]).env("GRAAL_REPLAY_CACHE", &cache)).exits(0);
    let mut cached = walkdir::WalkDir::new(cache).into_iter().flatten();
    let jar = cached.find(|entry| entry.file_name() == "compiler-25.0.2.jar").unwrap();
    let mut java = Command::new(Path::new(project.run("java-home").exits(0).out.trim_end()).join("bin/java"));
    java.args(["-ea", "-Dstdout.encoding=UTF-8", "-XX:TieredStopAtLevel=1", "-cp"]).arg(jar.path());
    java.arg(Path::new(env!("CARGO_MANIFEST_DIR")).join("harness-java/src/test/bgv/ReadBgv.java"));
    let read = finish(java.args(files).current_dir(project.path(""))).exits(0);
    assert_eq!(read.err, "", "the parser reports what it can recover from here");
    read.out.lines().map(String::from).collect()
}

#[test]
fn graal_reads_every_stage_with_its_values_on_the_jvm() {
    let mut odd = dump("odd", 1, &[("bytecode", "AddNode"), ("100%s é", "AddNode")]);
    let nodes = odd["graphs"]["g2"].as_array_mut().unwrap();
    nodes.push(json!({"id": 90, "kind": "FloatingReadNode", "in": {"lastLocationAccess": 0, "address": 999}}));
    nodes.push(json!({"id": 91, "kind": "FrameState", "in": {"values": [20, null, 21]}, "data": {"name": "$1\\"}}));
    odd["compilations"]["c"]["stages"].as_array_mut().unwrap().push(json!({"name": "Lost", "missing": "too large"}));
    // More strings than the format's pool holds, and then nodes whose classes were in it before.
    let mut large = using("AddNode", "large", 1);
    for graph in ["g1", "g2"] {
        let data: serde_json::Map<_, _> =
            (0..20_000).map(|n| (format!("{graph}-{n}"), json!(format!("{n}-{graph}")))).collect();
        large["graphs"][graph][1]["data"].as_object_mut().unwrap().extend(data);
    }
    let mut bad = miscompiled("bad", 2);
    bad["producer"] = json!({"graal": "25.0.4", "java": "25"});
    let project = Project::with(&[("bad", bad), ("odd", odd), ("large", large), ("sum", with_stale_state())]);
    for line in ["show bad-1 --bgv bad", "show odd --bgv odd", "show large --bgv large", "show sum --bgv sum"] {
        project.run(line).exits(0);
    }

    let facts = read_back(&project, &["bad", "odd", "large", "sum"]);
    let graphs: Vec<_> = facts.iter().filter(|fact| fact.starts_with("bad [") && fact.ends_with(" nodes")).collect();
    let names = ["0: bytecode", "1: parsed", "2: Outer/Folding", "3: Last"].map(|name| format!("bad [{name}] 5 nodes"));
    assert_eq!(graphs, names.each_ref());
    for fact in [
        "bad name=demo.Sums.bad(II)I",
        "bad graal=25.0.4",
        "bad [1: parsed] verdict=pass",
        "bad [1: parsed] 22.value=4",
        "bad [2: Outer/Folding] verdict=mismatch",
        "bad [2: Outer/Folding] 32.name=Sub = -2",
        "bad [2: Outer/Folding] 32.value=-2",
        "bad [2: Outer/Folding] 32.ran=true",
        "bad [2: Outer/Folding] 32.executions=1",
        "bad [2: Outer/Folding] 32.source=Sums.java:7",
        "bad [2: Outer/Folding] 31 -> 32 Value y",
        "bad [2: Outer/Folding] 0 -> 33 Successor next",
        "bad [2: Outer/Folding] 33.category=controlSink",
        "odd [1: 100%s é] 90.ran=false",
        "odd [1: 100%s é] 0 -> 90 Memory lastLocationAccess",
        "odd [1: 100%s é] 21 -> 91 Value values",
        "odd [1: 100%s é] 91.category=state",
        "odd [1: 100%s é] 91.data.name=$1\\",
        "odd [2: Lost] 0 nodes",
        "odd [2: Lost] verdict=unsupported",
        "sum [1: parsed] resumed=true",
        "sum [1: parsed] 3.deoptimized=true",
        "sum [1: parsed] 4.resumedFrom=true",
        "sum [1: parsed] 5.ran=false",
        "sum [1: parsed] 4 -> 3 State stateBefore",
        "large [1: parsed] 20.data.g2-9999=9999-g2",
        "large [1: parsed] 22.name=Add = 3",
    ] {
        assert!(facts.contains(fact), "{fact}");
    }
}

#[test]
fn what_bgv_cannot_hold_is_refused_and_leaves_the_old_file() {
    let mut huge = using("AddNode", "huge", 1);
    huge["graphs"]["g2"].as_array_mut().unwrap().push(json!({"id": 3_000_000_000_u32, "kind": "BeginNode"}));
    let project = Project::with(&[("huge", huge)]);
    project.write("case.bgv", "old");
    project.run("show huge --bgv case.bgv").exits(2).says("too large for BGV");
    project.run("show huge --bgv -").exits(2).says("give --bgv a file");
    assert_eq!(project.read("case.bgv"), "old");
}
