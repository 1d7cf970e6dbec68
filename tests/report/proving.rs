//! `run --prove` with its solver, its cache, and the commands and reports around it.

use crate::proof_rules::step;
use crate::support::*;
use std::os::unix::fs::PermissionsExt;

/// `a - b` in place of `a + b`, where the one call has a zero for `b`.
pub fn hidden_fault(name: &str) -> serde_json::Value {
    let mut dump = miscompiled(name, 1);
    (dump["cases"][0]["args"][1], dump["cases"][0]["expected"]["returned"]) = (0.into(), 0.into());
    dump
}

fn prove(project: &Project, more: &str) -> Outcome {
    let line = format!("run --prove {more}");
    finish(
        project.command(&line.split_whitespace().collect::<Vec<_>>()).env("GRAAL_REPLAY_CACHE", project.path("cache")),
    )
}

fn put_solver(project: &Project, script: &str) {
    project.write("solver", format!("#!/bin/sh\n{script}\n"));
    std::fs::set_permissions(project.path("solver"), PermissionsExt::from_mode(0o755)).unwrap();
}

fn verdicts(project: &Project, folder: &str) -> Vec<String> {
    column(&project.results(folder)["proofs"], "verdict").into_iter().map(String::from).collect()
}

#[test]
fn a_refuted_step_fails_the_run_until_it_is_listed_and_again_once_it_is_proved() {
    let project = Project::with(&[("bad", hidden_fault("bad"))]);
    project.run("run").exits(0);
    prove(&project, "").exits(1).says("from parsed to Outer/Folding").says("3 steps: 2 proved, 0 bounded, 1 refuted");
    assert_eq!(verdicts(&project, "reports"), ["proved", "refuted", "proved"]);
    assert!(
        project.results("reports")["proofs"][1]["counterexample"]["program"]
            .as_str()
            .unwrap()
            .contains("class Confirm")
    );
    assert!(
        project.read("reports/index.html").contains(project.results("reports")["proofs"][1]["id"].as_str().unwrap())
    );
    assert!(project.read("reports/junit.xml").contains("<failure"));
    project.run("accept --prove --no-proof-cache --cause known").exits(0);
    prove(&project, "").exits(0);
    project.put("bad", &dump("bad", 1, &[("bytecode", "AddNode"), ("Outer/Folding", "AddNode")]));
    prove(&project, "").exits(1).says("now proved");
}

#[test]
fn shards_merge_into_the_whole_and_diff_shows_a_new_refutation() {
    let project = Project::with(&["a", "b", "c", "d"].map(|name| (name, hidden_fault(name))));
    prove(&project, "--report-dir whole").exits(1);
    (1..=2).for_each(|part| drop(prove(&project, &format!("--shard {part}/2 --report-dir {part}"))));
    project.run("merge 1/results.json 2/results.json --report-dir merged").exits(1);
    assert_eq!(project.results("merged")["proofs"], project.results("whole")["proofs"]);
    project.put("a", &dump("a", 1, &[("bytecode", "AddNode"), ("parsed", "AddNode"), ("Outer/Folding", "AddNode")]));
    prove(&project, "--report-dir old");
    project.run("diff old/results.json whole/results.json").says("1 step newly refuted");
}

#[test]
fn an_answer_is_kept_between_runs_and_its_query_can_be_written() {
    let project = Project::with(&[("bad", hidden_fault("bad"))]);
    assert!(!prove(&project, "").exits(1).err.contains("solved 0 new"));
    prove(&project, "--stage Outer/Folding --write-smt smt").exits(1).says("solved 0 new");
    let id = &project.results("reports")["proofs"][0]["id"];
    assert!(project.read(&format!("smt/{}.smt2", id.as_str().unwrap())).contains("(check-sat) ; sat"));
}

#[test]
fn without_a_solver_only_proofs_fail_and_say_what_to_install() {
    let project = Project::with(&[("bad", hidden_fault("bad"))]);
    finish(project.command(&["run"]).env("PATH", "")).exits(0);
    finish(project.command(&["run", "--prove"]).env("PATH", "")).exits(2).says("install z3");
    project.run("run --unroll 3").exits(2).says("need --prove");
}

