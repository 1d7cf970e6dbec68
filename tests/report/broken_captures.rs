//! What a capture has noted of a class reaches every report and every gate.

use crate::support::{Project, using};
use graal_replay::check::{self, Options, Verdict};
use serde_json::{Value, json};

const RECORD: &str = "corpus/demo.CrashTest.capture";
const EARLIER: &str = "demo.CrashTest--demo.Sums";

/// A good run in `old`, and then the record of the frozen sample with this change.
fn after_a_capture(change: impl FnOnce(&mut Value)) -> Project {
    let mut earlier = using("AddNode", "earlier", 1);
    earlier["cases"][0]["test"] = json!("demo.CrashTest");
    let project = Project::with(&[("good", using("AddNode", "good", 4)), (EARLIER, earlier)]);
    project.run("run --report-dir old").exits(0).says("5 cases: 5 pass");
    let mut record: Value = serde_json::from_str(include_str!("samples/record-1.capture")).unwrap();
    change(&mut record);
    project.write(RECORD, record.to_string());
    project
}

#[test]
fn a_crash_is_in_every_report_with_its_test_method_and_error_file() {
    let project = after_a_capture(|_| {});
    let printed = project.run("run").exits(1).says("FAILED: 1 unfinished class. Checked 4 of 4 cases").out;
    assert!(!printed.contains("record them"));
    let reports = ["index.html", "junit.xml", "results.json"].map(|file| project.read(&format!("reports/{file}")));
    let diffs =
        ["", " --markdown"].map(|flag| project.run(&format!("diff old reports --fail-on-broken{flag}")).exits(1).out);
    for text in reports.iter().chain(&diffs).chain([&printed]) {
        for fact in ["demo.CrashTest", "walks", "demo.Walks.far([I)I", "corpus/demo.CrashTest.hs_err.log", "sums"] {
            assert!(text.contains(fact), "no {fact} in {text}");
        }
    }
    assert!(reports[..2].iter().all(|markup| markup.contains("frame: &lt;demo.Walks.far&gt;")));
    assert!(reports[1].contains(r#"<testsuites name="graal-replay" tests="5" failures="1""#), "{}", reports[1]);
    let run = check::run(&[project.path("corpus")], &Options::default(), &|_| {}).unwrap();
    assert_eq!(run.cases.iter().filter(|case| case.verdict == Verdict::Invalid).count(), 1);
}

#[test]
fn no_way_of_narrowing_a_run_hides_the_crash_or_counts_the_earlier_dump() {
    let project = after_a_capture(|_| {});
    let named = format!("corpus/{EARLIER}.json");
    for flags in [
        "--filter good",
        "--failed",
        "--stage parsed",
        "--prove",
        &named,
        "--shard 1/2 --report-dir 1",
        "--shard 2/2 --report-dir 2",
    ] {
        project.run(&format!("run {flags}")).exits(1).says("1 unfinished class");
        assert!(!project.read("reports/results.json").contains("Sums.earlier"), "{flags}");
    }
    project.run("merge 1 2").exits(1).says("FAILED: 1 unfinished class. Checked 4 of 4 cases");
    project.run("run corpus/good.json").exits(0);
    project.run("show earlier").exits(2);
    project.run(&format!("show earlier {named}")).exits(0);
    project.run("add corpus --corpus filed").exits(0).says("4 new cases").says("demo.CrashTest crashed the JVM");
}

#[test]
fn a_listed_crash_passes_both_gates_and_hides_no_other() {
    let project = after_a_capture(|record| record["failed_tests"] = json!([]));
    project.run("accept --cause Known").exits(0).says("1 added");
    project.run("run").exits(0).says("listed cause: Known").says("1 listed class did not finish.");
    project.run("diff old reports --fail-on-broken").exits(0);
    let listed = project.read(RECORD);
    for (old, new) in [("walks", "runs"), ("crashed", "timed-out")] {
        project.write(RECORD, listed.replace(old, new));
        project.run("run").exits(1);
    }
    std::fs::remove_file(project.path(RECORD)).unwrap();
    project.run("run").exits(0);
    project.run("accept").exits(0).says("1 removed");
}

#[test]
fn a_failed_test_is_in_view_and_fails_only_the_diff_in_which_it_is_new() {
    let project = after_a_capture(|record| (record["unfinished"], record["earlier_dumps"]) = (Value::Null, json!([])));
    project
        .run("run")
        .exits(0)
        .says("demo.CrashTest sums: java.lang.AssertionError")
        .says("1 test failed during the capture.");
    project.run("diff old reports --fail-on-broken").exits(1).says("the test sums fails");
    project.run("diff reports reports --fail-on-broken").exits(0);
}

#[test]
fn a_method_that_its_class_no_longer_gives_breaks_the_diff() {
    let project = after_a_capture(|record| (record["unfinished"], record["failed_tests"]) = (Value::Null, json!([])));
    project.run("run").exits(0).says("4 cases: 4 pass").says("1 earlier dump went unused.");
    project.run("diff old reports --fail-on-broken").exits(1).says("no longer captured");
}

#[test]
fn an_interrupted_capture_cannot_be_accepted_and_half_a_record_fails_too() {
    let project = after_a_capture(|record| record["unfinished"] = json!({"how": "interrupted"}));
    project.run("run").exits(1);
    project.run("accept").exits(2).says("capture it again");
    project.write(RECORD, "{\"format\": 1, \"cla");
    project.run("run").exits(1).says("unreadable file");
}
