//! `import` and `export`.

use crate::support::*;
use serde_json::{Value, json};
use std::collections::BTreeMap;

const GRAPHS: &str = include_str!("theories/Graphs.thy");
const PROGRAMS: &str = include_str!("theories/programs.test");

/// How many cases of each test did not pass, and how many did.
fn tally(cases: &[Value]) -> (BTreeMap<String, usize>, usize) {
    let mut others = BTreeMap::new();
    for case in cases.iter().filter(|case| case["verdict"] != "pass") {
        *others.entry(format!("{} {}", text(&case["test"]), text(&case["verdict"]))).or_default() += 1;
    }
    (others, cases.iter().filter(|case| case["verdict"] == "pass").count())
}

fn import(theory: &str) -> (Scratch, Exit) {
    let scratch = Scratch::new();
    scratch.write("T.thy", theory);
    let exit = scratch.run(&["import", "T.thy", "--out", "cases"]);
    (scratch, exit)
}

/// The cases after export and import, of which none may be left out.
fn round_trip(scratch: &Scratch, cases: &str) -> Vec<Value> {
    scratch.run(&["export", cases, "--out", "exported"]).is(0).says("Left out 0 cases");
    scratch.run(&["import", "exported", "--out", "again"]).is(0);
    scratch.replay("again")
}

#[test]
fn each_call_in_each_spelling_becomes_a_case_that_passes_and_survives_export() {
    for (theory, calls) in [(GRAPHS, 13), (PROGRAMS, 4)] {
        let (scratch, exit) = import(theory);
        exit.is(0);
        let cases = scratch.replay("cases");
        assert_eq!(tally(&cases), (BTreeMap::new(), calls), "{cases:#?}");
        assert!(cases.iter().all(|case| case["test"] == "T"));
        assert!(cases.windows(2).all(|pair| pair[0]["id"] != pair[1]["id"]));
        assert_eq!(tally(&round_trip(&scratch, "cases")), tally(&cases));
    }
}

#[test]
fn a_changed_expectation_initializer_or_class_table_mismatches_before_and_after_export() {
    for (old, new, mismatches) in [
        ("(new_int 32 (42))", "(new_int 32 (41))", 1),
        ("(new_int 32 (42))", "(ObjRef None)", 1),
        ("ConstantNode (new_int 32 (40))", "ConstantNode (new_int 32 (39))", 2),
        ("None h = new_int 32 43", "None h = new_int 32 44", 1),
        ("(new_int 32 (25))", "(new_int 32 (24))", 1),
        ("JVMClasses shape_classes", "JVMClasses []", 1),
    ] {
        let (scratch, _) = import(&PROGRAMS.replace(old, new));
        let expected = ([("T mismatch".into(), mismatches)].into(), 4 - mismatches);
        assert_eq!(tally(&scratch.replay("cases")), expected, "{new}");
        assert_eq!(tally(&round_trip(&scratch, "cases")), expected, "{new}");
    }
}

#[test]
fn a_fault_names_its_place_and_costs_only_its_own_calls() {
    for (old, new, message, kept) in [
        ("(15, (AddNode 7 14)", "(15, (AddNode 7 14;", "T.thy:26:21: syntax error: expected `,` or `)`", 8),
        ("(AddNode 7 14)", "(AddNode 7)", "T.thy:26:9: `AddNode` takes 2 arguments, not 1 (5 calls)", 8),
        ("(AddNode 7 14)", "(FloatAddNode 7 14)", "T.thy:26:9: `FloatAddNode` is no known node", 8),
        ("[] VOID_RETURN\"", "[] VOID_RETURN", "T.thy:63:7: this quote is never closed", 12),
        ("value \"static_test last", "valeu \"static_test last", "only from a `value` or `lemma`", 12),
        ("static_test last_square", "static_test first_square", "`first_square` is not defined", 12),
        ("static_test last_square", "exception_test last_square", "only `static_test`, `program_test` and", 12),
        ("(IntVal64 9)", "(IntVal64 99999999999999999999)", "at most 64 bits", 12),
        ("(IntVal64 9)", "(IntVal32 9)", "expects (new_int 32 (9)), but the graph gives i64", 12),
        ("\nend\n", "\n", "may be cut short", 13),
    ] {
        let (scratch, exit) = import(&GRAPHS.replace(old, new));
        exit.is(1).says(message);
        assert_eq!(tally(&scratch.replay("cases")), (BTreeMap::new(), kept), "{new}");
    }
}

