//! Tests that misbehave, and captures that are killed or run at once.

use std::path::Path;
use std::process::{Child, Stdio};

use crate::support::*;

#[test]
fn classes_that_hang_or_exit_are_named_and_the_rest_are_captured() {
    let out = folder();
    let classes = ["mains.Programs$Exits", "mains.Programs$Hangs", "mains.Programs$Halts", "suite.ThreeTest"];
    finish(capture(out.path(), &classes).args(["--timeout", "20"]))
        .succeeded()
        .said("mains.Programs$Exits exited the JVM (exit status: 3)")
        .said("mains.Programs$Hangs timed out after 20 s")
        .said("mains.Programs$Halts exited the JVM (exit status: 0)")
        .said("Classes: 4 run, 3 did not finish");
    assert_eq!(
        calls(out.path()),
        ["mains.Programs$Exits [7,7]", "mains.Programs$Hangs [8,8]", "suite.ThreeTest [3,0]"]
    );
}

#[test]
fn the_time_limit_restarts_with_each_test() {
    let out = folder();
    finish(&mut capture(out.path(), &["delicate.SlowTest", "--timeout", "8"])).said("SlowTest: 10 passed, 0 failed");
}

/// Starts a capture that finishes one class and then hangs in the next. Returns it and its JVM.
fn start_hanging(work: &Path, out: &Path) -> (Child, Announced) {
    let pid_file = work.join("pid");
    let mut command = capture(out, &["suite.ThreeTest", "mains.Programs$Hangs"]);
    command.arg(format!("--jvm-arg=-Dpid={}", pid_file.display())).env("TMPDIR", work);
    (command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap(), Announced::wait_for(&pid_file))
}

#[test]
fn ending_capture_leaves_no_jvm_and_keeps_finished_dumps() {
    for (name, code) in [("INT", Some(130)), ("KILL", None)] {
        let (work, out) = (folder(), folder());
        let (mut capture, jvm) = start_hanging(work.path(), out.path());
        signal(&capture.id().to_string(), name);
        assert_eq!(capture.wait().unwrap().code(), code);
        jvm.assert_ends();
        assert_eq!(calls(out.path()), ["suite.ThreeTest [3,0]"]);
    }
}

#[test]
fn killing_the_jvm_keeps_the_calls_so_far() {
    let (work, out) = (folder(), folder());
    let (mut capture, jvm) = start_hanging(work.path(), out.path());
    jvm.signal("KILL");
    assert!(capture.wait().unwrap().success());
    assert_eq!(calls(out.path()), ["mains.Programs$Hangs [8,8]", "suite.ThreeTest [3,0]"]);
    assert_all_pass(out.path(), 2);
}

#[test]
fn two_captures_share_a_folder() {
    let out = folder();
    std::thread::scope(|threads| {
        for own_class in ["suite.ThreeTest", "suite.FourTest"] {
            let mut command = capture(out.path(), &["mains.Programs$Many", own_class, "--max-cases", "20"]);
            threads.spawn(move || finish(&mut command).succeeded());
        }
    });
    assert_all_pass(out.path(), 20 + 1 + 3);
}

#[test]
fn an_unwritable_folder_is_refused_before_any_test_runs() {
    let file = tempfile::NamedTempFile::new().unwrap();
    finish(&mut capture(file.path(), &["suite.ThreeTest"])).exited(2).said("give --out another folder");
}