#[test]
fn a_solver_that_dies_or_hangs_costs_its_step_and_does_not_outlive_the_run() {
    // The sum is spelled otherwise, so only a solver can tell that it is the same.
    let sum = "20 Return result=21; 21 Add:i32 x=1 y=2";
    let spelled_out = "20 Return result=21; 21 Add:i32 x=22 y=23; 22 Or:i32 x=1 y=2; 23 And:i32 x=1 y=2";
    for (script, reason) in [("exit 1", "it died"), ("echo $$ >> pids; exec sleep 600", "time-out")] {
        let project = Project::with(&[("good", using("AddNode", "good", 1)), ("hard", step(sum, spelled_out))]);
        // The first process gets the known queries, and the second the question of its version.
        put_solver(&project, &format!("echo >> starts; [ $(wc -l < starts) -le 2 ] && exec z3 -in\n{script}"));
        prove(&project, "--solver ./solver --solver-timeout 1").exits(0);
        assert_eq!(verdicts(&project, "reports"), ["proved", "unknown"]);
        assert!(project.results("reports")["proofs"][1]["reason"].as_str().unwrap().contains(reason));
        let pids = std::fs::read_to_string(project.path("pids")).unwrap_or_default();
        assert_eq!(pids.is_empty(), reason == "it died");
        for pid in pids.lines() {
            finish(std::process::Command::new("ps").args(["-p", pid])).exits(1);
        }
        prove(&project, "").exits(0);
        assert_eq!(verdicts(&project, "reports"), ["proved", "proved"]);
    }
}

#[test]
fn exploration_makes_up_objects_and_arrays_for_steps_without_a_call() {
    let length = "20 ArrayLength:i32 array=5 >next=21; 21 LoadField:i32 object=3 FIELD >next=22; 22 Return result=23";
    let using = |operator| format!("{length}; 23 {operator}:i32 x=20 y=21");
    let project = Project::with(&[("step", step(&using("Add"), &using("Or")))]);
    project.run("run").exits(2);
    project.run("run --explore 50").exits(1).says("new int[").says("make(\"t.Cell\"");
    project.put("step", &step(&using("Add"), &using("Add").replace("x=20 y=21", "x=21 y=20")));
    let printed =
        project.run("run --explore 50").exits(0).says("1 step without a call: 1 explored with no difference").out;
    assert!(!printed.contains("unknown,") && !printed.contains("Why steps are unknown"), "{printed}");
    assert!(!project.read("reports/index.html").contains(">unknown<"));
}

#[test]
fn a_graph_in_which_the_test_replaced_an_argument_holds_for_its_own_call_alone() {
    let parsed = |local: u32| {
        let nodes = format!(
            "0 Start stateAfter=5 >next=4\n1 Parameter:i32 .index=0\n2 Parameter:i32 .index=1\n6 Constant:i32 .value=3
            3 Add:i32 x=1 y=6\n4 Return result=3
            5 FrameState values=[1,{local}] .code=demo.Sums.m(II)I .bci=0 .localsSize=2"
        );
        let mut dump = using("AddNode", "m", 1);
        dump["graphs"]["g2"] = crate::notation::graph(&nodes);
        Project::with(&[("m", dump)])
    };
    let (bound, wrongly_folded) = (parsed(6), parsed(2));
    prove(&bound, "--explore 20")
        .exits(0)
        .says("1 step: 0 proved, 1 proved only for the arguments that a test bound")
        .says("1 step  proved   the arguments are those that the test bound")
        .says("20 explored inputs  the method has no later graph that holds for other arguments");
    assert!(bound.read("reports/index.html").contains("the arguments are those that the test bound"));
    assert_eq!(bound.results("reports")["proof_totals"]["one_call"], 1);
    assert!(bound.results("reports")["proofs"][0]["assumes"].to_string().contains("that the test bound"));
    prove(&wrongly_folded, "").exits(1);
    wrongly_folded.run("run --explore 20").exits(1);
}

