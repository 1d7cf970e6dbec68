//! One test for each rule of sections 3 to 6 of the paper, under the rule's name.

use crate::support::*;
use graal_replay::check::Verdict;
use serde_json::{Value, json};

#[track_caller]
fn assert_returns(descriptor: &str, nodes: &str, args: Value, result: Value) {
    assert_passes(&dump(descriptor, nodes, args, json!({"returned": result})));
}

#[track_caller]
fn assert_refused(sound: &str, broken: &str, complaint: &str) {
    let nodes = SWAPPING_LOOP.replace(sound, broken);
    assert_ends(&dump("(III)I", &nodes, json!([1, 2, 3]), json!({"returned": 2})), Verdict::Invalid, complaint);
}

/// A case on a `t.Cell` whose `i` is 7.
fn on_cell(descriptor: &str, nodes: &str, expected: Value) -> Value {
    let mut dump = dump(descriptor, nodes, json!(["@1"]), expected);
    dump["cases"][0]["heap"] = json!({"@1": {"class": "t.Cell", "fields": {"i": 7}}});
    dump
}

/// A case whose graph may call `t.T.g`, which takes the cell and has this graph.
fn calling(caller: &str, callee: &str, expected: Value) -> Value {
    let call =
        "1 Parameter:ref .index=0\n2 MethodCallTarget arguments=[1] .invokeKind=Static .targetMethod=t.T.g(Lt/Cell;)I";
    let mut dump = on_cell("(Lt/Cell;)I", &format!("0 Start >next=3\n{call}\n{caller}"), expected);
    dump["methods"]["t.T.g(Lt/Cell;)I"] = json!({"graph": "callee"});
    dump["graphs"]["callee"] = graph(&format!("0 Start >next=2\n1 Parameter:ref .index=0\n{callee}"));
    dump
}

/// `return cell.i++;`
const INCREMENT: &str = "
    2 LoadField:i32 object=1 .field=t.Cell.i:int >next=5
    3 Constant:i32 .value=1
    4 Add:i32 x=2 y=3
    5 StoreField object=1 value=4 .field=t.Cell.i:int >next=6
    6 Return result=2";

fn returned_with_cell(result: i32, i: i32) -> Value {
    json!({"returned": result, "heap": {"@1": {"class": "t.Cell", "fields": {"i": i}}}})
}

#[test]
fn wf_start() {
    assert_refused("0 Start", "0 Begin", "node 0 (BeginNode) must be the StartNode");
}

#[test]
fn wf_closed() {
    assert_refused("x=8 y=10", "x=8 y=99", "node 11 (AddNode) has an edge `y` to node 99");
}

#[test]
fn wf_phis() {
    assert_refused("values=[2,6]", "values=[2]", "node 7 (ValuePhiNode) has 1 values, but its merge has 2 ends");
}

#[test]
fn wf_ends() {
    assert_refused("4 End", "4 End\n20 End", "node 20 (EndNode) is not used by any merge");
}

#[test]
fn wf_graph() {
    let graph: graal_replay::ir::Graph = serde_json::from_value(graph(SWAPPING_LOOP)).unwrap();
    assert_eq!(graph.validate(), Ok(()));
}

#[test]
fn eval_const() {
    assert_returns("()I", "0 Start >next=2\n1 Constant:i32 .value=-3\n2 Return result=1", json!([]), json!(-3));
}

#[test]
fn eval_param() {
    assert_returns("(II)I", "0 Start >next=2\n1 Parameter:i32 .index=1\n2 Return result=1", json!([4, 5]), json!(5));
}

#[test]
fn eval_add() {
    assert_returns("(II)I", SUM, json!([i32::MAX, 1]), json!(i32::MIN));
}

#[test]
fn eval_phi() {
    assert_returns("(III)I", SWAPPING_LOOP, json!([1, 2, 0]), json!(1));
}

