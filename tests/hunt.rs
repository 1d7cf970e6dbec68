//! What `hunt` refuses. Whole hunts take too long for this suite: `scripts/seeded-faults --check hunt` runs them.

use assert_cmd::Command;
use std::fs;

#[test]
fn bad_input_is_named_and_leaves_an_earlier_hunt_alone() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir_all(folder.path().join("out/findings/1")).unwrap();
    fs::write(folder.path().join("known.toml"), "[[known]]\nstage = 'A'\n").unwrap();
    let refusals = [
        ("--minutes=0", "above 0"),
        ("--minutes=NaN", "above 0"),
        ("--programs=0", "--programs"),
        ("--known=absent.toml", "--known absent.toml"),
        ("--known=known.toml", "cause"),
        ("--graal=absent", "no such folder"),
    ];
    for (argument, complaint) in refusals {
        let mut hunt = Command::new(env!("CARGO_BIN_EXE_graal-replay"));
        let output = hunt.current_dir(&folder).args(["hunt", "--out", "out", argument]).output().unwrap();
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(2) && said.contains(complaint), "{argument}: {said}");
    }
    assert!(folder.path().join("out/findings/1").exists());
}
