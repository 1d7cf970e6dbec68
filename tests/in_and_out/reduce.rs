//! `extract` and `reduce`.

use crate::support::*;
use serde_json::{Value, json};

const HELPER: &str = "demo.Sample.helper(I)I";

/// `x < 0 ? helper(x) : x OP x`, where the helper gives 0.
fn branching(operator: &str) -> Value {
    let nodes = [
        json!({"id": 2, "kind": "IfNode", "in": {"condition": 4}, "to": {"trueSuccessor": 5, "falseSuccessor": 6}}),
        constant(3, 0),
        json!({"id": 4, "kind": "IntegerLessThanNode", "in": {"x": 1, "y": 3}}),
        step(5, "BeginNode", 20),
        step(6, "BeginNode", 8),
        json!({"id": 7, "kind": "EndNode"}),
        json!({"id": 8, "kind": "EndNode"}),
        json!({"id": 9, "kind": "MergeNode", "in": {"ends": [7, 8]}, "to": {"next": 12}}),
        binary(10, operator, 1, 1),
        json!({"id": 11, "kind": "ValuePhiNode", "stamp": "i32", "in": {"merge": 9, "values": [20, 10]}}),
        returning(12, 11),
    ];
    graph(nodes.into_iter().chain(call(20, HELPER, 1, 7)))
}

/// The case `late1` passes until the stage `Wrong`; `other` passes throughout.
fn corpus() -> Scratch {
    let mut cases = [case("late1", 3, 6), case("other", -1, 0)];
    cases.iter_mut().for_each(|case| case["compilations"] = json!(["c"]));
    let mut dump = dump(&cases, []);
    let stages = [("parsed", "g"), ("Good", "g"), ("Odd", "odd"), ("Wrong", "wrong"), ("After", "wrong")];
    dump["compilations"] = json!({"c": {"stages": stages.map(|(name, graph)| json!({"name": name, "graph": graph}))}});
    dump["graphs"] = json!({"g": branching("AddNode"), "odd": branching("UnheardOfNode"), "wrong": branching("MulNode"),
                            "zero": graph([returning(2, 3), constant(3, 0)])});
    dump["methods"][HELPER] = json!({"graph": "zero"});
    dump["methods"]["demo.Sample.unrelated(I)I"] = json!({"graph": "zero"});
    dump["heap"] = json!({"#1": {"class": "int[]", "elements": [1]}});
    let scratch = Scratch::new();
    scratch.write_json("corpus/sample.json", &dump);
    scratch
}

fn keys(json: &Value) -> Vec<&str> {
    json.as_object().into_iter().flatten().map(|(key, _)| key.as_str()).collect()
}

#[test]
fn extract_keeps_every_stage_and_what_other_paths_need() {
    let scratch = corpus();
    scratch.run(&["extract", "la", "--out", "one.json"]).is(0);
    let [whole, single] = ["corpus", "one.json"].map(|path| scratch.replay(path));
    assert_eq!((single.len(), &single[0]["stages"]), (1, &whole[0]["stages"]));
    assert_eq!(keys(&scratch.json("one.json")["methods"]), [METHOD, HELPER]);
}

#[test]
fn reduce_keeps_the_last_good_and_first_bad_stage_and_the_path_taken() {
    let scratch = corpus();
    scratch.run(&["reduce", "la", "--out", "small.json"]).is(0);
    let [whole, small] = ["corpus", "small.json"].map(|path| scratch.replay(path).remove(0));
    let stages: Vec<_> =
        small["stages"].as_array().unwrap().iter().map(|s| (text(&s["name"]), text(&s["verdict"]))).collect();
    assert_eq!(stages, [("bytecode", "pass"), ("Good", "pass"), ("Wrong", "mismatch")]);
    assert_eq!(small["difference"], whole["difference"]);
    let dump = scratch.json("small.json");
    assert_eq!((keys(&dump["methods"]), keys(&dump["heap"])), (vec![METHOD], vec![]));
    let graphs = dump["graphs"].to_string();
    assert!(graphs.contains("IfNode") && !graphs.contains("InvokeNode") && !graphs.contains("PhiNode"), "{graphs}");
}

#[test]
fn what_cannot_be_done_is_refused_and_loses_nothing() {
    let scratch = corpus();
    let before = scratch.files("");
    scratch.run(&["reduce", "other", "--out", "x.json"]).is(2).says("is pass, not mismatch");
    scratch.run(&["extract", "nothing", "--out", "x.json"]).is(2).says("no case in corpus");
    scratch.run(&["reduce", "late1", "--out", "corpus/sample.json"]).is(2).says("would be lost");
    assert_eq!(scratch.files(""), before);
}

#[test]
fn the_known_faults_of_the_committed_corpus_shrink_and_still_mismatch() {
    let scratch = with_committed_corpus();
    let cases = scratch.replay("corpus");
    let fault =
        |name: &str| cases.iter().find(|case| case["verdict"] == "mismatch" && text(&case["method"]).contains(name));
    for case in [".early(", ".late("].map(|name| fault(name).unwrap()) {
        for (command, out) in [("extract", "whole.json"), ("reduce", "small.json")] {
            scratch.run(&[command, text(&case["id"]), text(&case["file"]), "--out", out]).is(0);
            let again = scratch.replay(out).remove(0);
            assert_eq!(
                [&again["first_bad_stage"], &again["difference"]],
                [&case["first_bad_stage"], &case["difference"]]
            );
        }
        let [whole, small] = ["whole.json", "small.json"].map(|name| scratch.path(name).metadata().unwrap().len());
        assert!(small < whole, "{small} against {whole} bytes");
    }
}