#[test]
fn the_frozen_files_with_steps_open_whole() {
    let project = Project::with(&[("steps", serde_json::from_str(include_str!("samples/dump-2-steps.json")).unwrap())]);
    prove(&project, "").exits(1).says("from edited to CanonicalizerPhase");
    project.write("old/results.json", include_str!("samples/results-1-with-proofs.json"));
    project.write("known.toml", include_str!("samples/expectations-2-refuted.toml"));
    project.run("merge old --no-expectations --report-dir again").exits(1).says("2 cases and 3 steps");
    project.run("merge old --expectations known.toml --report-dir again").exits(0);
    assert_eq!(project.results("again")["proofs"], project.results("old")["proofs"]);
}

const ALWAYS_UNSAT: &str = r#"while read -r line; do case "$line" in *check-sat*) echo unsat;; esac; done"#;

#[test]
fn a_solver_that_does_not_start_or_gets_a_known_query_wrong_is_refused() {
    let project = Project::with(&[("bad", hidden_fault("bad"))]);
    for (script, complaint) in [
        ("exit 1", "does not work"),
        ("exec cat", "does not work"),
        (ALWAYS_UNSAT, "it answers unsat"),
        ("z3 -in | sed -u s/^unsat/sat/", "known query wrong"),
        ("z3 -in | sed -u s/x7fffffff/x7ffffffe/", "gives a wrong model"),
    ] {
        put_solver(&project, script);
        prove(&project, "--solver ./solver").exits(2).says(complaint);
    }
    prove(&project, "--solver-memory 1").exits(2).says("--solver-memory");
    assert!(!project.path("reports").exists());
}

#[test]
fn no_solver_is_served_the_answers_of_another() {
    let project = Project::with(&[("bad", hidden_fault("bad"))]);
    put_solver(&project, &format!("echo >> starts; [ $(wc -l < starts) -le 2 ] && exec z3 -in\n{ALWAYS_UNSAT}"));
    prove(&project, "--solver ./solver").exits(0);
    prove(&project, "").exits(1).says("1 refuted");
    put_solver(&project, "exec z3 -in");
    prove(&project, "--solver ./solver").exits(1).says("1 refuted");
}

#[test]
fn a_step_that_compares_a_graph_with_itself_is_counted_apart() {
    let mut same = dump("m", 1, &[("bytecode", "AddNode"), ("parsed", "AddNode"), ("final", "AddNode")]);
    same["compilations"]["c"]["stages"][1]["graph"] = "g2".into();
    let project = Project::with(&[("m", same)]);
    prove(&project, "").exits(0).says("2 steps: 1 proved, 1 unchanged, 0 bounded");
    assert_eq!(verdicts(&project, "reports"), ["proved", "proved"]);
    let totals = &project.results("reports")["proof_totals"];
    assert_eq!([&totals["proved"], &totals["unchanged"]], [1, 1]);
}

#[test]
fn a_difference_that_the_interpreter_cannot_replay_is_counted_with_its_reason() {
    // The solver's model stands in for no method of the JDK that Graal may know.
    let calling = |result: u32| {
        format!(
            "20 Invoke:i32 callTarget=21 >next=22; 22 Return result={result}; \
             21 MethodCallTarget .invokeKind=Static .targetMethod=java.lang.Object.valueOf()I"
        )
    };
    let project = Project::with(&[("step", step(&calling(20), &calling(10)))]);
    prove(&project, "")
        .exits(0)
        .says("1 unreplayed difference  the solver's input cannot be replayed: method without a graph")
        .says("Not checked: 1 unreplayed difference, 24 explored inputs.");
    assert!(
        project.results("reports")["proofs"][0]["reason"].as_str().unwrap().contains("java.lang.Object.valueOf()I")
    );
}

#[test]
fn a_refutation_that_the_earlier_run_did_not_look_for_breaks_the_diff() {
    let project = Project::with(&[("bad", hidden_fault("bad"))]);
    project.run("run --report-dir old").exits(0);
    prove(&project, "").exits(1);
    project.run("diff old reports --fail-on-broken").exits(1).says("1 step newly refuted");
    project.run("accept --from reports").exits(0);
    prove(&project, "").exits(0);
    project.run("diff old reports --fail-on-broken").exits(0);
}
