//! Losing the later stages of a case does not go unnoticed.

use crate::support::{Project, column, dump, using};
use serde_json::{Value, json};

const FILE: &str = "corpus/expectations.toml";

fn to_the_end(last: &str) -> Value {
    dump("m", 3, &[("bytecode", "AddNode"), ("parsed", "AddNode"), ("MidTier/Some", "AddNode"), ("final", last)])
}

#[test]
fn a_case_that_is_checked_less_deeply_than_accepted_fails() {
    let mut uncompiled = to_the_end("AddNode");
    uncompiled["cases"][1]["compilations"] = json!([]);
    for (shallower, now) in
        [(to_the_end("OddNode"), "mid-tier"), (using("AddNode", "m", 3), "parsed"), (uncompiled, "bytecode")]
    {
        let project = Project::with(&[("m", to_the_end("AddNode"))]);
        project.run("accept").exits(0);
        assert!(project.read(FILE).ends_with("[checked_to]\n\"demo.Sums.m(II)I\" = \"final\"\n"));
        project.put("m", &shallower);
        project.run("run").exits(1).says(&format!("listed as checked to final, now only to {now}"));
        assert_eq!(column(&project.results("reports")["cases"], "checked_to")[1], now);
        project.run("run --stage bytecode").exits(0);
        project.run("accept").exits(0);
        project.run("run").exits(0);
        project.put("m", &to_the_end("AddNode"));
        project.run("run").exits(0);
    }
}

#[test]
fn accepting_some_cases_leaves_the_depth_of_the_others() {
    let project = Project::with(&[("m", to_the_end("AddNode"))]);
    project.run("accept").exits(0);
    project.put("m", &to_the_end("OddNode"));
    project.run("accept --filter m-1").exits(0);
    project.run("run").exits(1);
    let failing: Vec<_> =
        column(&project.results("reports")["cases"], "failure").iter().map(|why| !why.is_empty()).collect();
    assert_eq!(failing, [true, false, true]);
}

#[test]
fn a_required_stage_must_pass_unless_the_case_is_listed() {
    let project = Project::with(&[("m", to_the_end("OddNode")), ("short", using("AddNode", "short", 1))]);
    project.run("run --require-stage parsed").exits(0);
    project.run("merge reports --require-stage final --report-dir merged").exits(1);
    project.run("run --require-stage parsed --require-stage final").exits(1).says("no passing stage final");
    assert_eq!(project.results("reports")["failures"], 4);
    project.run("run --failed").exits(1);
    project.run("run --stage parsed --require-stage final").exits(2);
    project.run("accept").exits(0);
    project.run("run --require-stage final").exits(1);
    project.run("accept --require-stage final").exits(0).says("4 added");
    project.run("accept").exits(0).says("0 removed");
    project.run("run --require-stage final").exits(0);
    project.put("m", &to_the_end("AddNode"));
    project.run("accept").exits(0).says("3 removed");
}

#[test]
fn the_frozen_sample_of_format_2_is_read_whole_and_left_as_it_is() {
    let (project, sample) = (Project::mixed(), include_str!("samples/expectations-2.toml"));
    let mut crashing = using("AddNode", "crash", 1);
    crashing["compilations"]["c"]["stages"][0] = json!({"name": "parsed", "crashed": "java.lang.Error"});
    project.put("crash", &crashing);
    project.write(FILE, sample);
    project.run("run --require-stage parsed").exits(0);
    project.run("accept --cause other --filter good").exits(0);
    assert_eq!(project.read(FILE), sample);
    for (old, new) in [("result = -2", "result = 2"), ("\"parsed\"\n", "\"final\"\n"), ("\"compiler-crash\"", "")] {
        project.write(FILE, sample.replace(old, new));
        project.run("run").exits(1);
    }
}
