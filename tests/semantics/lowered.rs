//! Memory edges, addresses and the VM's data, as the mid and low tier use them.

use crate::support::*;
use graal_replay::check::Verdict;
use serde_json::{Value, json};

/// `int old = cell.i; cell.i = 9; return old - cell.i;` with both reads floating.
const FLOATING: &str = "
    0 Start >next=6
    1 Parameter:ref .index=0
    2 Constant:i64 .value=12
    3 OffsetAddress:ptr base=1 offset=2
    4 FloatingRead:i32 address=3 lastLocationAccess=0
    5 Constant:i32 .value=9
    6 Write address=3 value=5 lastLocationAccess=0 >next=9
    7 FloatingRead:i32 address=3 lastLocationAccess=6
    8 Sub:i32 x=4 y=7
    9 Return result=8";

/// A case whose `bytecode` passes, so that nothing excuses the later stage.
fn later_stage(nodes: &str) -> Value {
    let cell = |i: i32| json!({"@1": {"class": "t.Cell", "fields": {"i": i}}});
    let mut dump = dump("(Lt/Cell;)I", FLOATING, json!(["@1"]), json!({"returned": -2, "heap": cell(9)}));
    dump["cases"][0]["heap"] = cell(7);
    with_stages(dump, &[("Later", nodes)])
}

#[test]
fn a_stale_memory_edge_reads_a_stale_value() {
    assert_passes(&later_stage(FLOATING));
    let stale = FLOATING.replace("lastLocationAccess=6", "lastLocationAccess=0");
    assert_ends(&later_stage(&stale), Verdict::Mismatch, "expected -2, got 0");
}

#[test]
fn a_guard_after_the_write_does_not_hide_a_stale_edge() {
    let guarded = |edge: u32| {
        let read = format!("7 FloatingRead:i32 address=3 guard=10 lastLocationAccess={edge} .location=i");
        let nodes = FLOATING.replace("7 FloatingRead:i32 address=3 lastLocationAccess=6", &read);
        later_stage(&nodes.replace(">next=9", ".location=i >next=10\n10 Begin >next=9"))
    };
    assert_passes(&guarded(6));
    assert_ends(&guarded(0), Verdict::Mismatch, "a write has made stale");
}

#[test]
fn memory_on_the_stack_keeps_a_value_and_has_an_end() {
    let at = |offset: u32| {
        let nodes = format!(
            "0 Start >next=1\n1 Alloca:i64 .sizeInBytes=8 >next=5\n2 Constant:i64 .value={offset}
            3 OffsetAddress:ptr base=1 offset=2\n4 Constant:i32 .value=9\n5 Write address=3 value=4 >next=6
            6 Read:i32 address=3 >next=7\n7 Return result=6"
        );
        dump("()I", &nodes, json!([]), json!({"returned": 9}))
    };
    assert_passes(&at(4));
    assert_ends(&at(8), Verdict::Unsupported, "outside an object");
}

#[test]
fn an_access_outside_every_object_is_a_crash() {
    assert_ends(&later_stage(&FLOATING.replace(".value=12", ".value=1600")), Verdict::Mismatch, "outside an object");
}

#[test]
fn an_address_of_the_recorded_process_is_no_crash() {
    let nodes = FLOATING
        .replace(".value=12", ".value=\"140655508367676L\"")
        .replace("base=1 offset=2", "base=2 offset=10\n10 Constant:i64");
    let result = judge(&later_stage(&nodes));
    assert_eq!((result.verdict, result.stages[1].reason.as_deref()), (Verdict::Pass, Some("native memory")));
}

