//! From a harmless call to a miscompilation that the real compiler confirms.

use std::fs;
use std::path::Path;

use serde_json::Value;

use crate::support::*;

#[test]
fn the_program_for_an_explored_disagreement_shows_the_fault_in_compiled_code() {
    let work = folder();
    let here = |mut command: std::process::Command, args: &[&str]| finish(command.current_dir(work.path()).args(args));
    let faults = Path::new(env!("CARGO_MANIFEST_DIR")).join("harness-java/programs/optimized/GraalFaults.java");
    fs::write(work.path().join("Harmless.java"), "void main() { optimized.GraalFaults.late(2, 1); }").unwrap();
    here(jdk_tool("javac"), &["-d", "classes", faults.to_str().unwrap(), "Harmless.java"]).succeeded();
    let capture = "capture --class-path classes --record optimized.GraalFaults --phases --out corpus Harmless";
    here(replay(), &capture.split(' ').collect::<Vec<_>>()).succeeded();
    here(replay(), &["run"]).succeeded();
    here(replay(), &["run", "--explore", "200"]).exited(1);

    let results: Value = serde_json::from_slice(&fs::read(work.path().join("reports/results.json")).unwrap()).unwrap();
    let found = &results["cases"][0]["disagreements"][0];
    assert!(found["stage"].as_str().unwrap().starts_with("FinalPartialEscapePhase"), "{found}");
    let program = found["program"].as_str().unwrap();
    fs::write(work.path().join("Confirm.java"), program).unwrap();
    fs::write(work.path().join("graal.args"), here(replay(), &["agent-flags", "--out", "unused"]).stdout).unwrap();
    let printed = program.lines().find_map(|line| line.strip_prefix("// java ")).unwrap().replace('\'', "");
    let command = format!("@graal.args -XX:+UseJVMCICompiler -cp classes {printed}");
    here(jdk_tool("java"), &command.split(' ').collect::<Vec<_>>())
        .succeeded()
        .said("interpreted: true\ncompiled:    false");
}
