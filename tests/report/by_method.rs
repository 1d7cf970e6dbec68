//! Expectations outlast a fresh capture that gives cases other ids, and still hide nothing.

use crate::support::{Project, column, dump, miscompiled, through_all_tiers, using};
use serde_json::{Value, json};

const FILE: &str = "corpus/expectations.toml";

/// The same calls, as a capture with other addresses would name them.
fn afresh(mut dump: Value) -> Value {
    for case in dump["cases"].as_array_mut().unwrap() {
        case["id"] = json!(format!("new-{}", case["id"].as_str().unwrap()));
    }
    dump
}

/// Four calls of `m`, of which these cannot be replayed.
fn skipping(skipped: &[usize]) -> Value {
    let mut dump = using("AddNode", "m", 4);
    skipped.iter().for_each(|case| dump["cases"][case]["skipped"] = json!("I/O"));
    dump
}

fn accepted(dump: &Value) -> Project {
    let project = Project::with(&[("m", dump.clone())]);
    project.run("accept").exits(0);
    project
}

#[test]
fn a_method_whose_cases_end_alike_is_listed_without_ids() {
    let stops_late = through_all_tiers("m", 3, |stage| if stage == 45 { "OddNode" } else { "AddNode" });
    for dump in [skipping(&[0, 1, 2, 3]), miscompiled("m", 1), stops_late] {
        let project = Project::with(&[("m", dump.clone())]);
        project.run("accept --expectations known.toml").exits(0);
        let text = project.read("known.toml");
        assert!(text.contains("demo.Sums.m(II)I") && !text.contains("m-0"), "{text}");
        project.put("m", &afresh(dump));
        project.run("run --expectations known.toml").exits(0);
        project.run("accept --expectations known.toml").exits(0);
        assert_eq!(project.read("known.toml"), text);
    }
}

#[test]
fn an_entry_by_method_holds_each_case_to_its_word() {
    let project = accepted(&skipping(&[0, 1, 2, 3]));
    project.put("m", &afresh(skipping(&[0, 1, 2])));
    project.run("run").exits(1).says("listed as unsupported, now pass");
    project.run("accept").exits(0).says("1 removed");
    project.run("run").exits(0);

    let project = accepted(&miscompiled("m", 1));
    let mut other_value = afresh(miscompiled("m", 1));
    other_value["graphs"]["g4"][3]["kind"] = json!("MulNode");
    project.put("m", &other_value);
    project.run("run").exits(1).says("another wrong value at Last");
    let mut other_test = miscompiled("m", 1);
    other_test["cases"][0]["test"] = json!("demo.OtherTest");
    project.put("m", &other_test);
    project.run("run").exits(1).says("expected pass, now mismatch");
}

#[test]
fn a_new_id_stands_in_for_one_that_is_gone_and_for_no_other() {
    let project = accepted(&skipping(&[1]));
    let text = project.read(FILE);
    project.put("m", &afresh(skipping(&[1])));
    for line in ["run", "run --filter new-m-1"] {
        assert!(!project.run(line).exits(0).out.contains("no longer has"), "{line}");
    }
    let merged = || {
        (1..=2).for_each(|shard| _ = project.run(&format!("run --shard {shard}/2 --report-dir s{shard}")).exits(0));
        project.run("merge s1 s2")
    };
    assert!(!merged().exits(0).out.contains("no longer has"));
    assert!(!project.run("show new-m-1").exits(0).out.contains("fails the run"));
    project.run("accept").exits(0);
    assert_eq!(project.read(FILE), text);

    project.put("m", &afresh(skipping(&[1, 2])));
    project.run("run").exits(1).says("FAILED: 1 case");
    merged().exits(1).says("FAILED: 1 case");
    project.put("m", &skipping(&[1, 2]));
    project.run("run --filter m-2").exits(1);
    project.run("show m-2").says("fails the run");
}

#[test]
fn a_method_of_mixed_depth_stays_green_under_new_ids() {
    let mut mixed = through_all_tiers("m", 3, |_| "AddNode");
    mixed["cases"][0]["compilations"] = json!([]);
    let project = accepted(&mixed);
    project.put("m", &afresh(mixed.clone()));
    project.run("run").exits(0);
    mixed["cases"][1]["compilations"] = json!([]);
    project.put("m", &mixed);
    project.run("run").exits(1).says("listed as checked to final");
}

#[test]
fn part_of_a_method_is_accepted_by_id_and_the_rest_keeps_its_entry() {
    let project = accepted(&skipping(&[0, 1, 2, 3]));
    project.put("m", &skipping(&[0, 1]));
    project.run("accept --filter m-2").exits(0);
    project.run("run").exits(1);
    let failing: Vec<_> =
        column(&project.results("reports")["cases"], "failure").iter().map(|why| !why.is_empty()).collect();
    assert_eq!(failing, [false, false, false, true]);
    project.run("accept").exits(0);
    project.run("run").exits(0);
    assert!(!project.read(FILE).contains("m-2"), "{}", project.read(FILE));

    let project = Project::with(&[("m", skipping(&[0, 1, 2, 3]))]);
    project.run("accept --by-id").exits(0);
    assert!(project.read(FILE).contains("\"m-3\"") && !project.read(FILE).contains("format = 3"));
}

#[test]
fn the_frozen_sample_of_format_3_is_read_whole_and_left_as_it_is() {
    let (project, sample) =
        (Project::with(&[("bad", miscompiled("bad", 1))]), include_str!("samples/expectations-3.toml"));
    project.write(FILE, sample);
    project.write("corpus/demo.CrashTest.capture", include_str!("samples/record-1.capture"));
    for skipped in [&[][..], &[2], &[0, 1, 2, 3]] {
        project.put("m", &skipping(skipped));
        project.run("run").exits(0);
        project.run("accept").exits(0).says("0 added, 0 changed, 0 removed");
        assert!(project.read(FILE).starts_with(sample));
    }
    project.put("m", &dump("m", 1, &[("bytecode", "SubNode")]));
    project.run("run").exits(1).says("expected pass, now mismatch");
}

#[test]
fn an_entry_that_could_not_do_what_it_seems_to_is_refused() {
    let (project, sample) = (Project::mixed(), include_str!("samples/expectations-3.toml"));
    for (old, new, complaint) in [
        ("demo.Sums.m(II)I", "Sums.m", "a full `method`"),
        ("varies = true", "varies = true\ncases = [\"m-0\"]", "without `cases`"),
        ("wrong = [", "wrong.bad-0 = [", "one list"),
        ("varies = true", "", "an earlier entry"),
    ] {
        project.write(FILE, sample.replacen(old, new, 1));
        project.run("run").exits(2).says(complaint);
    }
}

#[test]
fn the_shipped_expectations_open_and_explain_each_entry() {
    let project = Project::with(&[("good", using("AddNode", "good", 1))]);
    let shipped = project.run("expectations").exits(0).out;
    project.write("known.toml", &shipped);
    project.run("run --expectations known.toml").exits(0);
    let entries = &shipped.parse::<toml::Table>().unwrap()["known"];
    assert!(entries.as_array().unwrap().len() > 20);
    for entry in entries.as_array().unwrap() {
        assert!(entry.get("cases").is_none() && !entry["cause"].as_str().unwrap().starts_with("auto:"), "{entry}");
    }
}