#[test]
fn eval_invoke() {
    let twice = "3 Invoke:i32 callTarget=2 >next=5\n4 Add:i32 x=3 y=3\n5 Return result=4";
    assert_passes(&calling(twice, INCREMENT, returned_with_cell(14, 8)));
}

#[test]
fn eval_load() {
    let nodes = format!("0 Start >next=2\n1 Parameter:ref .index=0\n{INCREMENT}");
    assert_passes(&on_cell("(Lt/Cell;)I", &nodes, returned_with_cell(7, 8)));
}

#[test]
fn step_seq() {
    assert_returns("(II)I", &SUM.replace("Start >next=4", "Start >next=5\n5 Begin >next=4"), json!([1, 2]), json!(3));
}

#[test]
fn step_if() {
    let least = "
        0 Start >next=4
        1 Parameter:i32 .index=0
        2 Parameter:i32 .index=1
        3 IntegerLessThan x=1 y=2
        4 If condition=3 >trueSuccessor=5 >falseSuccessor=7
        5 Begin >next=6
        6 Return result=1
        7 Begin >next=8
        8 Return result=2";
    assert_returns("(II)I", least, json!([1, 2]), json!(1));
    assert_returns("(II)I", least, json!([4, 3]), json!(3));
}

#[test]
fn step_end() {
    for (rounds, result) in [(1, 2), (2, 1), (7, 2)] {
        assert_returns("(III)I", SWAPPING_LOOP, json!([1, 2, rounds]), json!(result));
    }
}

#[test]
fn step_newinst() {
    let nodes =
        "0 Start >next=1\n1 NewInstance:ref .instanceClass=t.Cell .fillContents=true >next=2\n2 Return result=1";
    assert_passes(&on_cell(
        "(Lt/Cell;)Lt/Cell;",
        nodes,
        json!({"returned": "+1", "heap": {"+1": {"class": "t.Cell"}}}),
    ));
}

#[test]
fn step_load() {
    let nodes = "0 Start >next=2\n1 Parameter:ref .index=0\n2 LoadField:i32 object=1 .field=t.Cell.i:int >next=3\n3 Return result=2";
    assert_passes(&on_cell("(Lt/Cell;)I", nodes, json!({"returned": 7})));
}

#[test]
fn step_store() {
    let nodes = "0 Start >next=2\n1 Parameter:i32 .index=0\n2 StoreField value=1 .field=t.T.s:int >next=3\n3 Return";
    let mut dump = dump("(I)V", nodes, json!([5]), json!({"returned": null, "statics": {"t.T.s:int": 5}}));
    dump["statics"] = json!({"t.T.s:int": 0});
    assert_passes(&dump);
}

#[test]
fn top_lift() {
    let again =
        "3 Invoke:i32 callTarget=2 >next=4\n4 LoadField:i32 object=1 .field=t.Cell.i:int >next=5\n5 Return result=4";
    assert_passes(&calling(again, INCREMENT, returned_with_cell(8, 8)));
}

#[test]
fn top_invoke() {
    let twice = "3 Invoke:i32 callTarget=2 >next=4\n4 Invoke:i32 callTarget=2 >next=5\n5 Return result=4";
    assert_passes(&calling(twice, INCREMENT, returned_with_cell(8, 9)));
}

#[test]
fn top_return() {
    let callee = "3 Constant:i32 .value=9\n2 Return result=3";
    assert_passes(&calling("3 Invoke:i32 callTarget=2 >next=4\n4 Return result=3", callee, json!({"returned": 9})));
}

#[test]
fn top_unwind() {
    let catching = "
        3 InvokeWithException:i32 callTarget=2 >next=4 >exceptionEdge=6
        4 Begin >next=5
        5 Return result=3
        6 ExceptionObject:ref >next=7
        7 LoadField:i32 object=6 .field=t.Cell.i:int >next=8
        8 Return result=7";
    assert_passes(&calling(catching, "2 Unwind exception=1", json!({"returned": 7})));
}
