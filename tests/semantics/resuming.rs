//! Going on in a method's bytecodes after its graph has deoptimized.

use crate::support::*;
use graal_replay::check::Verdict;
use serde_json::{Value, json};

const OUTER: &str = "t.T.f(Lt/Cell;I)I";
const INNER: &str = "t.T.g(Lt/Cell;)I";

/// Lines such as `3 iload .local=1`, and last the method's own.
fn listing(text: &str) -> Value {
    serde_json::from_str(&graph(text).to_string().replace("Node\"", "\"")).unwrap()
}

/// `f(cell, n)` is `return n - g(cell)`, and `g(cell)` is `return ++cell.i`. The cell starts at 7, and `n` is 20.
fn case(nodes: &str, i_after: i32, result: i32) -> Value {
    let cell = |i: i32| json!({"@1": {"class": "t.Cell", "fields": {"i": i}}});
    let nodes = nodes.replace("OUTER", OUTER).replace("INNER", INNER);
    let mut dump = dump("(Lt/Cell;I)I", &nodes, json!(["@1", 20]), json!({"returned": result, "heap": cell(i_after)}));
    dump["cases"][0]["heap"] = cell(7);
    let outer = format!(
        "0 iload .local=1\n1 aload .local=0\n2 invokestatic .method={INNER}\n5 isub\n6 ireturn
        7 method .locals=2 .stack=2 .static=true"
    );
    let inner = "0 aload .local=0\n1 dup\n2 getfield .field=t.Cell.i:int\n5 const .value=1\n6 iadd\n7 dup_x1
        8 putfield .field=t.Cell.i:int\n11 ireturn\n12 method .locals=1 .stack=3 .static=true";
    for (method, code) in [(OUTER, &outer[..]), (INNER, inner)] {
        dump["methods"][format!("{method} bytecodes")] = json!({"graph": method});
        dump["graphs"][method] = listing(code);
    }
    dump
}

/// `g` is inlined, and the graph gives up just after its store.
const INLINED: &str = "
    0 Start stateAfter=20 >next=3
    1 Parameter:ref .index=0
    2 Parameter:i32 .index=1
    3 LoadField:i32 object=1 .field=t.Cell.i:int >next=6
    4 Constant:i32 .value=1
    5 Add:i32 x=3 y=4
    6 StoreField object=1 value=5 stateAfter=22 .field=t.Cell.i:int >next=7
    7 Deoptimize .reason=UnreachedCode
    20 FrameState values=[1] outerFrameState=21 .code=INNER .bci=0 .localsSize=1
    21 FrameState values=[2] .code=OUTER .bci=2 .stackSize=1 .localsSize=2 .stackState=AfterPop
    22 FrameState values=[5] outerFrameState=21 .code=INNER .bci=11 .stackSize=1 .localsSize=1";

#[test]
fn an_inlined_method_returns_into_its_rebuilt_caller() {
    assert_passes(&case(INLINED, 8, 12));
}

#[test]
fn a_stale_state_repeats_a_write() {
    assert_ends(&case(&INLINED.replace("stateAfter=22 ", ""), 8, 12), Verdict::Mismatch, "expected 12, got 11");
}

#[test]
fn a_wrong_or_dead_value_in_a_state_shows() {
    assert_ends(&case(&INLINED.replace("values=[5]", "values=[3]"), 8, 12), Verdict::Mismatch, "expected 12, got 13");
    assert_ends(&case(&INLINED.replace("values=[2]", "values=[null]"), 8, 12), Verdict::Mismatch, "expected 12");
}

#[test]
fn a_state_must_fit_its_bytecode_and_the_locks_held() {
    assert_ends(&case(&INLINED.replace(".bci=11", ".bci=7"), 8, 12), Verdict::Mismatch, "stack has the wrong depth");
    let locking = INLINED.replace("values=[5]", "values=[1,5] .locksSize=1");
    assert_ends(&case(&locking, 8, 12), Verdict::Mismatch, "locks are not the ones held");
}

