//! The broken dumps of a real capture that lie beside the repository, since one holds graphs of the JDK.

use crate::false_passes::is_blamed;
use crate::support::Project;
use std::path::Path;

/// Whose optimized graph was never checked, and is therefore no mismatch.
const UNCHECKED: [&str; 2] = ["unknown-node", "no-compilation"];
/// Right on the recorded arguments.
const EXPLORED: [&str; 2] = ["explore-ignores-crash", "explore-out-of-bounds"];

#[test]
fn each_shared_false_pass_fails() {
    let Ok(entries) = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/faults/false-passes").read_dir() else {
        return eprintln!("skipped: ../shared/faults/false-passes is absent");
    };
    let folders: Vec<_> = entries.map(|entry| entry.unwrap().path()).filter(|path| path.is_dir()).collect();
    assert!(folders.len() >= 16);
    let project = Project::with(&[]);
    for folder in folders {
        let name = folder.file_name().unwrap().to_str().unwrap();
        let run = |flags: &[&str]| project.run_with(&[&["run", folder.to_str().unwrap()], flags].concat());
        let checks = ["--check-stamps", "--explore", "200"];
        if UNCHECKED.contains(&name) {
            run(&checks).exits(0).says("0 checked to the end");
            run(&["--require-stage", "BrokenPhase"]).exits(1);
        } else {
            assert_eq!([run(&[]).code, run(&checks).code], [i32::from(!EXPLORED.contains(&name)), 1], "{name}");
            assert!(is_blamed(&project), "{name}");
        }
    }
}
