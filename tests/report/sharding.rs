//! `merge` and `diff`.

use crate::support::{Project, miscompiled, using};

fn sharded() -> Project {
    let project = Project::mixed();
    for shard in 1..=3 {
        project.run(&format!("run --shard {shard}/3 --report-dir s{shard}"));
    }
    project
}

#[test]
fn three_merged_shards_equal_the_whole_run() {
    let project = sharded();
    let whole = project.run("run").exits(1).out;
    let merged = project.run("merge s3/results.json s1 s2 --report-dir merged").exits(1).out;
    assert_eq!(merged.replace("merged", "reports"), whole);
    for file in ["results.json", "junit.xml", "index.html", "pages/bad-0.html"] {
        let [merged, whole] =
            ["merged", "reports"].map(|folder| without_times(&project.read(&format!("{folder}/{file}"))));
        assert_eq!(merged, whole, "{file}");
    }
}

fn without_times(text: &str) -> String {
    text.split(" time=\"").map(|part| part.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.')).collect()
}

#[test]
fn merging_needs_no_corpus() {
    let project = Project::mixed();
    project.run("accept").exits(0);
    project.run("run --shard 1/2 --report-dir s1").exits(0);
    project.run("run --shard 2/2 --report-dir s2").exits(0);
    std::fs::remove_dir_all(project.path("corpus")).unwrap();
    project.run("merge s1 s2").exits(0).says("Known mismatches");
    assert!(project.read("reports/pages/bad-1.html").contains("<svg"));
    project.run("merge s1 s2 --no-expectations").exits(1);
}

#[test]
fn an_empty_shard_still_leaves_its_results() {
    let project = Project::with(&[("one", using("AddNode", "one", 1))]);
    let mut codes = [1, 2].map(|shard| project.run(&format!("run --shard {shard}/2 --report-dir s{shard}")).code);
    codes.sort();
    assert_eq!(codes, [0, 2]);
    project.run("merge s1 s2").exits(0).says("1 case: 1 pass");
}

#[test]
fn shards_that_do_not_make_one_run_are_refused() {
    let project = sharded();
    project.run("run --shard 1/2 --report-dir half");
    project.run("run --shard 3/3 --max-steps 99 --report-dir brief");
    project.run("run --report-dir whole");
    project.write("newer.json", r#"{"format": 2}"#);
    for (inputs, complaint) in [
        ("s1 s3", "missing shard 2/3"),
        ("s1 s2 s3 s2", "shard 2/3 is repeated"),
        ("s1 s2 s3 half", "half is not"),
        ("s1 s2 s3 whole", "whole is not"),
        ("s1 s2 brief", "--max-steps 99"),
        ("whole whole", "is repeated"),
        ("s1 s2 corpus/good.json", "corpus/good.json"),
        ("newer.json", "upgrade graal-replay"),
    ] {
        project.run(&format!("merge {inputs}")).exits(2).says(complaint);
    }
    assert!(!project.path("reports").exists());
}

#[test]
fn diff_lists_what_broke_was_fixed_came_and_went() {
    let project = Project::mixed();
    project.run("run --report-dir old");
    project.put("good", &using("SubNode", "good", 1));
    project.put("deep/bad", &using("AddNode", "bad", 2));
    project.put("new", &miscompiled("new", 5));
    project.put("fine", &using("AddNode", "fine", 2));
    project.run("run");
    project
        .run("diff old/results.json reports/results.json")
        .exits(0)
        .says("Broken\n  good-0  demo.Sums.good(II)I  pass → mismatch from bytecode")
        .says("6 broken, 2 fixed, 0 changed, 2 added, 3 removed");
    let row = "| `demo.Sums.bad(II)I` | `mismatch from Outer/Folding → pass` | 2 | `bad-0` |";
    project.run("diff old reports --markdown --fail-on-broken").exits(1).says(row);
    project.run("diff old old --fail-on-broken").exits(0);
    project.run("diff old nowhere").exits(2).says("nowhere");
}

#[test]
fn merged_results_name_every_compiler_and_keep_the_times() {
    let made_by = |graal: &str| {
        let mut dump = using("AddNode", &format!("m{}", graal.len()), 1);
        dump["producer"] = serde_json::json!({"graal": graal, "java": "25"});
        dump
    };
    let project = Project::with(&[("a", made_by("25.0.2")), ("b", made_by("25.0.4+mine"))]);
    project.run("run corpus/a.json --report-dir a").exits(0);
    project.run("run corpus/b.json --report-dir b").exits(0);
    project.write("b/times.txt", "7250000\n");
    project.run("merge a b/results.json").exits(0);
    let results = project.results("reports");
    assert_eq!(format!("{} {}", results["graal"], results["java"]), r#"["25.0.2","25.0.4+mine"] ["25"]"#);
    assert!(project.read("reports/junit.xml").contains("time=\"7.25"));
}