#[test]
fn a_file_without_tests_and_endless_definitions_are_refused() {
    import("").1.is(1).says("T.thy: it has no `value` or `lemma` line");
    import("definition g where \"g = g\"\nvalue \"static_test g [] (IntVal32 0)\"").1.is(1).says("defined by itself");
    import(&format!("value \"static_test {}\"", "(".repeat(100_000))).1.is(1).says("nest deeper than the limit");
}

#[test]
fn a_resaved_theory_gives_the_same_dumps() {
    let original = import(GRAPHS).0.files("cases");
    let windows = format!("\u{feff}{}", GRAPHS.replace('\n', "\r\n"));
    let utf16 = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [windows.into_bytes(), utf16, GRAPHS.replace('\n', " ").into(), GRAPHS.replace(", ", " ,\t").into()] {
        let scratch = Scratch::new();
        scratch.write("T.thy", bytes);
        scratch.run(&["import", "T.thy", "--out", "cases"]).is(0);
        assert_eq!(scratch.files("cases"), original);
    }
}

#[test]
fn an_import_replaces_its_own_dumps_and_no_others() {
    let (scratch, _) = import(PROGRAMS);
    scratch.write("T.thy", GRAPHS);
    scratch.write("other/T.thy", GRAPHS);
    scratch.run(&["import", "T.thy", "other", "--out", "cases"]).is(0);
    assert_eq!(tally(&scratch.replay("cases")), (BTreeMap::new(), 26));
    scratch.write_json("captured/T.json", &doubling(&[case("a", 1, 2)]));
    scratch.run(&["import", "T.thy", "--out", "captured"]).is(2).says("was not written by `import`");
    assert_eq!(scratch.verdicts("captured"), "a=pass");
}

#[test]
fn export_counts_what_it_leaves_out_by_cause() {
    let scratch = Scratch::new();
    let mut throwing = case("c", 1, 0);
    throwing["expected"] = json!({"threw": "+1", "heap": {"+1": {"class": "java.lang.Error"}}});
    scratch.write_json("cases/a.json", &doubling(&[case("a *) b", 1, 2), throwing]));
    scratch.write_json(
        "cases/b.json",
        &dump(&[case("d", 1, 1), case("e", 2, 2)], [returning(2, 3), binary(3, "MaxNode", 1, 1)]),
    );
    let exit = scratch.run(&["export", "cases", "--out", "out"]).is(0).says("Exported 1 case").says("Left out 3 cases");
    exit.says("2  the node MaxNode").says("1  an exception as the outcome");
    let theory = String::from_utf8(scratch.files("out").into_values().next().unwrap()).unwrap();
    assert_eq!(theory, include_str!("exported.thy"));
}

#[test]
fn the_committed_corpus_keeps_its_verdicts_through_export_and_import() {
    let scratch = with_committed_corpus();
    let before: BTreeMap<_, _> =
        scratch.replay("corpus").iter().map(|case| (text(&case["id"]).to_owned(), case["verdict"].clone())).collect();
    scratch.run(&["export", "corpus", "--out", "exported"]).is(0);
    scratch.run(&["import", "exported", "--out", "again"]).is(0);
    let mut expected = Vec::new();
    for (file, theory) in scratch.files("exported") {
        let lines = String::from_utf8(theory).unwrap();
        let ids = lines.lines().filter(|line| line.contains("_test (")).map(|line| line.rsplit("(* ").next().unwrap());
        let test = file.file_stem().unwrap().to_str().unwrap();
        expected.extend(ids.map(|id| json!({"test": test, "verdict": before[id.split([' ', ':']).next().unwrap()]})));
    }
    assert!(expected.len() >= 1000, "only {} cases were exported", expected.len());
    assert_eq!(tally(&scratch.replay("again")), tally(&expected));
}

#[test]
fn the_shared_vectors_pass_but_for_those_that_lack_what_they_need() {
    let vectors = project("../shared/veriopt-vectors");
    if !std::path::Path::new(&vectors).is_dir() {
        return eprintln!("skipped: {vectors} is absent");
    }
    let scratch = Scratch::new();
    scratch.run(&["import", &vectors, "--out", "cases"]).is(0);
    let (others, passes) = tally(&scratch.replay("cases"));
    let count = |start: &str| others.iter().filter(|(test, _)| test.starts_with(start)).map(|(_, n)| n).sum::<usize>();
    let known =
        ["unit_SubWordReturnTest_testSnippet", "unit_InvokeVirtual_01_test ", "unit_DeoptimizeDirectiveTest_inC", ""];
    assert_eq!((known.map(count), passes), ([14, 2, 1, 17], 2114), "{others:#?}");
    assert!(!others.keys().any(|test| test.ends_with(" invalid")), "{others:#?}");
    assert_eq!(tally(&round_trip(&scratch, "cases")), (others, passes));
}
