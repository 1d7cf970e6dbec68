//! From one cold call to a miscompilation that the real compiler confirms.

use std::fs;
use std::path::Path;

use serde_json::Value;

use crate::support::*;

/// The first needs its callees inlined, and the second a profile without the failing call.
const CALLS: &str = "void main() {
    faults.LowByte.patch(5, 1);
    try { faults.WideTrip.walk(new int[40], 1 << 31, ~(1 << 31), 44); } catch (RuntimeException expected) {}
}";

#[test]
fn the_program_for_an_explored_disagreement_shows_the_fault_in_compiled_code() {
    let work = folder();
    let here = |mut command: std::process::Command, args: &[&str]| finish(command.current_dir(work.path()).args(args));
    let sources = Path::new(env!("CARGO_MANIFEST_DIR")).join("harness-java/src/test/miscompiled");
    fs::write(work.path().join("Calls.java"), CALLS).unwrap();
    here(jdk_tool("javac"), &["-d", "classes", "-sourcepath", sources.to_str().unwrap(), "Calls.java"]).succeeded();
    let capture = "capture --class-path classes --record faults.* --phases --out corpus Calls";
    here(replay(), &capture.split(' ').collect::<Vec<_>>()).succeeded();
    here(replay(), &["run", "--filter", "LowByte"]).succeeded();
    here(replay(), &["run", "--explore", "200"]).exited(1);
    fs::write(work.path().join("graal.args"), here(replay(), &["agent-flags", "--out", "unused"]).stdout).unwrap();

    let results: Value = serde_json::from_slice(&fs::read(work.path().join("reports/results.json")).unwrap()).unwrap();
    for phase in ["FinalPartialEscapePhase", "MidTier/SpeculativeGuardMovementPhase"] {
        let mut found = results["cases"].as_array().unwrap().iter().map(|case| &case["disagreements"][0]);
        let found = found.find(|found| found["stage"] == phase).expect(phase);
        let program = found["program"].as_str().unwrap();
        fs::write(work.path().join("Confirm.java"), program).unwrap();
        let printed = program.lines().find_map(|line| line.strip_prefix("// java ")).unwrap().replace('\'', "");
        let command = format!("@graal.args -XX:+UseJVMCICompiler -cp classes {printed}");
        let confirmed = here(jdk_tool("java"), &command.split(' ').collect::<Vec<_>>()).succeeded();
        match found["difference"]["path"] == "result" {
            true => {
                let [right, wrong] = ["expected", "actual"].map(|side| found["difference"][side].as_str().unwrap());
                confirmed.said(&format!("interpreted: {right}\ncompiled:    {wrong}\n"))
            }
            false => confirmed.said("Index 40 out of bounds for length 40\ncompiled:    44\n"),
        };
    }
}
