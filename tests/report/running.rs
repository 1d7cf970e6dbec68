//! `run`: its totals, its files and its exit status.

use crate::support::{Project, column, dump, finish, miscompiled, using};
use serde_json::{Value, json};
use std::process::Stdio;

#[test]
fn totals_are_given_by_case_method_stage_and_package() {
    let project = Project::mixed();
    project
        .run("run")
        .exits(1)
        .says("9 cases: 4 pass, 2 mismatch, 3 unsupported, 0 exhausted, 0 invalid")
        .says("3 methods: 1 pass, 2 pass at parsed, 1 mismatch")
        .says("first bad stage: Outer/Folding")
        .says("Outer/Folding: 2 mismatches in 1 method");
    let results = project.results("reports");
    let totals = json!({"cases": 9, "pass": 4, "mismatch": 2, "unsupported": 3, "exhausted": 0, "invalid": 0});
    assert_eq!((&results["totals"], &results["packages"][0]["totals"]), (&totals, &totals));
    assert_eq!(column(&results["packages"], "name"), ["demo"]);
    assert_eq!(column(&results["stages"], "name"), ["bytecode", "parsed", "Outer/Folding", "Last"]);
    assert_eq!(column(&results["tiers"], "name"), ["bytecode", "parsed", "high tier"]);
    assert_eq!(results["tiers"][2]["mismatch"], 4);
    assert!(column(&results["cases"], "id").is_sorted());
}

#[test]
fn a_mismatch_is_printed_as_a_diff() {
    let printed = Project::with(&[("bad", miscompiled("bad", 1))]).run("run").exits(1).out;
    let line = |sign| printed.lines().map(str::trim).find(|line| line.starts_with(sign)).unwrap();
    assert!(line("- ").ends_with(" 3") && line("+ ").ends_with(" -3"), "{printed}");
}

#[test]
fn blockers_are_ranked_by_methods_and_not_by_cases() {
    let project = Project::with(&[
        ("a", using("RareNode", "a", 9)),
        ("b", using("CommonNode", "b", 1)),
        ("c", using("CommonNode", "c", 1)),
        ("d", dump("d", 1, &[("bytecode", "AddNode"), ("parsed", "LateNode")])),
    ]);
    project.run("run").exits(0).says("What blocks most methods in later stages");
    let results = project.results("reports");
    let blockers = column(&results["blockers"], "blocker");
    assert!(matches!(blockers[..], [first, second] if first.contains("CommonNode") && second.contains("RareNode")));
    assert!(column(&results["later_blockers"], "blocker").iter().any(|blocker| blocker.contains("LateNode")));
}

#[test]
fn one_case_is_printed_for_each_cause() {
    let project = Project::with(&[
        ("many", using("MulNode", "many", 500)),
        ("one", miscompiled("one", 1)),
        ("good", using("AddNode", "good", 5)),
    ]);
    let printed = project.run("run --pages 4").exits(1).says("499 more failing cases").says("[one-0]").out;
    assert!(printed.contains("one of 500 cases like it, in 1 method"));
    assert_eq!(printed.matches("MISMATCH ").count(), 2);
    assert_eq!(column(&project.results("reports")["causes"], "name"), ["MulNode", "Outer/Folding"]);
    assert_eq!(std::fs::read_dir(project.path("reports/pages")).unwrap().count(), 4);
    assert!(project.path("reports/pages/one-0.html").exists());
}

#[test]
fn old_pages_go_and_other_files_stay() {
    let project = Project::mixed();
    let mine = ["reports/pages/notes.html", "reports/README.md"];
    mine.iter().for_each(|file| project.write(file, "mine"));
    project.run("run").exits(1);
    assert!(project.path("reports/pages/bad-0.html").exists());
    project.run("run --filter good").exits(0);
    assert!(!project.path("reports/pages/bad-0.html").exists());
    assert_eq!(mine.map(|file| project.read(file)), ["mine"; 2]);
}

