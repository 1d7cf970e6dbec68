//! Each kind of finding as a case: in `show`, `extract`, `reduce` and `add`.

use crate::proof_rules::step;
use crate::proving::hidden_fault;
use crate::support::*;
use serde_json::{Value, json};

fn run(project: &Project, line: &str) -> Outcome {
    finish(project.command(&line.split(' ').collect::<Vec<_>>()).env("GRAAL_REPLAY_CACHE", project.path("cache")))
}

fn refuted_id(project: &Project, flags: &str) -> String {
    run(project, &format!("run {flags}")).exits(1);
    let steps = project.results("reports")["proofs"].as_array().unwrap().clone();
    steps.iter().find(|step| step["verdict"] == "refuted").unwrap()["id"].as_str().unwrap().into()
}

/// Both commands write a case that a plain run calls a mismatch at this stage, and that can be filed. Gives its result.
#[track_caller]
fn assert_becomes_a_case(project: &Project, target: &str, stage: &str) -> Value {
    for command in ["extract", "reduce"] {
        run(project, &format!("{command} {target} --out {command}.json")).exits(0);
        run(project, &format!("run {command}.json --report-dir {command}")).exits(1).says("1 mismatch");
        assert_eq!(project.results(command)["cases"][0]["first_bad_stage"], stage);
    }
    run(project, "add reduce.json --corpus filed").exits(0).says("1 new case");
    run(project, "run filed --report-dir again").exits(1).says("1 mismatch");
    project.results("reduce")["cases"][0].clone()
}

#[test]
fn a_refuted_step_is_shown_on_its_counterexample_and_becomes_a_case() {
    let project = Project::with(&[("bad", hidden_fault("bad"))]);
    let id = refuted_id(&project, "--prove");
    let shown = run(&project, &format!("show {id}")).exits(0).says("REFUTED").says("either side may be wrong");
    shown.says("`bytecode` ends as the earlier graph does").says("- 22 Add(20, 21)").says("Sums.bad(Sums.java:7)");
    assert!(project.read(&format!("reports/pages/{id}.html")).contains("Earlier: parsed"));

    let case = assert_becomes_a_case(&project, &id, "Outer/Folding");
    assert_eq!((&case["id"], &case["held_against"]), (&json!(id), &json!("parsed")));
    assert!(!project.read("extract.json").contains("expected"), "no JVM has made the call");
    run(&project, &format!("show {id} reduce.json")).exits(0).says("MISMATCH").says("held against: parsed");
    run(&project, "run reduce.json --prove --explore 9").exits(1).says("No JVM has made the call of 1 case");
}

#[test]
fn a_witness_passes_once_its_graph_is_right() {
    let project = Project::with(&[("bad", hidden_fault("bad"))]);
    let id = refuted_id(&project, "--prove");
    run(&project, &format!("extract {id} --out case.json")).exits(0);
    project.write("case.json", project.read("case.json").replace("SubNode", "AddNode"));
    run(&project, "run case.json").exits(0).says("1 pass");
    project.write("case.json", project.read("case.json").replace("first-stage", "no-stage"));
    run(&project, "run case.json").exits(1).says("1 invalid");
}

#[test]
fn a_step_that_is_not_refuted_gives_no_case() {
    let project = Project::with(&[("bad", hidden_fault("bad"))]);
    let proved = refuted_id(&project, "--prove").replace("-001", "-000");
    run(&project, &format!("show {proved}")).exits(0).says("PROVED");
    run(&project, &format!("extract {proved} --out x.json")).exits(2).says("is proved, not refuted");
    run(&project, "show 0123456789ab-001").exits(2).says("no step in corpus has the id");
    project.write("cut.json", "{");
    run(&project, "show 0123456789ab-001 cut.json").exits(2).says("cut.json cannot be read");
}

#[test]
fn a_step_without_a_call_needs_no_solver_and_says_what_was_not_checked() {
    let using =
        |operator| format!("20 ArrayLength:i32 array=5 >next=22; 22 Return result=23; 23 {operator}:i32 x=20 y=1");
    let project = Project::with(&[("step", step(&using("Add"), &using("Or")))]);
    let id = refuted_id(&project, "--explore 50");
    finish(project.command(&["show", &id]).env("PATH", "")).exits(0).says("could not be checked on this input");
    assert_becomes_a_case(&project, &id, "Phase");
}

