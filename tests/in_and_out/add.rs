//! `add`.

use crate::support::*;
use serde_json::{Value, json};
use std::process::Stdio;

/// A scratch folder whose corpus holds the cases `a` and `b`.
fn with_corpus() -> Scratch {
    let scratch = Scratch::new();
    scratch.write_json("in/sample.json", &doubling(&[case("a", 1, 2), case("b", 2, 4)]));
    scratch.run(&["add", "in"]).is(0).says("2 pass").says("2 new cases");
    scratch
}

#[test]
fn only_new_cases_are_filed_whatever_their_verdicts() {
    let scratch = with_corpus();
    let before = scratch.files("corpus");
    scratch.run(&["extract", "b", "--out", "one.json"]).is(0);
    scratch.run(&["add", "in", "one.json", "corpus"]).is(0).says("corpus: 0 new cases, 5 duplicates");
    assert_eq!(scratch.files("corpus"), before);
    scratch.write_json("in/sample.json", &doubling(&[case("b", 2, 4), case("c", 3, 7), case("c", 3, 7)]));
    scratch.run(&["add", "in"]).is(0).says("mismatch c").says("1 new case, 2 duplicates");
    assert_eq!(scratch.verdicts("corpus"), "a=pass b=pass c=mismatch");
}

#[test]
fn a_conflict_overwrites_nothing_without_the_flag_and_only_its_case_with_it() {
    let squaring = dump(&[case("a", 1, 2)], [returning(2, 3), binary(3, "MulNode", 1, 1)]);
    for (changed, how) in [(doubling(&[case("a", 1, 3)]), "expected outcome differs"), (squaring, "stage bytecode")] {
        let scratch = with_corpus();
        let before = scratch.files("corpus");
        scratch.write_json("in/sample.json", &changed);
        scratch.run(&["add", "in"]).is(1).says(how).says("--replace");
        assert_eq!(scratch.files("corpus"), before);
        scratch.run(&["add", "in", "--replace"]).is(0).says("1 replacement");
        assert_eq!(scratch.verdicts("corpus"), "a=mismatch b=pass");
    }
}

#[test]
fn a_new_capture_of_a_whole_file_takes_its_place() {
    let scratch = with_corpus();
    scratch.write_json("new.json", &doubling(&[case("a", 1, 3), case("b", 2, 4), case("c", 3, 6)]));
    scratch.run(&["add", "new.json", "--replace"]).is(0);
    assert_eq!(scratch.verdicts("corpus/sample.json"), "a=mismatch b=pass c=pass");
    assert_eq!(scratch.files("corpus").len(), 1);
}

#[test]
fn objects_are_compared_by_content_and_not_by_number() {
    let holding = |id: &str, element: i32| {
        let mut dump = doubling(&[case("a", 1, 2)]);
        dump["graphs"]["g"]
            .as_array_mut()
            .unwrap()
            .push(json!({"id": 9, "kind": "ConstantNode", "stamp": "ref", "data": {"value": id}}));
        dump["heap"] = json!({id: {"class": "int[]", "elements": [element]}});
        dump
    };
    let scratch = Scratch::new();
    for (dump, code, fate) in
        [(holding("#1", 5), 0, "1 new"), (holding("#7", 5), 0, "1 duplicate"), (holding("#1", 6), 1, "1 conflict")]
    {
        scratch.write_json("in.json", &dump);
        scratch.run(&["add", "in.json"]).is(code).says(fate);
    }
}

#[test]
fn a_replacement_that_was_killed_half_way_is_finished_by_the_next() {
    let scratch = with_corpus();
    let changed = doubling(&[case("a", 1, 3)]);
    scratch.write_json("corpus/written-before-the-kill.json", &changed);
    scratch.write_json("in/sample.json", &changed);
    scratch.run(&["add", "in", "--replace"]).is(0);
    assert_eq!(scratch.verdicts("corpus"), "a=mismatch b=pass");
}

#[test]
fn unreadable_files_and_cases_are_neither_filed_nor_overwritten() {
    let scratch = Scratch::new();
    let mut damaged = doubling(&[case("a", 1, 2), case("b", 2, 4)]);
    damaged["cases"][1]["args"] = json!(["two"]);
    scratch.write_json("corpus/old.json", &damaged);
    scratch.write("corpus/new.json", "{\"format\":3,\"cases\":[]}");
    let before = scratch.files("corpus");
    scratch.write_json("in/new.json", &doubling(&[case("a", 1, 3), case("c", 3, 6)]));
    scratch.write("in/cut.json", "{\"format\":1,\"cases\":[");
    scratch.run(&["add", "in", "--replace"]).is(1).says("cut.json: the file is cut short").says("mend that file first");
    let after = scratch.files("corpus");
    assert!(after.len() == 3 && before.iter().all(|(path, bytes)| after[path] == *bytes));
}

#[test]
fn concurrent_adds_file_each_case_once() {
    let scratch = Scratch::new();
    let start = |number: i32| {
        let cases: Vec<Value> = [0, number].iter().map(|n| case(&n.to_string(), *n, 2 * n)).collect();
        scratch.write_json(&format!("{number}/same-name.json"), &doubling(&cases));
        scratch.command(&["add", &number.to_string()]).stdout(Stdio::null()).spawn().unwrap()
    };
    for mut child in (1..=6).map(start).collect::<Vec<_>>() {
        assert!(child.wait().unwrap().success());
    }
    assert_eq!(scratch.verdicts("corpus"), "0=pass 1=pass 2=pass 3=pass 4=pass 5=pass 6=pass");
}
