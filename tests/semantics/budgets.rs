use crate::support::*;
use graal_replay::check::Verdict;
use serde_json::json;

/// `n` rounds of a body that may use the phi 7, an object that starts as null, and gives it the value 22.
fn rounds_of(body: &str, rounds: i32) -> serde_json::Value {
    let nodes = format!(
        "0 Start >next=4
        1 Parameter:i32 .index=0
        2 Constant:ref
        4 End
        5 LoopBegin ends=[4] >next=12
        7 ValuePhi:ref merge=5 values=[2,22]
        8 ValuePhi:i32 merge=5 values=[1,11]
        9 Constant:i32 .value=0
        10 Constant:i32 .value=-1
        11 Add:i32 x=8 y=10
        12 If condition=13 >trueSuccessor=14 >falseSuccessor=16
        13 IntegerLessThan x=9 y=8
        14 Begin >next=20
        15 LoopEnd loopBegin=5
        16 LoopExit loopBegin=5 >next=17
        17 Return result=8
        {body}"
    );
    dump("(I)I", &nodes, json!([rounds]), json!({"returned": 0}))
}

const MEGABYTE_ARRAY: &str = "
    19 Constant:i32 .value=262144
    20 NewArray:ref length=19 .elementType=t.Cell >next=21
    22 Pi:ref object=20";

#[test]
fn garbage_does_not_use_up_the_heap() {
    assert_passes(&rounds_of(&format!("{MEGABYTE_ARRAY}\n21 Begin >next=15"), 1000));
}

#[test]
fn live_objects_do() {
    let chained = format!(
        "{MEGABYTE_ARRAY}\n21 StoreIndexed array=20 index=9 value=7 storeCheck=14 .elementKind=Object >next=15"
    );
    assert_passes(&rounds_of(&chained, 10));
    assert_ends(&rounds_of(&chained, 1000), Verdict::Exhausted, "heap budget");
}

#[test]
fn the_head_of_a_queue_is_garbage_once_nothing_reads_it() {
    let append = format!(
        "{MEGABYTE_ARRAY}\n21 StoreIndexed array=7 index=9 value=20 storeCheck=14 .elementKind=Object >next=15"
    );
    let mut dump = rounds_of(&append, 1000);
    let head = graph("0 Start >next=2\n2 NewArray:ref length=19 .elementType=t.Cell >next=4");
    (dump["graphs"]["g"][0], dump["graphs"]["g"][2]) = (head[0].clone(), head[1].clone());
    assert_passes(&dump);
}

#[test]
fn the_step_budget_counts_nodes() {
    let dump = dump("(III)I", SWAPPING_LOOP, json!([1, 2, 1000]), json!({"returned": 1}));
    // A round executes nine nodes.
    assert_eq!(judge_with(&dump, |options| options.max_steps = 9_100).verdict, Verdict::Pass);
    assert_eq!(judge_with(&dump, |options| options.max_steps = 8_900).verdict, Verdict::Exhausted);
}

#[test]
fn coverage_counts_each_execution_of_a_node() {
    let folder = tempfile::tempdir().unwrap();
    let dump = dump("(III)I", SWAPPING_LOOP, json!([1, 2, 10]), json!({"returned": 1}));
    std::fs::write(folder.path().join("loop.json"), dump.to_string()).unwrap();
    let run = graal_replay::check::run(&[folder.path().into()], &Default::default(), &|_| {}).unwrap();
    let counts =
        ["IfNode", "IntegerLessThanNode", "AddNode", "ValuePhiNode", "LoopExitNode"].map(|kind| run.coverage[kind]);
    assert_eq!(counts, [11, 11, 10, 33, 1]);
}
