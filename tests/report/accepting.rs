//! `accept` records results and loses nothing that people wrote.

use crate::support::{Project, miscompiled, using};

const FILE: &str = "corpus/expectations.toml";

/// The mixed project, accepted, with a cause and a comment by a person.
fn explained() -> Project {
    let project = Project::mixed();
    project.run("accept").exits(0).says("5 added").says("2 mismatches without a written cause");
    let text = project.read(FILE).replace("auto: not yet explained", "Folding is wrong");
    project.write(FILE, text.replacen("[[known]]", "# See the bug tracker.\n[[known]]", 1));
    project
}

#[test]
fn accepting_makes_the_run_pass_and_a_second_time_changes_nothing() {
    let project = explained();
    let text = project.read(FILE);
    project.run("run").exits(0);
    project.run("accept").exits(0).says("0 added, 0 changed, 0 removed");
    assert_eq!(project.read(FILE), text);
}

#[test]
fn written_causes_and_comments_survive_other_changes() {
    let project = explained();
    project.put("deep/bad", &miscompiled("bad", 3));
    project.put("odd", &using("AddNode", "odd", 3));
    project.put("new", &miscompiled("new", 1));
    project.run_with(&["accept", "--cause", "A \"new\"\nfault"]).exits(0).says("2 added, 0 changed, 3 removed");
    let text = project.read(FILE);
    assert!(text.contains("# See the bug tracker.") && text.contains("Folding is wrong") && !text.contains("odd-"));
    project.run("run").exits(0);
    let results = project.results("reports");
    let causes = crate::support::column(&results["cases"], "cause");
    assert_eq!((causes[0], causes[7]), ("Folding is wrong", "A \"new\"\nfault"));
}

#[test]
fn a_cause_that_no_longer_holds_is_printed_as_it_goes() {
    let project = explained();
    project.put("deep/bad", &using("OddNode", "bad", 2));
    project.run("accept").exits(0).says("2 changed").says("no case has this cause any more: Folding is wrong");
}

#[test]
fn only_a_whole_readable_run_drops_the_cases_that_it_did_not_meet() {
    let project = explained();
    std::fs::remove_file(project.path("corpus/deep/bad.json")).unwrap();
    let text = project.read(FILE);
    project.run("accept --filter good").exits(0);
    project.run("accept corpus/good.json").exits(0);
    assert_eq!(project.read(FILE), text);
    project.write("corpus/deep/bad.json", "{");
    project.run("accept").exits(0).says("0 removed");
    assert!(project.read(FILE).contains("Folding is wrong"));
    std::fs::remove_file(project.path("corpus/deep/bad.json")).unwrap();
    project.run("run").exits(0).says("no longer has 3 listed cases");
    project.run("accept").exits(0).says("3 removed");
}

#[test]
fn excluded_cases_go_into_a_file_of_their_own() {
    let project = Project::mixed();
    project.put("external/lib/x", &miscompiled("x", 1));
    project.run("accept").exits(0);
    assert!(!project.read(FILE).contains("Sums.x"));
    assert!(project.read("corpus/external/expectations.toml").contains("Sums.x"));
    project.run("run").exits(0);
}

#[test]
fn earlier_results_can_be_accepted_into_a_named_file() {
    let project = Project::mixed();
    project.run("run --stage parsed").exits(0);
    project.run("accept --from reports").exits(2).says("without --stage");
    project.run("run").exits(1);
    project.run("accept --from reports/results.json --expectations known.toml").exits(0);
    assert!(!project.path(FILE).exists());
    project.run("run --expectations known.toml").exits(0);
}

#[test]
fn copies_of_a_case_that_end_differently_are_refused() {
    let project = Project::mixed();
    project.put("copy", &using("SubNode", "good", 1));
    project.run("accept").exits(2).says("corpus/copy.json").says("corpus/good.json");
    assert!(!project.path(FILE).exists());
}

#[test]
fn a_cause_replaces_the_written_one_of_the_cases_that_it_is_meant_for() {
    let project = explained();
    project.run("accept --cause Odd").exits(0).says("3 changed");
    project.run("accept --cause Which").exits(2).says("--filter");
    project.run("accept --filter Sums.bad --cause Better").exits(0).says("any more: Folding is wrong");
    project.run("accept corpus/odd.json --cause Odder").exits(0).says("3 changed");
    let text = project.read(FILE);
    assert!(text.contains("# See the bug tracker.\n[[known]]\nmethod = \"demo.Sums.bad"), "{text}");
    project.run("run").exits(0);
    let results = project.results("reports");
    let causes = crate::support::column(&results["cases"], "cause");
    assert_eq!(causes, ["Better", "Better", "", "", "", "", "Odder", "Odder", "Odder"]);
}

#[test]
fn a_recorded_cause_counts_after_a_run_that_ignored_the_expectations() {
    let project = explained();
    project.run("run --no-expectations").exits(1);
    project.run("run --failed").exits(1);
    project.run("accept --filter Sums.bad --cause Better").exits(0);
    project.run("run --failed").exits(0).says("they apply again").says("Better");
}

#[test]
fn the_results_of_earlier_runs_and_hunts_are_no_cases() {
    let project = Project::with(&[("results", using("AddNode", "good", 2))]);
    project.run("run . --report-dir elsewhere").exits(0);
    project.write("old.json", project.read("elsewhere/results.json").replace('\n', "\r\n  "));
    project.write("corpus/released.json", include_str!("samples/results-1.json"));
    project.write("hunt.json", "{\n  \"format\": 1,\n  \"seed\": 18446744073709551615,\n  \"programs\": 0\n}");
    project.run("run .").exits(0).says("2 cases: 2 pass");
    project.run("add . --corpus filed").exits(0);
    project.run("run reports/results.json").exits(1).says("unreadable file");
}
