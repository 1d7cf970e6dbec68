//! Tests that misbehave, and captures that are killed or run at once.

use std::path::Path;
use std::process::{Child, Stdio};

use crate::support::*;

const EARLIER_DUMP: &str = r#"{"format":2,"cases":[{"id":"1","test":"mains.Programs$Hangs","method":"subject.Sums.add(II)I","skipped":"old"}]}"#;

#[test]
fn classes_that_hang_or_exit_are_named_and_the_rest_are_captured() {
    let out = folder();
    let classes = [
        "mains.Programs$Exits",
        "mains.Programs$Hangs",
        "mains.Programs$Halts",
        "delicate.ExitingTest",
        "suite.ThreeTest",
    ];
    let earlier = &out.path().join("mains.Programs$Hangs--subject.Sums.json");
    std::fs::write(earlier, EARLIER_DUMP).unwrap();
    finish(capture(out.path(), &classes).args(["--timeout", "20"]))
        .succeeded()
        .said("mains.Programs$Exits main: it exited (exit status: 3)")
        .said("mains.Programs$Hangs timed out (no test started or ended for 20 s")
        .said("mains.Programs$Halts halted the JVM (exit status: 0)")
        .said("delicate.ExitingTest exited the JVM (exit status: 0) in the test exits")
        .said("Classes: 5 run, 3 did not finish");
    assert_eq!(std::fs::read_to_string(earlier).unwrap(), EARLIER_DUMP);
    std::fs::remove_file(earlier).unwrap();
    run(out.path(), &[]).0.exited(1).said("FAILED: 3 unfinished classes. Checked 3 of 3 cases");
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
fn ending_capture_leaves_no_jvm_or_temporary_file_and_keeps_finished_dumps() {
    for (name, code) in [("INT", Some(130)), ("KILL", None)] {
        let (work, out) = (folder(), folder());
        let (mut capture, jvm) = start_hanging(work.path(), out.path());
        signal(&capture.id().to_string(), name);
        assert_eq!(capture.wait().unwrap().code(), code);
        jvm.assert_ends();
        assert_eq!(calls(out.path()), ["suite.ThreeTest [3,0]"]);
        run(out.path(), &[]).0.exited(1).said("Programs$Hangs was not finished when its capture ended");
        let is_scratch = |entry: std::fs::DirEntry| entry.file_name().to_string_lossy().starts_with("graal-replay");
        wait_until("TMPDIR is clean", || !work.path().read_dir().unwrap().flatten().any(is_scratch));
    }
}

#[test]
fn killing_the_jvm_keeps_the_calls_so_far() {
    let (work, out) = (folder(), folder());
    let (mut capture, jvm) = start_hanging(work.path(), out.path());
    jvm.signal("KILL");
    assert!(capture.wait().unwrap().success());
    assert_eq!(calls(out.path()), ["mains.Programs$Hangs [8,8]", "suite.ThreeTest [3,0]"]);
    run(out.path(), &[]).0.exited(1).said("Programs$Hangs was killed with its JVM").said("2 cases: 2 pass");
}

#[test]
fn under_another_launcher_a_jvm_that_halts_fails_the_run_until_it_ends_in_order() {
    let (work, out) = (folder(), folder());
    let launch = |flag| finish(other_launcher(work.path(), out.path(), &[]).args([flag, "mains.Programs$HaltsLate"]));
    launch("-Dhalts=false").succeeded();
    let whole = contents(out.path());
    // The output closes only when the recorder has ended too.
    launch("-Dhalts=true").exited(9);
    let (ended, results) = run(out.path(), &[]);
    ended
        .exited(1)
        .said("halted the JVM")
        .said("after a call of subject.Sums.add(II)I")
        .said("1 earlier dump went unused");
    assert_eq!(results["totals"]["cases"], 1);
    launch("-Dhalts=false").succeeded();
    assert_eq!(contents(out.path()), whole);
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
    let ended = finish(&mut capture(file.path(), &["suite.ThreeTest"])).exited(2).said("give --out another folder");
    assert!(!ended.stderr.contains("passed"), "{}", ended.stderr);
}