#[test]
fn junit_fails_the_cases_that_fail_the_run() {
    let project = Project::mixed();
    project.write("corpus/empty.json", "");
    project.run("run").exits(1).says("corpus/empty.json");
    let counts = |xml: String| ["<testcase ", "<failure ", "<error ", "<skipped"].map(|tag| xml.matches(tag).count());
    assert_eq!(counts(project.read("reports/junit.xml")), [10, 2, 1, 3]);
    let xml = project.read("reports/junit.xml");
    assert!(xml.contains(r#"tests="10" failures="2" errors="1""#) && xml.contains(r#"skipped="3""#));
    project.run("accept").exits(0);
    project.run("run").exits(0);
    assert_eq!(counts(project.read("reports/junit.xml")), [10, 0, 0, 6]);
}

/// Jenkins refuses a file with any other attribute, or with more decimals.
#[test]
fn junit_has_times_and_only_the_attributes_of_jenkins_schema() {
    let project = Project::mixed();
    project.run("run").exits(1);
    project.write("reports/times.txt", "1234567\n".repeat(9));
    project.run("merge reports --report-dir merged").exits(1);
    let xml = project.read("merged/junit.xml");
    let attributes = |element: &str| {
        let tag = xml.split_once(&format!("<{element} ")).unwrap().1.split_once('>').unwrap().0;
        let parts: Vec<&str> = tag.split('"').collect();
        let time = parts.iter().position(|part| *part == " time=").map(|name| parts[name + 1]);
        (parts.iter().step_by(2).copied().collect::<String>().trim_end_matches('/').to_owned(), time.unwrap())
    };
    assert_eq!(attributes("testsuites"), ("name= tests= failures= errors= time=".into(), "11.111"));
    assert_eq!(attributes("testsuite"), ("name= tests= failures= errors= time= skipped=".into(), "11.111"));
    assert_eq!(attributes("testcase"), ("name= classname= time=".into(), "1.235"));
}

#[test]
fn each_unreadable_file_is_a_cause_of_its_own() {
    let project = Project::with(&[]);
    ["corpus/a.json", "corpus/b.json"].iter().for_each(|file| project.write(file, "{"));
    project.run("run").exits(1).says("INVALID corpus/a.json").says("INVALID corpus/b.json");
}

#[test]
fn bad_usage_exits_with_2_and_keeps_the_last_report() {
    let project = Project::mixed();
    project.run("run --failed").exits(2).says("earlier run");
    project.run("run").exits(1);
    let report = project.read("reports/results.json");
    project.run("run nowhere").exits(2).says("nowhere does not exist");
    project.run("run --filter nothing").exits(2).says("try without --filter");
    project.run("run --stage Nothing").exits(2).says("no case selected");
    project.run("run --shard 0/3").exits(2);
    project.run("run --jobs 0").exits(2);
    project.run("run --expectations absent.toml").exits(2).says("absent.toml");
    project.run("run --report-dir corpus/good.json").exits(2).says("--report-dir").says("9 cases");
    assert_eq!(project.read("reports/results.json"), report);
}

#[test]
fn failed_replays_the_last_failures_from_the_last_paths() {
    let project = Project::mixed();
    std::fs::rename(project.path("corpus"), project.path("elsewhere")).unwrap();
    project.run("run elsewhere").exits(1);
    project.run("run --failed").exits(1);
    assert_eq!(column(&project.results("reports")["cases"], "id"), ["bad-0", "bad-1"]);
    project.write("elsewhere/deep/bad.json", using("AddNode", "bad", 2).to_string());
    project.run("run --failed").exits(0).says("2 cases: 2 pass");
    project.run("run --failed").exits(2).says("nothing failed");
}

#[test]
fn the_compiled_code_is_called_as_a_witness() {
    for (compiled, advice) in [(3, "suspect the interpreter"), (-3, "suspect Graal"), (7, "a third result")] {
        let mut bad = miscompiled("bad", 1);
        bad["cases"][0]["compiled"] = json!({"returned": compiled});
        let project = Project::with(&[("bad", bad)]);
        project.run("run").exits(1).says(advice);
        assert!(project.read("reports/pages/bad-0.html").contains(advice));
    }
}

#[cfg(unix)]
#[test]
fn a_skipped_link_is_named() {
    let project = Project::mixed();
    std::os::unix::fs::symlink(project.path("corpus"), project.path("corpus/loop")).unwrap();
    project.run("run").exits(1).says("warning: skipped 1 symbolic link, such as corpus/loop");
}

#[test]
fn colour_reaches_no_pipe_and_no_file() {
    let project = Project::mixed();
    assert!(!project.run("run").out.contains('\x1b'));
    assert!(finish(project.command(&["run"]).env("CLICOLOR_FORCE", "1")).out.contains('\x1b'));
    for file in ["reports/junit.xml", "reports/index.html"] {
        assert!(!project.read(file).contains("[0m"), "{file}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_terminal_gets_colour_unless_no_color_is_set() {
    let project = Project::mixed();
    let on_terminal = |no_color: &[(&str, &str)]| {
        // util-linux's `script` gives the command a terminal.
        let mut script = std::process::Command::new("script");
        script.args(["--quiet", "--command", "\"$REPLAY\" run", "/dev/null"]).current_dir(project.path(""));
        script.env_clear().env("REPLAY", crate::support::binary()).env("TERM", "xterm").envs(no_color.iter().copied());
        finish(&mut script).says("FAILED").out.contains("\x1b[31m")
    };
    assert!(on_terminal(&[]));
    assert!(!on_terminal(&[("NO_COLOR", "1")]));
}

#[test]
fn a_closed_pipe_changes_neither_the_status_nor_the_reports() {
    let project = Project::mixed();
    for (line, code) in [("run", 1), ("show bad-0 --trace", 0), ("diff reports reports", 0), ("accept", 0)] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let words: Vec<&str> = line.split(' ').collect();
        assert_eq!(finish(project.command(&words).stdout(Stdio::from(writer))).exits(code).err, "");
    }
    assert_eq!(project.results("reports")["totals"]["cases"], 9);
}

#[test]
fn every_help_has_an_example() {
    let project = Project::with(&[]);
    for command in ["run", "show", "accept", "merge", "diff"] {
        project.run_with(&[command, "--help"]).exits(0).says(&format!("\n  graal-replay {command}"));
    }
}

/// Whether `now` has every key of `then`, with a value of the same type.
fn keeps_shape(then: &Value, now: &Value) -> bool {
    match (then, now) {
        (Value::Object(then), Value::Object(now)) => {
            then.iter().all(|(key, value)| now.get(key).is_some_and(|other| keeps_shape(value, other)))
        }
        (Value::Array(then), Value::Array(now)) => {
            then.len() == now.len() && then.iter().zip(now).all(|(then, now)| keeps_shape(then, now))
        }
        _ => std::mem::discriminant(then) == std::mem::discriminant(now),
    }
}

#[test]
fn results_of_format_1_are_still_read_and_written() {
    let frozen = include_str!("samples/results-1.json");
    let project = Project::mixed();
    project.write("old/results.json", frozen);
    project.write("corpus/expectations.toml", include_str!("samples/expectations-1.toml"));
    project.run("run").exits(0);
    assert!(keeps_shape(&serde_json::from_str(frozen).unwrap(), &project.results("reports")));
    project.run("diff old reports").exits(0).says("0 broken, 0 fixed, 0 changed, 0 added, 0 removed");
    project.run("merge old --report-dir again").exits(0).says("9 cases: 4 pass");
}
