//! Later stages: blame, guards, escape analysis, stamps and exploration.

use crate::support::*;
use graal_replay::check::{Side, Verdict};
use serde_json::{Value, json};

fn sum_then(stages: &[(&str, &str)]) -> Value {
    with_stages(dump("(II)I", SUM, json!([4, 1]), json!({"returned": 5})), stages)
}

#[test]
fn the_first_stage_that_disagrees_is_blamed() {
    let (harmless, wrong) = (SUM.replace("Add", "Or"), SUM.replace("Add", "Sub"));
    let mut dump = sum_then(&[("parsed", &harmless), ("A", &wrong), ("B", &wrong)]);
    let result = judge(&dump);
    assert_eq!((result.verdict, result.first_bad_stage.as_deref()), (Verdict::Mismatch, Some("A")));
    assert_eq!(result.compiled_sides_with, None);
    for (compiled, side) in [(5, Side::Jvm), (3, Side::Graph), (0, Side::Neither)] {
        dump["cases"][0]["compiled"] = json!({"returned": compiled});
        assert_eq!(judge(&dump).compiled_sides_with, Some(side));
    }
}

#[test]
fn a_stage_runs_unless_only_its_source_positions_are_new() {
    let narrow = SUM.replace("Add:i32", "Add:i32_0..1");
    let mut dump = sum_then(&[("stamped", &narrow), ("moved", &narrow)]);
    dump["graphs"]["moved"][3]["at"] = json!("T.java:1");
    let result = judge_with(&dump, |options| options.check_stamps = true);
    assert_eq!(result.wrong_stamps.iter().map(|wrong| &wrong.stage[..]).collect::<Vec<_>>(), ["stamped"]);
    assert_eq!(result.stages.iter().filter(|stage| stage.verdict == Verdict::Pass).count(), 3);
}

#[test]
fn a_floating_guard_runs_although_nothing_uses_it() {
    let guarded = |negated: bool| {
        format!("{SUM}\n5 IntegerLessThan x=1 y=2\n6 Guard anchor=0 condition=5 .negated={negated} .reason=Why")
    };
    let result = judge(&sum_then(&[("holds", &guarded(true)), ("fails", &guarded(false))]));
    let verdicts: Vec<_> = result.stages.iter().map(|stage| stage.verdict).collect();
    assert_eq!(verdicts, [Verdict::Pass, Verdict::Pass, Verdict::Deoptimized]);
    assert_eq!((result.verdict, result.stages[2].reason.as_deref()), (Verdict::Pass, Some("deoptimized for Why")));
}

#[test]
fn committed_objects_may_refer_to_each_other() {
    let nodes = r#"
        0 Start >next=4
        1 Parameter:i32 .index=0
        2 VirtualInstance:ref .type=t.Cell .fields=["t.Cell.i:int","t.Cell.next:ref"]
        3 VirtualArray:ref .componentType=t.Cell .length=1
        4 CommitAllocation virtualObjects=[2,3] values=[1,3,2] >next=6
        5 AllocatedObject:ref virtualObject=3 commit=4
        6 Return result=5"#;
    let heap = json!({"+1": {"class": "t.Cell[]", "elements": ["+2"]}, "+2": {"class": "t.Cell", "fields": {"i": 9, "next": "+1"}}});
    assert_passes(&dump("(I)[Lt/Cell;", nodes, json!([9]), json!({"returned": "+1", "heap": heap})));
}

#[test]
fn a_wrong_stamp_is_reported_with_its_node_and_stage() {
    let dump = sum_then(&[
        ("right", &SUM.replace("Add:i32", "Add:i32_0..5")),
        ("wrong", &SUM.replace("Add:i32", "Add:i32_0..4")),
    ]);
    assert_eq!(judge(&dump).wrong_stamps, []);
    let found = judge_with(&dump, |options| options.check_stamps = true).wrong_stamps;
    let found: Vec<_> = found.iter().map(|wrong| (&wrong.stage[..], wrong.node, &wrong.value[..])).collect();
    assert_eq!(found, [("wrong", 3, "5")]);
}

