//! From harmless calls to the refuted steps of the real compiler.

use std::fs;
use std::process::Command;

use serde_json::Value;

use crate::support::*;

/// Graal folds the comparison wrongly once it knows `x`. `keyed` hides that from any search that guesses.
const FAULTS: &str = "public class Faults {
    static final class Cell { int i; }
    static boolean early(int p, int q) { int x = (p | 1 << 31) & ~1; return x + (q | 1) < x; }
    static boolean late(int p, int q) {
        Cell c = new Cell();
        c.i = (p | 1 << 31) & ~1;
        int x = c.i;
        return x + (q | 1) < x;
    }
    static boolean keyed(int p, int q, long key) {
        Cell c = new Cell();
        c.i = (p | 1 << 31) & ~1;
        int x = c.i;
        return (key ^ key >>> 29) * 0x9E3779B97F4A7C15L == 0x1234567890ABCDEFL && x + (q | 1) < x;
    }
}
class Calls {
    public static void main(String[] args) { Faults.early(-4, 1); Faults.late(-4, 1); Faults.keyed(-4, 1, 7); }
}";

#[test]
fn harmless_calls_are_enough_to_refute_the_parser_and_a_phase() {
    let work = folder();
    let here = |mut command: Command, line: &str| finish(command.current_dir(work.path()).args(line.split(' ')));
    compile(work.path(), "Faults.java", FAULTS);
    here(replay(), "capture --class-path classes --record Faults --phases --out corpus Calls").succeeded();
    here(replay(), "run").succeeded();
    here(replay(), "run --filter keyed --explore 5000").succeeded();
    here(replay(), "run --prove --no-proof-cache --solver-timeout 60").exited(1);

    let results: Value = serde_json::from_slice(&fs::read(work.path().join("reports/results.json")).unwrap()).unwrap();
    let steps = results["proofs"].as_array().unwrap().iter();
    let (refuted, others): (Vec<_>, Vec<_>) = steps.partition(|step| step["verdict"] == "refuted");
    let folding = "FinalPartialEscapePhase/IncrementalCanonicalizerPhase";
    let mut blamed: Vec<_> =
        refuted.iter().map(|step| ["method", "to"].map(|key| step[key].as_str().unwrap())).collect();
    blamed.dedup();
    assert_eq!(
        blamed,
        [["Faults.early(II)Z", "bytecode"], ["Faults.keyed(IIJ)Z", folding], ["Faults.late(II)Z", folding]]
    );
    assert_eq!(others.iter().find(|step| step["verdict"] != "proved"), None);

    fs::write(work.path().join("graal.args"), here(replay(), "agent-flags --out unused").stdout).unwrap();
    let keyed = refuted.iter().find(|step| step["method"] == "Faults.keyed(IIJ)Z").unwrap();
    let program = keyed["counterexample"]["program"].as_str().unwrap();
    fs::write(work.path().join("Confirm.java"), program).unwrap();
    let printed = program.lines().find_map(|line| line.strip_prefix("// java ")).unwrap().replace('\'', "");
    here(jdk_tool("java"), &format!("@graal.args -XX:+UseJVMCICompiler -cp classes {printed}"))
        .said("interpreted: true\ncompiled:    false\n");
}