#[test]
fn a_virtual_object_is_allocated_with_its_entries() {
    let nodes = "
        0 Start >next=7
        2 Parameter:i32 .index=1
        3 VirtualInstance:ref .type=t.Cell .fields=[\"t.Cell.i:int\",\"t.Cell.next:ref\"]
        4 Constant:i32 .value=4
        5 VirtualObjectState object=3 values=[4,3]
        7 Deoptimize stateBefore=20
        20 FrameState values=[3] virtualObjectMappings=[5] outerFrameState=21 .code=INNER .bci=0 .localsSize=1
        21 FrameState values=[2] .code=OUTER .bci=2 .stackSize=1 .localsSize=2 .stackState=AfterPop";
    assert_passes(&case(nodes, 7, 15));

    // The state's object became another virtual one, of which an outer frame says only that it is itself.
    let chained = nodes
        .replace("values=[3] virtualObjectMappings=[5]", "values=[8] virtualObjectMappings=[5,9]")
        .replace("values=[2]", "values=[2] virtualObjectMappings=[10]");
    let mut dump = case(
        &format!(
            "{chained}\n8 VirtualInstance:ref .type=t.Cell\n9 MaterializedObjectState object=8 materializedValue=3
        10 MaterializedObjectState object=3 materializedValue=3"
        ),
        7,
        15,
    );
    assert_passes(&dump);
    dump["cases"][0]["expected"]["returned"] = 14.into();
    assert_ends(&dump, Verdict::Mismatch, "expected 14, got 15");
}

#[test]
fn an_object_that_is_still_virtual_in_the_state_may_have_been_locked() {
    let nodes = "
        0 Start >next=6
        1 Parameter:ref .index=0
        2 Parameter:i32 .index=1
        3 VirtualInstance:ref .type=t.Cell
        6 NewInstance:ref .instanceClass=t.Cell .fillContents=true >next=8
        8 MonitorEnter object=6 >next=7
        7 Deoptimize stateBefore=20
        20 FrameState values=[3,1,3] outerFrameState=21 .code=INNER .bci=0 .localsSize=2 .locksSize=1
        21 FrameState values=[2] .code=OUTER .bci=2 .stackSize=1 .localsSize=2 .stackState=AfterPop";
    let unlocking = |nodes: &str| {
        let mut dump = case(nodes, 7, 13);
        dump["graphs"][INNER] = listing(
            "0 aload .local=1\n1 monitorexit\n2 aload .local=0\n3 getfield .field=t.Cell.i:int\n6 ireturn
            7 method .locals=2 .stack=1 .static=true",
        );
        dump
    };
    assert_passes(&unlocking(nodes));
    for wrong in [
        nodes.replace("MonitorEnter object=6", "MonitorEnter object=1"),
        nodes.replace("values=[3,1,3]", "values=[1,3]").replace(" .locksSize=1", ""),
    ] {
        assert_ends(&unlocking(&wrong), Verdict::Mismatch, "not the ones held");
    }
}

#[test]
fn the_stub_that_allocates_an_array_leaves_a_negative_length_to_the_bytecodes() {
    let nodes = "
        0 Start >next=5
        1 Parameter:ref .index=0
        2 Parameter:i32 .index=1
        3 Constant:ref .value={\"class\":\"int[]\"}
        4 Constant:i32 .value=-1
        5 ForeignCall:ref arguments=[3,4] stateDuring=20 .descriptor=new_array_or_null >next=6
        6 Return result=4
        20 FrameState values=[1] outerFrameState=21 .code=INNER .bci=0 .localsSize=1
        21 FrameState values=[2] .code=OUTER .bci=2 .stackSize=1 .localsSize=2 .stackState=AfterPop";
    assert_passes(&case(nodes, 8, 12));
}

#[test]
fn without_the_bytecodes_the_stage_only_deoptimizes() {
    let mut dump = case(INLINED, 8, 12);
    dump["methods"].as_object_mut().unwrap().remove(&format!("{INNER} bytecodes"));
    assert_eq!(judge(&dump).stages[0].verdict, Verdict::Deoptimized);
}