#[test]
fn a_stamp_holds_only_where_its_guard_does() {
    let nodes = "
        0 Start >next=4
        1 Parameter:i32 .index=0
        2 Parameter:i32 .index=1
        3 IntegerLessThan x=1 y=2
        4 FixedGuard condition=3 .reason=Why >next=6
        5 Pi:i32_-9..0 object=1 guard=4
        6 Return result=5";
    let result = judge_with(&sum_then(&[("guarded", nodes)]), |options| options.check_stamps = true);
    assert_eq!((result.stages[1].verdict, result.wrong_stamps), (Verdict::Deoptimized, vec![]));
}

#[test]
fn exploration_finds_and_shrinks_what_the_recorded_arguments_miss() {
    let explore = |nodes: &str| judge_with(&sum_then(&[("phase", nodes)]), |options| options.explore = 50);
    assert_eq!(explore(&SUM.replace("x=1 y=2", "x=2 y=1")).disagreements, []);
    let result = explore(&SUM.replace("Add", "Or"));
    let [found] = &result.disagreements[..] else { panic!("{result:?}") };
    assert_eq!((result.verdict, &found.stage[..]), (Verdict::Pass, "phase"));
    assert!(found.args.iter().all(|arg| arg == "1" || arg == "-1"), "{:?}", found.args);
    assert!(found.program.contains(&format!("{{{}}}", found.args.join(", "))), "{}", found.program);
}

#[test]
fn a_lowered_math_call_runs_and_another_stub_is_named() {
    let calling = |stub: &str| {
        let nodes = "0 Start >next=2\n1 Parameter:f64 .index=0\n3 Return result=2";
        let nodes = format!("{nodes}\n2 ForeignCall:f64 arguments=[1] .descriptor={stub} >next=3");
        dump("(D)D", &nodes, json!(["1000.0d"]), json!({"returned": "3.0d"}))
    };
    assert_passes(&calling("arithmeticLog10"));
    assert_ends(&calling("arithmeticLog"), Verdict::Mismatch, "got 6.9");
    assert_ends(&calling("unheardOf"), Verdict::Unsupported, "ForeignCallNode unheardOf");
}

#[test]
fn exploration_reports_the_earliest_of_two_faults() {
    let rare = "\n5 Constant:i32 .value=12345\n6 IntegerEquals x=1 y=5\n7 Conditional:i32 condition=6 trueValue=2 falseValue=3";
    let (rarely, often) = (SUM.replace("result=3", "result=7") + rare, SUM.replace("Add", "Or"));
    let result = judge_with(&sum_then(&[("rarely", &rarely), ("often", &often)]), |options| options.explore = 300);
    assert_eq!((&result.disagreements[0].stage[..], &result.disagreements[0].args[0][..]), ("rarely", "12345"));
}

/// Right for the index 1, but without the test of the index that `bytecode` has.
fn reading_without_a_test(read: &str) -> Value {
    let start = "0 Start >next=10\n1 Parameter:ref .index=0\n2 Parameter:i32 .index=1\n9 Return result=8";
    let tested = format!(
        "{start}
        3 Constant:i32 .value=2
        4 IntegerBelow x=2 y=3
        10 If condition=4 >trueSuccessor=5 >falseSuccessor=6
        5 Begin >next=8
        8 LoadIndexed:i32 array=1 index=2 boundsCheck=5 .elementKind=Int >next=9
        6 Begin >next=7
        7 Return result=3"
    );
    let mut dump = dump("([II)I", &tested, json!(["@1", 1]), json!({"returned": 5}));
    dump["cases"][0]["heap"] = json!({"@1": {"class": "int[]", "elements": [4, 5]}});
    with_stages(dump, &[("untested", &format!("{start}\n10 Begin >next=8\n{read}"))])
}

/// The lowered form of the read, which finds the elements at this offset.
fn raw_read(base: i64) -> String {
    format!(
        "11 SignExtend:i64 value=2 .inputBits=32 .resultBits=64
        12 Constant:i64 .value=\"4L\"
        13 Mul:i64 x=11 y=12
        14 Constant:i64 .value=\"{base}L\"
        15 Add:i64 x=13 y=14
        16 OffsetAddress:ptr base=1 offset=15
        8 Read:i32 address=16 guard=10 .accessStamp=i32 >next=9"
    )
}

