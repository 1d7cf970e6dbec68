//! Right programs that must be neither blamed, lost nor disturbed. They are in harness-java/src/test/ordinary.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use serde_json::Value;

use crate::support::*;

static CLASS_PATH: LazyLock<String> = LazyLock::new(|| {
    let sources = Path::new(env!("CARGO_MANIFEST_DIR")).join("harness-java/src/test/ordinary");
    let built = Path::new(env!("CARGO_TARGET_TMPDIR")).join("ordinary");
    let mut maven = Command::new("mvn");
    maven.args(["--batch-mode", "--quiet", "--file"]).arg(sources.join("pom.xml"));
    maven.arg("org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy-dependencies");
    finish(maven.arg(format!("-DoutputDirectory={}", built.display()))).succeeded();
    let class_path = format!("{0}:{0}/*:{1}", built.display(), sources.display());
    let is_java = |path: &PathBuf| path.extension().is_some_and(|ending| ending == "java");
    let mut javac = jdk_tool("javac");
    // A jar of Mockito names annotations that it does not bring.
    javac.args([
        "-Xlint:all,-classfile",
        "-Werror",
        "-cp",
        &format!("{class_path}:{}/junit/*", agent_folder().display()),
        "-d",
    ]);
    finish(javac.arg(&built).args(files(&sources).filter(is_java))).succeeded();
    class_path
});

/// What the capture printed, and the cases of its replay, in which nothing may be a mismatch.
fn capture_and_replay(recorded: &str, arguments: &[&str]) -> (Finished, Vec<Value>) {
    let (out, reports) = (folder(), folder());
    let mut capture = replay();
    capture.args(["capture", "--show-output", "--class-path", &CLASS_PATH, "--record", recorded]).args(arguments);
    let captured = finish(capture.arg("--out").arg(out.path())).succeeded().said("passed, 0 failed\nMethods");
    finish(replay().arg("run").arg(out.path()).arg("--report-dir").arg(reports.path())).succeeded();
    let results: Value = serde_json::from_slice(&std::fs::read(reports.path().join("results.json")).unwrap()).unwrap();
    (captured, results["cases"].as_array().unwrap().clone())
}

#[track_caller]
fn assert_passes(cases: &[Value], count: usize) {
    assert_eq!(cases.len(), count, "{cases:#?}");
    cases.iter().for_each(assert_passes_every_stage);
}

#[test]
fn a_mocked_class_gets_new_graphs() {
    assert_passes(&capture_and_replay("subject.Shop", &["calls.ShopCalls"]).1, 2);
}

#[test]
fn a_driver_can_be_redefined_and_the_same_call_is_then_another_case() {
    let (captured, cases) = capture_and_replay("subject.Shop", &["calls.SwapCalls"]);
    captured.said("swapped in: other text");
    assert_passes(&cases, 2);
}

#[test]
fn another_threads_write_is_not_blamed_on_the_graph() {
    let (_, cases) = capture_and_replay("subject.Ticker", &["calls.TickCalls"]);
    assert!(cases.len() > 20);
    for case in cases.iter().filter(|case| case["verdict"] != "pass") {
        assert!(case["reason"].as_str().unwrap().contains("no other thread writes"), "{case:#}");
    }
}

/// Without F16C, HotSpot runs the JDK's code, whose NaNs differ and are then a named approximation.
#[test]
#[cfg(target_arch = "x86_64")]
fn hotspots_own_code_is_matched() {
    let (_, cases) = capture_and_replay("subject.Natives", &["calls.NativeCalls"]);
    assert_eq!(cases.len(), 8);
    if is_x86_feature_detected!("f16c") {
        assert_passes(&cases, 8);
    }
}

#[test]
fn parallel_tests_keep_their_cases() {
    assert_passes(&capture_and_replay("subject.Sums", &["calls.ParTest"]).1, 40);
}

#[test]
fn graal_starts_before_the_first_test() {
    let (captured, cases) = capture_and_replay("subject.Sums", &["--phases", "calls.QuickTest"]);
    captured.said("QuickTest: 1 passed");
    assert_passes(&cases, 1);
}

#[test]
fn the_program_can_still_configure_the_jdk() {
    capture_and_replay("subject.Work", &["--machine-code", "calls.InitCalls"]).0.said("7 Asia/Tokyo in my format");
}
