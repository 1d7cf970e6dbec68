//! A long case runs few of its stages to the end, says so, and is blamed no differently.

use crate::notation::graph;
use crate::support::{Project, column};
use serde_json::{Value, json};

/// `do { sum += 3; } while (--n > 0); return sum;`
const LOOP: &str = "
    0 Start >next=4
    1 Parameter:i32 .index=0
    2 Constant:i32 .value=0
    3 Constant:i32 .value=3
    4 End
    5 LoopBegin ends=[4] >next=12
    6 ValuePhi:i32 merge=5 values=[2,7]
    7 Add:i32 x=6 y=3
    8 ValuePhi:i32 merge=5 values=[1,11]
    10 Constant:i32 .value=-1
    11 Add:i32 x=8 y=10
    12 If condition=13 >trueSuccessor=14 >falseSuccessor=16
    13 IntegerLessThan x=2 y=11
    14 Begin >next=15
    15 LoopEnd loopBegin=5
    16 LoopExit loopBegin=5 >next=17
    17 Return result=7";

const STAGES: [&str; 5] = ["parsed", "First", "Second", "Third", "final"];

/// The stages differ in an unused constant, and from `Second` on up to `last_edited` by the edit.
fn project(rounds: i32, (old, new): (&str, &str), last_edited: usize) -> Project {
    let mut graphs = json!({"bytecode": graph(LOOP)});
    for (index, name) in STAGES.iter().enumerate() {
        let text = if (2..=last_edited).contains(&index) { LOOP.replace(old, new) } else { LOOP.into() };
        graphs[name] = graph(&format!("{text}\n30 Constant:i32 .value={index}"));
    }
    let case = json!({"id": "c", "test": "t.T", "method": "t.T.f(I)I", "args": [rounds],
                      "expected": {"returned": 3 * rounds}, "compilations": ["k"]});
    let stages = STAGES.map(|name| json!({"name": name, "graph": name}));
    let dump = json!({"format": 1, "cases": [case], "methods": {"t.T.f(I)I": {"graph": "bytecode"}},
                      "compilations": {"k": {"stages": stages}}, "graphs": graphs});
    Project::with(&[("loop", dump)])
}

fn case(project: &Project) -> Value {
    project.results("reports")["cases"][0].clone()
}

#[test]
fn what_is_skipped_is_counted_and_never_passes() {
    let long = project(200_000, ("", ""), 0);
    long.run("run").exits(0).says("Skipped 3 stages of 1 long case");
    assert_eq!(column(&case(&long)["stages"], "name"), ["bytecode", "parsed", "final"]);
    assert_eq!((&case(&long)["skipped_stages"], &case(&long)["checked_to"]), (&json!(3), &json!("final")));
    long.run("merge reports/results.json --report-dir merged").exits(0).says("Skipped 3 stages");
    long.run("run --require-stage Second").exits(0).says("Skipped 2 stages");
    for (project, command) in [(long, "run --every-stage"), (project(20_000, ("", ""), 0), "run")] {
        project.run(command).exits(0);
        assert_eq!(column(&case(&project)["stages"], "verdict"), ["pass"; 6]);
    }
}

#[test]
fn a_fault_that_reaches_the_last_graph_is_blamed_on_its_phase() {
    let project = project(200_000, (".value=3", ".value=4"), 4);
    project.run("run").exits(1);
    assert_eq!(case(&project)["first_bad_stage"], "Second");
}

#[test]
fn a_glance_finds_an_ill_formed_graph_an_early_exit_and_a_wrong_stamp() {
    let edits = [
        ("x=6 y=3", "x=6 y=99", "invalid later stage"),
        ("x=2 y=11", "x=11 y=2", "first bad stage: Second"),
        ("6 ValuePhi:i32", "6 ValuePhi:i32_0..9", "fails the run: wrong stamp"),
    ];
    for (old, new, complaint) in edits {
        project(200_000, (old, new), 2).run("run --check-stamps").exits(1).says(complaint);
    }
}
