//! How the expectations file decides the exit status.

use crate::support::{Project, dump, miscompiled, using};
use serde_json::json;

const SAMPLE: &str = include_str!("samples/expectations-1.toml");

fn gated() -> Project {
    let project = Project::mixed();
    project.write("corpus/expectations.toml", SAMPLE);
    project
}

#[test]
fn listed_cases_pass_however_the_run_is_narrowed() {
    let project = gated();
    for line in [
        "run",
        "run corpus/deep",
        "run corpus/deep/bad.json",
        "run --filter bad",
        "run --shard 1/2",
        "run --shard 2/2",
        "run --stage bytecode",
        "run --stage parsed",
        "run --stage Outer/Folding",
        "run --stage Last",
    ] {
        assert!(!project.run(line).exits(0).out.contains("no longer"), "{line}");
    }
    project.run("run").says("2 mismatches in 1 method: The phase subtracts where it should add");
    project.run("run --no-expectations").exits(1);
}

#[test]
fn any_other_verdict_fails() {
    for (file, changed, stage, failure) in [
        ("good", using("OddNode", "good", 3), "bytecode", "expected pass, now unsupported"),
        ("odd", using("AddNode", "odd", 3), "bytecode", "listed as unsupported, now pass"),
        ("odd", using("SubNode", "odd", 3), "parsed", "listed as unsupported, now mismatch"),
        ("deep/bad", using("SubNode", "bad", 2), "parsed", "from Outer/Folding, now from bytecode"),
        (
            "deep/bad",
            dump("bad", 2, &[("bytecode", "AddNode"), ("Outer/Folding", "AddNode")]),
            "Outer/Folding",
            "listed as mismatch, now pass",
        ),
    ] {
        let project = gated();
        project.put(file, &changed);
        project.run("run").exits(1).says(failure);
        assert!(project.read("reports/index.html").contains(failure));
        project.run_with(&["run", "--stage", stage]).exits(1);
    }
}

#[test]
fn the_nearest_file_governs_and_excluded_folders_have_none() {
    let project = gated();
    project.put("external/lib/x", &using("OddNode", "x", 1));
    project.run("run").exits(0);
    project.run("run corpus/external/lib").exits(0);
    project.write("corpus/external/expectations.toml", "format = 1");
    project.run("run").exits(1).says("[x-0]");
    project.run("run --expectations corpus/external/expectations.toml corpus/deep").exits(1);
}

#[test]
fn a_file_above_the_repository_does_not_count() {
    let project = gated();
    project.run("run corpus/deep").exits(0);
    project.write("corpus/deep/.git", "");
    project.run("run corpus/deep").exits(1);
}

#[test]
fn findings_fail_the_run_until_they_are_accepted() {
    let mut narrow = using("AddNode", "m", 1);
    narrow["graphs"]["g2"][3]["stamp"] = json!("i32 100..200");
    let mut dangling = using("AddNode", "m", 1);
    dangling["graphs"]["g2"][3]["in"]["x"] = json!(999);
    let mut lucky = dump("m", 1, &[("bytecode", "AddNode"), ("parsed", "OrNode")]);
    lucky["cases"][0]["args"] = json!([0, 3]);
    for (faulty, flags, failure, detail) in [
        (narrow, " --check-stamps", "wrong stamp", "i32 100..200"),
        (dangling, "", "invalid later stage", "999"),
        (lucky, " --explore 50", "explored disagreement", "either side may be wrong"),
    ] {
        let project = Project::with(&[("m", faulty)]);
        project.run(&format!("run{flags}")).exits(1).says("1 case: 1 pass").says(failure).says(detail);
        assert!(project.read("reports/pages/m-0.html").contains(detail));
        project.run(&format!("accept{flags}")).exits(0);
        project.run("accept").exits(0).says("0 removed");
        project.run(&format!("run{flags}")).exits(0);
        project.run("run").exits(0);
    }
}

#[test]
fn a_listed_finding_that_is_gone_fails_the_run_that_looks_for_it() {
    gated().run("run --check-stamps").exits(1).says("listed wrong stamp is gone");
}

#[test]
fn a_known_mismatch_may_have_findings() {
    let project = gated();
    let mut bad = miscompiled("bad", 2);
    bad["graphs"]["g3"][3]["stamp"] = json!("i32 100..200");
    project.put("deep/bad", &bad);
    project.run("run corpus/deep --check-stamps").exits(0).says("Cases with any wrong stamp: 2");
}

#[test]
fn the_file_may_be_saved_in_any_common_way() {
    let windows = format!("\u{feff}{}", SAMPLE.replace('\n', "\r\n"));
    let utf16: Vec<u8> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [windows.as_bytes(), &utf16] {
        let project = Project::mixed();
        project.write("corpus/expectations.toml", bytes);
        project.run("run").exits(0);
        project.put("new", &miscompiled("new", 1));
        project.run("accept").exits(0).says("1 added, 0 changed, 0 removed");
        project.run("run").exits(0);
    }
}

#[test]
fn a_broken_file_is_refused_and_left_alone() {
    let project = Project::mixed();
    for (text, complaint) in [
        (String::new(), "format = 1"),
        ("format = 2\nnovelty = true".into(), "upgrade graal-replay"),
        (SAMPLE.replace("\"unsupported\"", "\"fine\""), "line 18"),
        (SAMPLE.replace("stage =", "stge ="), "stge"),
        (SAMPLE.replace("odd-2", "bad-1"), "\"bad-1\""),
        (SAMPLE.replace("OddNode has no semantics", ""), "empty cause"),
    ] {
        project.write("corpus/expectations.toml", &text);
        project.run("run").exits(2).says("expectations.toml").says(complaint);
        project.run("accept").exits(2);
        assert_eq!(project.read("corpus/expectations.toml"), text);
    }
}

#[test]
fn reruns_and_advice_keep_the_choice_of_expectations() {
    let project = gated();
    project.run("run --no-expectations").exits(1).says("corpus/deep/bad.json --no-expectations");
    project.run("run --failed").exits(1);
    project.write("strict.toml", "format = 1");
    let of_unsupported = project.run("run --filter odd --expectations strict.toml").exits(1);
    of_unsupported.says("accept corpus --filter odd --expectations strict.toml");
    let of_miscompiled = project.run("run --expectations strict.toml").exits(1).says("graal-replay confirm bad-0");
    assert!(!of_miscompiled.out.contains("accept"), "{}", of_miscompiled.out);
    project.run("accept --from reports").exits(0).says("strict.toml: 5 added");
}
