//! Broken graphs on which `run` must not exit with 0. tests/semantics has each rule behind them in detail.

use crate::notation::graph;
use crate::support::Project;
use serde_json::{Value, json};

/// The start of `f(int[] a, int i)`, which is called on `{4, 5}` and 1, and returns 5.
const GIVEN: &str = "0 Start >next=10; 1 Parameter:ref .index=0; 2 Parameter:i32 .index=1; 3 Constant:i32 .value=5
    4 Constant:i32 .value=0; 5 Constant:i32 .value=2; 6 Constant:i32 .value=671; 7 MonitorId .lockDepth=0
    8 Return result=3; 9 Return result=6";
const PLAIN: &str = "10 Begin >next=8";
const LOCKED: &str = "10 MonitorEnter object=1 monitorId=7 >next=11; 11 MonitorExit object=1 monitorId=7 >next=8";
const TESTED_READ: &str = "10 If condition=11 >trueSuccessor=12 >falseSuccessor=15; 11 IntegerBelow x=2 y=5; 15 Begin >next=8
    12 Begin >next=13; 13 LoadIndexed:i32 array=1 index=2 boundsCheck=12 .elementKind=Int >next=14; 14 Return result=13";
const INTERNS: &str = "10 Invoke:ref callTarget=11 >next=8; 12 Constant:ref .value={\"string\":\"a\"}
    11 MethodCallTarget arguments=[12] .invokeKind=Special .targetMethod=java.lang.String.intern()Ljava/lang/String;";
const ZEROS: &str = "10 NewArray:ref length=5 .elementType=int .fillContents=true >next=11; 13 Add:i32 x=11 y=3
    11 LoadIndexed:i32 array=10 index=4 boundsCheck=0 .elementKind=Int >next=12; 12 Return result=13";

fn broken(bytecode: &str, phase: &str) -> Value {
    let nodes = |text: &str| graph(&format!("{GIVEN}\n{text}").replace("; ", "\n"));
    let stages = json!([{"name": "parsed", "graph": "g"}, {"name": "BrokenPhase", "graph": "b"}, {"name": "final", "graph": "b"}]);
    json!({
        "format": 2,
        "cases": [{"id": "c", "test": "t.T", "method": "t.T.f([II)I", "args": ["@1", 1], "expected": {"returned": 5},
                   "heap": {"@1": {"class": "int[]", "elements": [4, 5]}}, "compilations": ["k"]}],
        "methods": {"t.T.f([II)I": {"graph": "g"}},
        "compilations": {"k": {"stages": stages}},
        "graphs": {"g": nodes(bytecode), "b": nodes(phase)},
    })
}

fn raw_read(base: u32) -> String {
    format!(
        "10 Read:i32 address=11 guard=0 .accessStamp=i32 >next=17; 11 OffsetAddress:ptr base=1 offset=12; 17 Return result=10
        12 Add:i64 x=13 y=16; 13 Mul:i64 x=14 y=15; 14 SignExtend:i64 value=2 .inputBits=32 .resultBits=64
        15 Constant:i64 .value=\"4L\"; 16 Constant:i64 .value=\"{base}L\""
    )
}

/// Whether the latest run holds something against the broken phase or the machine code.
pub fn is_blamed(project: &Project) -> bool {
    project.results("reports")["cases"].as_array().unwrap().iter().any(|case| {
        [&case["first_bad_stage"], &case["disagreements"][0]["stage"]]
            .iter()
            .any(|stage| ["BrokenPhase", "compiled"].contains(&stage.as_str().unwrap_or_default()))
    })
}

/// The exit status of a plain run, and of one that also explores.
fn statuses(dump: Value) -> [i32; 2] {
    let project = Project::with(&[("m", dump)]);
    ["run", "run --check-stamps --explore 200"].map(|line| {
        let outcome = project.run(line);
        assert!(!outcome.out.contains("ill-formed"), "{}", outcome.out);
        assert_eq!(is_blamed(&project), outcome.code == 1, "{}", outcome.out);
        outcome.code
    })
}

#[test]
fn each_broken_phase_fails_the_run() {
    let sine = "10 Begin >next=13; 11 Constant:f64 .value=\"0.5d\"; 12 UnaryMathIntrinsic:f64 value=11 .operation=SIN
        14 FloatLessThan x=12 y=11; 15 Conditional:i32 condition=14 trueValue=3 falseValue=4; 13 Return result=15";
    for (name, bytecode, phase) in [
        ("endless loop", PLAIN, "10 End; 11 LoopBegin ends=[10] >next=12; 12 LoopEnd loopBegin=11"),
        ("leaked lock", LOCKED, "10 MonitorEnter object=1 monitorId=7 >next=8"),
        ("unheld lock", LOCKED, "10 MonitorExit object=1 monitorId=7 >next=8"),
        ("division by zero", PLAIN, "10 SignedDiv:i32 x=3 y=4 zeroGuard=0 >next=8"),
        ("read out of bounds", TESTED_READ, &raw_read(1600)),
        ("wrong after interning", INTERNS, &INTERNS.replace(">next=8", ">next=9")),
        ("wrong after a sine", sine, &sine.replace("trueValue=3", "trueValue=6")),
        ("unzeroed array", ZEROS, &ZEROS.replace(".fillContents=true", "")),
    ] {
        assert_eq!(statuses(broken(bytecode, bytecode)), [0, 0], "{name}");
        assert_eq!(statuses(broken(bytecode, phase)), [1, 1], "{name}");
    }
}

#[test]
fn one_that_is_right_on_the_recorded_arguments_fails_when_explored() {
    let untested = "10 LoadIndexed:i32 array=1 index=2 boundsCheck=0 .elementKind=Int >next=11; 11 Return result=10";
    for phase in [untested, &raw_read(16)] {
        assert_eq!(statuses(broken(TESTED_READ, phase)), [0, 1], "{phase}");
    }
}

#[test]
fn wrong_machine_code_fails_the_run_after_right_graphs() {
    let mut dump = broken(PLAIN, PLAIN);
    dump["cases"][0]["compiled"] = json!({"returned": 666});
    assert_eq!(statuses(dump), [1, 1]);
}

#[test]
fn a_phase_that_was_never_checked_is_said_so_and_can_be_required() {
    let mut uncompiled = broken(PLAIN, PLAIN);
    uncompiled["cases"][0]["compilations"] = json!([]);
    for dump in [broken(PLAIN, "10 Novel >next=8"), uncompiled] {
        let project = Project::with(&[("m", dump)]);
        project.run("run").exits(0).says("0 checked to the end");
        project.run("run --require-stage BrokenPhase").exits(1);
    }
}