#[test]
fn the_command_that_run_prints_shows_the_explored_input() {
    let project = Project::with(&[("bad", hidden_fault("bad"))]);
    let printed = project.run("run --explore 50").exits(1).out;
    assert!(!printed.contains("void main") && !printed.contains("accept"), "{printed}");
    let command = printed.lines().find_map(|line| line.trim().strip_prefix("graal-replay show ")).unwrap();
    let shown = project.run(&format!("show {command}")).exits(0).says("EXPLORED DISAGREEMENT").says("+ 32 Sub(30, 31)");
    assert!(!shown.out.contains("PASS") && !shown.out.contains("arg1 = 0\n"), "{}", shown.out);
    assert_eq!(assert_becomes_a_case(&project, command, "Outer/Folding")["held_against"], "bytecode");
    project
        .run("reduce bad-0 --out searched.json")
        .exits(0)
        .says("trying other inputs")
        .says("mismatch bad-0-explored");
}

#[test]
fn an_unchecked_stage_before_a_disagreement_is_named() {
    let mut dump =
        dump("m", 1, &[("bytecode", "AddNode"), ("parsed", "AddNode"), ("Odd", "OddNode"), ("Bad", "OrNode")]);
    dump["cases"][0]["args"] = json!([0, 3]);
    Project::with(&[("m", dump)]).run("show m-0 --explore 50").exits(0).says("the fault may be as early as Odd");
}

#[test]
fn a_wrong_stamp_becomes_a_case() {
    let mut narrow = using("AddNode", "m", 1);
    narrow["graphs"]["g2"][3]["stamp"] = json!("i32 100..200");
    let project = Project::with(&[("m", narrow)]);
    project.run("show m-0 --check-stamps").exits(0).says("WRONG STAMP").says("node 22 Add is at Sums.m(Sums.java:7)");
    let case = assert_becomes_a_case(&project, "m-0 --check-stamps", "parsed");
    assert_eq!(case["reason"], "the stamp of node 22 (AddNode): expected i32 100..200, got 3");
}

#[test]
fn show_tries_the_users_arguments() {
    let project = Project::with(&[("bad", hidden_fault("bad"))]);
    project.run("show bad-0 --args -4,0x10").exits(0).says("MISMATCH").says("result: expected 12, got -20");
    let leads_on = "graal-replay confirm bad-0 corpus/bad.json --args=-4,0x10 --class-path";
    let shown = project.run("show bad-0 --args -4,0x10").says(leads_on);
    assert!(!shown.out.contains("rerun:"), "no dump holds the call");
    project.run("show bad-0 --args 9,_").exits(0).says("PASS").says("held against: bytecode").says("result = 9");
    project.run("show bad-0 --args 1").exits(2).says("the method takes (int, int)");
    project.run("show bad-0 --args 1,true").exits(2).says(r#""true" is no int"#);
}

#[test]
fn source_lines_come_only_from_a_file_of_the_right_package() {
    let project = Project::with(&[("bad", miscompiled("bad", 1))]);
    let source = |package: &str| format!("package {package};{}return a + b; // of {package}\n}}\n", "\n".repeat(6));
    project.write("a/Sums.java", source("other"));
    assert!(!project.run("show bad-0").exits(0).out.contains("return a + b"));
    project.write("b/Sums.java", source("demo"));
    project.run("show bad-0").exits(0).says(">    7 | return a + b; // of demo");
    assert!(!project.run("show bad-0 --source-path a").exits(0).out.contains("return a + b"));
    project.run("show bad-0 --source-path absent").exits(2).says("no such folder");
}

#[test]
fn confirm_says_why_it_cannot_try() {
    let project = Project::mixed();
    run(&project, "confirm good-0 --class-path . --out f").exits(2).says("nothing to confirm");
    run(&project, "confirm bad-0 --class-path absent --out f").exits(2).says("no such folder or jar");
}
