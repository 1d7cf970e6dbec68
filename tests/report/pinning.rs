//! A listed mismatch hides nothing else.

use crate::support::{Project, dump, miscompiled};
use serde_json::{Value, json};

const FILE: &str = "corpus/expectations.toml";

fn listed() -> Project {
    let project = Project::with(&[("bad", miscompiled("bad", 2))]);
    project.run("accept --cause Folding").exits(0);
    project
}

/// The miscompiled method, with another operator in the phase at fault and in the last one.
fn with_operators(folding: &str, last: &str) -> Value {
    dump("bad", 2, &[("bytecode", "AddNode"), ("parsed", "AddNode"), ("Outer/Folding", folding), ("Last", last)])
}

#[test]
fn another_wrong_value_fails_the_run_until_it_is_accepted() {
    for (changed, stage) in
        [(with_operators("MulNode", "MulNode"), "Outer/Folding"), (with_operators("SubNode", "MulNode"), "Last")]
    {
        let project = listed();
        assert!(project.read(FILE).contains("wrong.bad-1 = [\"result = -2\"]"), "{}", project.read(FILE));
        project.put("bad", &changed);
        project.run("run").exits(1).says(&format!("another wrong value at {stage}"));
        project.run("accept").exits(0).says("2 changed");
        project.run("run").exits(0).says("Folding");
    }
}

#[test]
fn an_entry_without_values_covers_one_fault_and_gets_them_when_accepted() {
    let project = Project::mixed();
    project.write(FILE, include_str!("samples/expectations-1.toml"));
    project.put("deep/bad", &with_operators("SubNode", "MulNode"));
    project.run("run").exits(1).says("another wrong value at Last");
    project.run("accept").exits(0);
    assert!(project.read(FILE).contains("format = 2") && project.read(FILE).contains("# Reported upstream."));
    project.run("run").exits(0);
}

#[test]
fn a_finding_at_another_stage_must_be_listed_too() {
    let changed = |change: &dyn Fn(&mut Value)| {
        let mut dump = miscompiled("bad", 2);
        change(&mut dump);
        dump
    };
    let crash = json!({"name": "Last", "crashed": "java.lang.AssertionError: boom"});
    for (faulty, flags, failure) in [
        (changed(&|dump| dump["graphs"]["g4"][3]["in"]["x"] = json!(999)), "", "invalid later stage"),
        (changed(&|dump| dump["graphs"]["g4"][3]["stamp"] = json!("i32 100..200")), " --check-stamps", "wrong stamp"),
        (
            changed(&|dump| dump["graphs"]["g2"][3]["kind"] = json!("XorNode")),
            " --explore 50 --filter bad-0",
            "explored",
        ),
        (changed(&|dump| dump["compilations"]["c"]["stages"][2] = crash.clone()), "", "compiler crash"),
    ] {
        let project = listed();
        project.run(&format!("run{flags}")).exits(0);
        project.put("bad", &faulty);
        project.run(&format!("run{flags}")).exits(1).says(&format!("fails the run: {failure}"));
        project.run(&format!("accept{flags}")).exits(0);
        project.run(&format!("run{flags}")).exits(0);
    }
}

#[test]
fn a_phase_that_throws_is_a_finding_and_a_bailout_is_none() {
    let ending_with = |last: Value| {
        let mut dump = with_operators("AddNode", "AddNode");
        dump["compilations"]["c"]["stages"][2] = last;
        Project::with(&[("m", dump)])
    };
    ending_with(json!({"name": "Last", "missing": "the compiler bailed out"})).run("run").exits(0);
    let project = ending_with(json!({"name": "Last", "crashed": "java.lang.AssertionError: boom"}));
    project.run("run").exits(1).says("AssertionError: boom");
    project.run("merge reports --no-expectations --report-dir merged").exits(1);
    let case = &project.results("merged")["cases"][0];
    assert_eq!((&case["verdict"], &case["findings"]), (&json!("pass"), &json!(["compiler-crash"])));
}