#[test]
fn an_address_in_the_result_is_a_fault_unless_the_parser_took_it() {
    let plain = "0 Start >next=3\n1 Parameter:ref .index=0\n2 Constant:i64 .value=5\n3 Return result=2";
    let cast = "0 Start >next=2\n1 Parameter:ref .index=0\n2 WordCast:i64 input=1 >next=3\n3 Return result=2";
    let lowered = cast.replace(">next=3", ">next=6")
        + "\n4 Constant:i64 .value=12\n5 OffsetAddress:ptr base=1 offset=4\n6 Read:i32 address=5 >next=3";
    for (nodes, verdict) in [(cast, Verdict::Unsupported), (&lowered, Verdict::Mismatch)] {
        let mut dump = dump("(Lt/Cell;)J", plain, json!(["@1"]), json!({"returned": "5L"}));
        dump["cases"][0]["heap"] = json!({"@1": {"class": "t.Cell"}});
        assert_eq!(judge(&with_stages(dump, &[("Later", nodes)])).stages[1].verdict, verdict);
    }
}

#[test]
fn a_compressed_reference_must_be_scaled_as_it_is_encoded() {
    let scaled = |stride: &str| {
        let address = format!("AMD64Address:ptr index=1 .displacement=12 .indexShift=3 .stride={stride}");
        later_stage(&FLOATING.replace("OffsetAddress:ptr base=1 offset=2", &address))
    };
    assert_passes(&scaled("S8"));
    assert_ends(&scaled("S4"), Verdict::Mismatch, "unlike its encoding");
}

/// A new `t.Cell` from the allocation buffer.
const ALLOCATION: &str = "
    0 Start >next=2
    1 CurrentJavaThread:i64
    2 Read:i64 address=1 .location=TlabTop >next=5
    3 Constant:i64 .value=24
    4 Add:i64 x=2 y=3
    5 Write address=1 value=4 .location=TlabTop >next=8
    6 AMD64Address:ptr base=2 .displacement=8
    7 Constant:ptr .value={\"class\":\"t.Cell\"}
    8 Write address=6 value=7 >next=11
    9 AMD64Address:ptr base=2 .displacement=12
    10 Constant:i64 .value=12
    11 ZeroMemory address=9 length=10 >next=12
    12 WordCast:ref input=2 >next=13
    13 Return result=12";

#[test]
fn memory_from_the_allocation_buffer_must_fit_and_be_filled() {
    let run = |nodes: &str| {
        dump("()Lt/Cell;", nodes, json!([]), json!({"returned": "+1", "heap": {"+1": {"class": "t.Cell"}}}))
    };
    assert_passes(&run(ALLOCATION));
    assert_ends(&run(&ALLOCATION.replace(".value=24", ".value=32")), Verdict::Mismatch, "32 bytes for a t.Cell");
    assert_ends(&run(&ALLOCATION.replace(".value=12", ".value=4")), Verdict::Mismatch, "a number as a reference");
}

#[test]
fn class_data_is_what_the_vm_answered() {
    let nodes = "
        0 Start >next=3
        1 Constant:ptr .value={\"class\":\"t.Cell\"}
        2 AMD64Address:ptr base=1 .displacement=56
        3 Read:ptr address=2 >next=5
        4 HubGetClass:ref hub=3
        5 Return result=4";
    let mut dump = dump("()Ljava/lang/Class;", nodes, json!([]), json!({"returned": {"class": "t.T"}}));
    assert_ends(&dump, Verdict::Unsupported, "class query not captured");
    dump["queries"] =
        json!([{"method": "vm.classData", "args": [{"class": "t.Cell"}, "56L", 8], "returned": {"class": "t.T"}}]);
    assert_passes(&dump);
}

#[test]
fn the_kinds_of_a_newer_graal_have_the_meaning_of_those_that_they_replace() {
    let nodes = "
        0 Start >next=2
        1 Parameter:ref .index=0
        2 SlowPathBegin >next=6
        3 Constant:i32 .value=3
        4 Constant:i32 .value=1
        5 PreBlindedConstant:i32 wrappedNode=3
        6 UncheckedCopyOf:ref source=1 sourceLength=3 from=4 newLength=5 >next=7
        7 Return result=6";
    let copy = json!({"returned": "+1", "heap": {"+1": {"class": "int[]", "elements": [5, 6, 0]}}});
    let mut dump = dump("([I)[I", nodes, json!(["@1"]), copy);
    dump["cases"][0]["heap"] = json!({"@1": {"class": "int[]", "elements": [4, 5, 6]}});
    assert_passes(&dump);
}