#[test]
fn exploration_counts_a_crash() {
    for read in ["8 LoadIndexed:i32 array=1 index=2 boundsCheck=10 .elementKind=Int >next=9", &raw_read(16)] {
        let result = judge_with(&reading_without_a_test(read), |options| options.explore = 20);
        assert_eq!(result.stages[1].verdict, Verdict::Pass);
        assert!(result.disagreements[0].difference.actual.starts_with("crashed"), "{read}");
    }
}

#[test]
fn a_wild_access_is_a_crash_unless_bytecode_makes_one_too() {
    let mut dump = reading_without_a_test(&raw_read(1600));
    assert_ends(&dump, Verdict::Mismatch, "got crashed: raw access outside an object");
    dump["graphs"]["g"] = reading_without_a_test(&raw_read(3200))["graphs"]["untested"].take();
    assert_eq!(verdicts(&dump), [Verdict::Unsupported; 2]);
}

#[test]
fn what_would_crash_the_machine_code_is_a_mismatch_even_with_the_right_result() {
    let start = "0 Start >next=5\n1 Parameter:ref .index=0\n2 Constant:i32 .value=0\n3 MonitorId .lockDepth=0\n9 Return result=2";
    let (lock, unlock) = ("MonitorEnter object=1 monitorId=3", "MonitorExit object=1 monitorId=3");
    let mut dump = dump("(Lt/Cell;)I", &format!("{start}\n5 Begin >next=9"), json!(["@1"]), json!({"returned": 0}));
    dump["cases"][0]["heap"] = json!({"@1": {"class": "t.Cell"}});
    for (middle, verdict) in [
        (format!("5 {lock} >next=6\n6 {unlock} >next=9"), Verdict::Pass),
        (format!("5 {lock} >next=9"), Verdict::Mismatch),
        (format!("5 {unlock} >next=9"), Verdict::Mismatch),
        ("5 SignedDiv:i32 x=2 y=2 zeroGuard=0 >next=9".into(), Verdict::Mismatch),
    ] {
        let stages = [("later", &format!("{start}\n{middle}")[..])];
        assert_eq!(verdicts(&with_stages(dump.clone(), &stages)), [Verdict::Pass, verdict], "{middle}");
    }
}

#[test]
fn an_array_that_was_never_filled_does_not_hold_zeros() {
    let nodes =
        "0 Start >next=2\n1 Constant:i32 .value=2\n3 Return result=2\n2 NewArray:ref length=1 .elementType=int >next=3";
    let zeros = json!({"returned": "+1", "heap": {"+1": {"class": "int[]", "elements": [0, 0]}}});
    let dump = dump("()[I", &format!("{nodes} .fillContents=true"), json!([]), zeros);
    assert_eq!(verdicts(&with_stages(dump, &[("unfilled", nodes)])), [Verdict::Pass, Verdict::Mismatch]);
}

#[test]
fn a_graph_with_vectors_is_unsupported_and_never_ill_formed() {
    let start = "0 Start >next=9\n1 Parameter:i32 .index=0\n2 SimdBroadcast:vector value=1\n9 Return result=8";
    for lanes in [
        "3 ZeroExtend:vector value=2 .inputBits=8 .resultBits=16\n8 SimdCut:i32 value=3",
        "3 UnsignedRightShift:vector x=2 y=2\n8 SimdCut:i32 value=3",
        "3 Reinterpret:i64 value=2\n8 Narrow:i32 value=3 .inputBits=64 .resultBits=32",
        "3 IntegerEquals x=2 y=2\n8 Conditional:i32 condition=3 trueValue=1 falseValue=1",
    ] {
        let dump = sum_then(&[("vectorized", &format!("{start}\n{lanes}"))]);
        assert_eq!(verdicts(&dump), [Verdict::Pass, Verdict::Unsupported], "{lanes}");
    }
}
