//! Real faults of Graal 25.0.2, each found from one cold call, and what running the machine code must not harm.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use serde_json::Value;

use crate::support::*;

static PROGRAMS: LazyLock<PathBuf> = LazyLock::new(|| {
    let classes = Path::new(env!("CARGO_TARGET_TMPDIR")).join("miscompiled");
    let mut javac = jdk_tool("javac");
    javac.current_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("harness-java")).arg("-d").arg(&classes);
    finish(javac.args(["-sourcepath", "src/test/miscompiled:programs", "src/test/miscompiled/ColdCalls.java"]))
        .succeeded();
    classes
});

/// The results of a capture with machine code, whose replay must fail.
fn failing_cases(arguments: &[&str]) -> Vec<Value> {
    let (out, reports) = (folder(), folder());
    let mut capture = replay();
    capture.args(["capture", "--machine-code", "--record", "faults.*", "--record", "optimized.*", "--class-path"]);
    finish(capture.arg(&*PROGRAMS).arg("--out").arg(out.path()).args(arguments)).succeeded().said("1 passed, 0 failed");
    finish(replay().arg("run").arg(out.path()).arg("--report-dir").arg(reports.path())).exited(1);
    let results: Value = serde_json::from_slice(&fs::read(reports.path().join("results.json")).unwrap()).unwrap();
    results["cases"].as_array().unwrap().clone()
}

fn calls_of<'a>(cases: &'a [Value], method: &str) -> Vec<&'a Value> {
    cases.iter().filter(|case| case["method"].as_str().unwrap().contains(method)).collect()
}

fn stage<'a>(case: &'a Value, name: &str) -> &'a Value {
    let found = case["stages"].as_array().unwrap().iter().find(|stage| stage["name"] == name);
    found.unwrap_or_else(|| panic!("no stage {name} in {case}"))
}

#[track_caller]
fn assert_blamed(cases: &[Value], method: &str, phase: &str) {
    let [case] = calls_of(cases, method)[..] else { panic!("not one call of {method}") };
    assert_eq!(case["first_bad_stage"], phase, "{case}");
    assert_eq!([&stage(case, "final")["verdict"], &stage(case, "compiled")["verdict"]], ["mismatch"; 2], "{case}");
}

#[test]
fn each_miscompilation_is_blamed_on_its_phase() {
    let cases = failing_cases(&["--phases", "ColdCalls"]);
    assert_blamed(&cases, "LowByte.patch", "FinalPartialEscapePhase");
    assert_blamed(&cases, "CountDown.mix", "MidTier/LoopPartialUnrollPhase");
    assert_blamed(&cases, "WideTrip.walk", "MidTier/SpeculativeGuardMovementPhase");
}

#[test]
fn the_users_options_reach_the_compiler() {
    let cases =
        failing_cases(&["--phases", "--jvm-arg=-Djdk.graal.SpeculativeGuardMovement=false", "ColdCalls$Predicated"]);
    assert_blamed(&cases, "ShiftedRead.read", "MidTier/LoopPredicationPhase");
}

#[test]
fn crashes_are_findings_that_cost_no_case_and_leave_the_program_alone() {
    let cases = failing_cases(&["--jvm-arg=-Djdk.graal.CrashAt=crashesTheCompiler", "ColdCalls$Crashing"]);
    let crashed = calls_of(&cases, "WideTrip.walk")[0];
    assert_eq!(crashed["first_bad_stage"], "compiled");
    assert!(crashed["reason"].as_str().unwrap().contains("crashed the JVM"), "{crashed}");
    let sound = [calls_of(&cases, "Sound.count"), calls_of(&cases, "Sound.measure")].concat();
    assert_eq!(sound.len(), 3);
    for case in sound {
        assert_eq!([&stage(case, "parsed")["verdict"], &stage(case, "compiled")["verdict"]], ["pass"; 2], "{case}");
    }
    let back_end = stage(calls_of(&cases, "crashesTheCompiler")[0], "Backend");
    assert!(back_end["reason"].as_str().unwrap().contains("Forced crash"), "{back_end}");
}
