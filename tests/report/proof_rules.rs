//! Single steps with their verdicts: the paper's rules of canonicalization, and each part of a method's behaviour.

use crate::notation::graph;
use crate::support::Project;
use serde_json::{Value, json};

/// The parameters of `f(int a, int b, t.Cell c, t.Cell d, int[] e)`, some constants, and `a < b`.
const GIVEN: &str = "
    0 Start >next=20
    1 Parameter:i32 .index=0
    2 Parameter:i32 .index=1
    3 Parameter:ref_non-null_type_t.Cell .index=2
    4 Parameter:ref_non-null_type_t.Cell .index=3
    5 Parameter:ref_non-null_exact_type_int[] .index=4
    10 Constant:i32 .value=0
    11 Constant:i32 .value=1
    12 Constant:i32 .value=2147483647
    13 Constant:i32 .value=-2147483648
    14 LogicConstant .value=true
    15 LogicConstant .value=false
    16 IntegerLessThan x=1 y=2";

/// The step between two graphs that nobody has called. Semicolons part their nodes.
pub fn step(before: &str, after: &str) -> Value {
    let nodes =
        |text: &str| graph(&format!("{GIVEN}\n{}", text.replace("; ", "\n").replace("FIELD", ".field=t.Cell.i:int")));
    let stages = json!([{"name": "parsed", "graph": "before"}, {"name": "Phase", "graph": "after"}]);
    json!({
        "format": 2,
        "cases": [],
        "compilations": {"uncalled 0 static t.Test t.T.f(IILt/Cell;Lt/Cell;[I)I": {"stages": stages}},
        "graphs": {"before": nodes(before), "after": nodes(after)},
        "classes": {"t.Cell": {"super": "java.lang.Object", "size": 16, "fields": [{"name": "i", "type": "int", "offset": 12}]},
                    "java.lang.Object": {"size": 16, "platform": true}},
    })
}

#[track_caller]
fn assert_verdict(dump: Value, verdict: &str, reason: &str) {
    let project = Project::with(&[("step", dump)]);
    let outcome = project.run("run --prove --no-proof-cache --solver-timeout 60");
    let proof = &project.results("reports")["proofs"][0];
    assert_eq!(proof["verdict"], verdict, "{proof}");
    assert!(proof["reason"].as_str().unwrap_or_default().contains(reason), "{proof}");
    outcome.exits((verdict == "refuted").into());
}

#[track_caller]
fn assert_rule(before: &str, right: &str, broken: &str) {
    assert_verdict(step(before, right), "proved", "");
    assert_verdict(step(before, broken), "refuted", "expected");
}

fn returning(node: u32) -> String {
    format!("20 Return result={node}")
}

fn branch(condition: u32, [yes, no]: [u32; 2]) -> String {
    format!(
        "20 If condition={condition} >trueSuccessor=21 >falseSuccessor=23; 21 Begin >next=22; 22 Return result={yes}; \
         23 Begin >next=24; 24 Return result={no}"
    )
}

#[test]
fn canonicalize_add() {
    let sum = |x, y| format!("20 Return result=21; 21 Add:i32 x={x} y={y}");
    assert_rule(&sum(12, 11), &returning(13), &returning(12));
    assert_rule(&sum(10, 2), &returning(2), &returning(10));
    assert_rule(&sum(1, 10), &returning(1), &returning(2));
}

#[test]
fn canonicalize_conditional() {
    let pick = |test, yes, no| {
        format!("20 Return result=21; 21 Conditional:i32 condition={test} trueValue={yes} falseValue={no}")
    };
    assert_rule(&pick(14, 1, 2), &returning(1), &returning(2));
    assert_rule(&pick(15, 1, 2), &returning(2), &returning(1));
    assert_rule(&pick(16, 1, 1), &returning(1), &returning(2));
    assert_rule(&(pick(22, 1, 2) + "; 22 LogicNegation value=16"), &pick(16, 2, 1), &pick(16, 1, 2));
    assert_rule(&(pick(22, 1, 2) + "; 22 IntegerEquals x=1 y=2"), &returning(2), &returning(1));
}

#[test]
fn canonicalize_if() {
    assert_rule(&branch(14, [1, 2]), &returning(1), &returning(2));
    assert_rule(&branch(15, [1, 2]), &returning(2), &returning(1));
    assert_rule(&branch(16, [1, 1]), &returning(1), &branch(16, [1, 2]));
}

#[test]
fn two_references_may_be_one_object() {
    let stores = "20 StoreField object=3 value=1 FIELD >next=21; 21 StoreField object=4 value=2 FIELD >next=22";
    let reading = |object| format!("{stores}; 22 LoadField:i32 object={object} FIELD >next=23; 23 Return result=22");
    assert_rule(&reading(4), &format!("{stores}; 22 Return result=2"), &reading(3));
    assert_verdict(step(&reading(3), &format!("{stores}; 22 Return result=1")), "refuted", "SHARED");
}

#[test]
fn a_write_counts_unless_nobody_can_see_its_object() {
    let store = |object| format!("21 StoreField object={object} value=1 FIELD >next=22; 22 Return result=2");
    let allocation = "20 NewInstance:ref .instanceClass=t.Cell >next=21";
    assert_verdict(step(&format!("{allocation}; {}", store(20)), &returning(2)), "proved", "");
    assert_verdict(step(&format!("{allocation}; {}", store(3)), &returning(2)), "refuted", "");
}

#[test]
fn a_stamp_is_a_claim() {
    let masked = |stamp| format!("20 Return result=21; 21 And:i32{stamp} x=1 y=12");
    assert_verdict(step(&masked(""), &masked("_0..2147483647")), "proved", "");
    assert_verdict(step(&masked(""), &masked("_0..2147483646")), "refuted", "the stamp of node 21");
}

#[test]
fn a_parameter_s_stamp_is_an_assumption_that_must_be_possible() {
    let assuming = |stamp: &str| {
        let mut dump = step(&(branch(25, [10, 11]) + "; 25 IntegerLessThan x=1 y=10"), &returning(11));
        ["before", "after"].iter().for_each(|graph| dump["graphs"][graph][1]["stamp"] = json!(stamp));
        dump
    };
    assert_verdict(assuming("i32 0..9"), "proved", "");
    assert_verdict(assuming("i32 -1..9"), "refuted", "on (-1,");
    assert_verdict(assuming("i32 9..0"), "unknown", "cannot be met");
}

#[test]
fn a_loop_is_followed_to_the_stated_depth() {
    let counting = |step| {
        format!(
            "20 End; 21 LoopBegin ends=[20] >next=23; 22 ValuePhi:i32 merge=21 values=[10,29]; \
             23 If condition=24 >trueSuccessor=25 >falseSuccessor=27; 24 IntegerLessThan x=22 y=1; 25 Begin >next=26; \
             26 LoopEnd loopBegin=21; 27 LoopExit loopBegin=21 >next=28; 28 Return result=22; 29 {step}"
        )
    };
    let plain = counting("Add:i32 x=22 y=11");
    assert_verdict(step(&plain, &counting("Add:i32 x=11 y=22")), "bounded", "depth 8");
    assert_verdict(step(&plain, &counting("Add:i32 x=30 y=11; 30 Add:i32 x=22 y=22")), "refuted", "");
}

#[test]
fn a_call_is_the_same_unknown_effect_on_both_sides() {
    let call = |id: u32, argument| {
        format!(
            "{id} Invoke:i32 callTarget=3{id} >next={}; \
             3{id} MethodCallTarget arguments=[{argument}] .invokeKind=Static .targetMethod=t.T.g(I)I",
            id + 1
        )
    };
    let before = format!("{}; 21 Return result=22; 22 Add:i32 x=20 y=10", call(20, 1));
    assert_verdict(step(&before, &format!("{}; 21 Return result=20", call(20, 1))), "proved", "");
    let other_argument = format!("{}; 21 Return result=20", call(20, 2));
    assert_verdict(step(&before, &other_argument), "refuted", "an argument at the call of t.T.g(I)I");
}

#[test]
fn no_script_stands_in_for_a_callee_that_is_also_inlined() {
    let calling = |result: u32, inlined: &str| {
        format!(
            "20 Invoke:i32 callTarget=21 >next=22; 22 Return result={result}; \
             21 MethodCallTarget arguments=[1] .invokeKind=Static .targetMethod=t.T.g(I)I; {inlined}"
        )
    };
    let frames = "30 FrameState .code=t.T.f(IILt/Cell;Lt/Cell;[I)I .bci=0; 31 FrameState outerFrameState=30 .code=t.T.g(I)I .bci=0";
    assert_verdict(
        step(&calling(20, "23 Add:i32 x=1 y=1"), &calling(10, "23 Add:i32 x=1 y=1")),
        "refuted",
        "t.T.g returns",
    );
    assert_verdict(step(&calling(20, frames), &calling(10, frames)), "unknown", "not confirmed");
}

#[test]
fn two_calls_of_one_name_are_not_taken_for_the_same_call() {
    let calling = |id: u32, argument| {
        format!(
            "20 Begin >next={id}; {id} Invoke:i32 callTarget=30 >next=31; 31 Return result={id}; \
         30 MethodCallTarget arguments=[3,{argument}] .invokeKind=Virtual .targetMethod=t.Cell.m(I)I"
        )
    };
    assert_verdict(step(&calling(21, 1), &calling(21, 2)), "refuted", "an argument at the call of t.Cell.m(I)I");
    // The later graph may have inlined the first call, which then makes this one.
    assert_verdict(step(&calling(21, 1), &calling(22, 2)), "unknown", "not confirmed");
}

/// Each of many stores gets a value of its own, which the next one reads.
fn many_stores(odd_one: &str) -> String {
    let mut nodes = vec!["20 Begin >next=1000".to_owned(), "1450 Return result=1".to_owned()];
    for id in (1000..1450).step_by(3) {
        let [store, value, next] = [1, 2, 3].map(|offset| id + offset);
        let sum = if id == 1447 { odd_one.into() } else { format!("Xor:i32 x={id} y=2") };
        nodes.push(format!("{id} LoadField:i32 object=3 FIELD >next={store}; {value} {sum}"));
        nodes.push(format!("{store} StoreField object=3 value={value} FIELD >next={next}"));
    }
    nodes.join("; ")
}

#[test]
fn a_large_graph_is_proved_in_parts_and_hides_no_small_fault() {
    let to = |after: &str| step(&many_stores("Add:i32 x=1447 y=1447"), &many_stores(after));
    let project = Project::with(&[("step", to("LeftShift:i32 x=1447 y=11"))]);
    project.run("run --prove --no-proof-cache --solver-timeout 60").exits(0);
    let proof = &project.results("reports")["proofs"][0];
    assert_eq!(proof["verdict"], "proved", "{proof}");
    assert_eq!(proof["assumes"][0], "the stamps and frame states of the earlier graph are right");
    assert_verdict(to("RightShift:i32 x=1447 y=11"), "refuted", "expected");
}

#[test]
fn the_first_step_that_goes_wrong_on_a_counterexample_has_the_blame() {
    let keyed = |value| {
        format!(
            "20 Return result=21; 21 Conditional:i32 condition=22 trueValue={value} falseValue=10; \
             22 IntegerEquals x=23 y=24; 23 Mul:i32 x=1 y=25; 24 Constant:i32 .value=305419897; 25 Constant:i32 .value=7919"
        )
    };
    let mut dump = step(&keyed(11), &keyed(12));
    dump["graphs"]["last"] = step(&keyed(13), &returning(1))["graphs"]["before"].take();
    let stages = &mut dump["compilations"].as_object_mut().unwrap().values_mut().next().unwrap()["stages"];
    stages.as_array_mut().unwrap().push(json!({"name": "Later", "graph": "last"}));
    let project = Project::with(&[("step", dump)]);
    project.run("run --prove --no-proof-cache --solver-timeout 60").exits(1);
    let proofs = &project.results("reports")["proofs"];
    assert_eq!([&proofs[0]["verdict"], &proofs[1]["verdict"]], ["refuted", "unknown"]);
    assert_eq!(proofs[1]["reason"], "an earlier step is wrong on its counterexample: Phase");
}

#[test]
fn a_phase_that_throws_in_the_jit_fails_the_run() {
    let crashing = |maker: &str| {
        let mut dump = step(&returning(1), &returning(1));
        let stages = json!([{"name": "parsed", "graph": "before"}, {"name": "Phase", "crashed": "GraalError"}]);
        dump["compilations"] =
            json!({format!("{maker} 0 static t.Test t.T.f(IILt/Cell;Lt/Cell;[I)I"): {"stages": stages}});
        dump
    };
    assert_verdict(crashing("jit"), "refuted", "the compiler crashed: GraalError");
    assert_verdict(crashing("uncalled"), "unknown", "GraalError");
}

#[test]
fn a_node_without_a_meaning_is_named() {
    assert_verdict(step(&returning(1), "20 Return result=21; 21 Odd:i32 x=1"), "unknown", "OddNode");
}

#[test]
fn a_class_that_was_not_loaded_refutes_no_assumption() {
    let test = |stamp: &str| {
        let check = format!("22 InstanceOf value=3 .checkedStamp={stamp}");
        format!("20 Return result=21; 21 Conditional:i32 condition=22 trueValue=11 falseValue=10; {check}")
    };
    let mut dump = step(&test("wide"), &test("exact"));
    for (graph, stamp) in [("before", "ref non-null type t.Cell"), ("after", "ref non-null exact type t.Cell")] {
        dump["graphs"][graph].as_array_mut().unwrap().last_mut().unwrap()["data"]["checkedStamp"] = stamp.into();
    }
    dump["classes"]["t.Later"] = json!({"super": "t.Cell", "size": 16});
    assert_verdict(dump.clone(), "unknown", "not confirmed");
    dump["graphs"]["before"][4]["stamp"] = "ref non-null type t.Later".into();
    assert_verdict(dump, "refuted", "expected 1, got 0");
}

#[test]
fn an_outcome_that_depends_on_an_address_refutes_nothing() {
    let address = |allocation: &str| {
        format!(
            "{allocation} >next=22; 21 NewInstance:ref .instanceClass=t.Cell .fillContents=true >next=23; \
                 22 Begin >next=21; 23 WordCast:i64 input=21 >next=24; 24 Return result=25; \
                 25 Narrow:i32 value=26 .inputBits=64 .resultBits=32; 26 UnsignedRightShift:i64 x=23 y=27; \
                 27 Constant:i32 .value=32"
        )
    };
    let with = address("20 NewInstance:ref .instanceClass=t.Cell .fillContents=true");
    let without = address("20 Begin").replace("result=25", "result=11");
    assert_verdict(step(&with, &without), "unknown", "where objects lie");
}

#[test]
fn an_object_whose_identity_a_test_took_away_may_be_split() {
    let compared = |identity: bool| {
        format!(
            "20 CommitAllocation virtualObjects=[21] values=[10] >next=25; 22 AllocatedObject:ref virtualObject=21 commit=20; \
             21 VirtualInstance:ref .type=t.Cell .fields=[\"t.Cell.i:int\"] .hasIdentity={identity}; 25 Return result=24; \
             23 ObjectEquals x=22 y=22; 24 Conditional:i32 condition=23 trueValue=11 falseValue=10"
        )
    };
    assert_verdict(step(&compared(true), &returning(10)), "refuted", "expected 1");
    assert_verdict(step(&compared(false), &returning(10)), "unknown", "identity");
}

#[test]
fn what_is_known_of_array_classes_does_not_rule_out_every_input() {
    let tested = |yes| {
        format!(
            "20 ArrayLength:i32 array=5 >next=24; 21 GetClass:ref object=3; 22 InstanceOfDynamic x=21 y=4; \
             23 Conditional:i32 condition=22 trueValue={yes} falseValue=10; 24 Return result=23"
        )
    };
    assert_rule(&tested(20), &(tested(25) + "; 25 Add:i32 x=20 y=10"), &tested(11));
}

#[test]
fn an_access_must_stay_within_its_object_even_if_nothing_uses_it() {
    let unused = |object: u32, offset: i64, access: &str| {
        let address = format!("21 Constant:i64 .value={offset}; 22 OffsetAddress base={object} offset=21");
        let uses = "20 LoadField:i32 object=3 FIELD >next=23; 23 ArrayLength:i32 array=5 >next=24";
        step(
            &format!("{uses}; 24 Return result=1"),
            &format!("{uses}; {address}; 24 {access} >next=25; 25 Return result=1"),
        )
    };
    assert_verdict(unused(3, 12, "Read:i32 address=22 .location=t.Cell.i:int"), "proved", "");
    for (object, offset, access) in [
        (3, 400, "Read:i32 address=22 .location=t.Other.far:int"),
        (3, 16, "Read:i32 address=22"),
        (3, -4, "Read:i32 address=22"),
        (5, 24, "RawLoad:i32 object=5 offset=21 .accessKind=Int"),
    ] {
        assert_verdict(unused(object, offset, access), "refuted", "raw access outside an object");
    }
    assert_verdict(unused(3, 4, "Read:i32 address=22"), "refuted", "header");
}

#[test]
fn a_frame_state_must_have_the_locks_that_are_held() {
    const METHOD: &str = "t.T.f(IILt/Cell;Lt/Cell;[I)I";
    let guarded = |locks: &str| {
        format!(
            "20 MonitorEnter object=3 stateAfter=24 >next=21; 21 FixedGuard condition=16 >next=22; \
             22 MonitorExit object=3 >next=23; 23 Return result=1; \
             24 FrameState {locks} .code={METHOD} .bci=3 .localsSize=5"
        )
    };
    let to = |locks: &str| {
        let mut dump = step(&guarded("values=[3,1,null,3] .locksSize=1"), &guarded(locks));
        let listing =
            "0 aload .local=2\n1 nop\n2 monitorenter\n3 aload .local=2\n4 monitorexit\n5 iload .local=0\n6 ireturn
            7 method .locals=5 .stack=1 .static=true";
        dump["graphs"]["listing"] = serde_json::from_str(&graph(listing).to_string().replace("Node\"", "\"")).unwrap();
        for graph in ["before", "after"] {
            dump["graphs"][graph][0]["in"] = json!({"stateAfter": 24});
        }
        dump["methods"] = json!({format!("{METHOD} bytecodes"): {"graph": "listing"}});
        dump
    };
    assert_verdict(to("values=[3,1,2,3] .locksSize=1"), "proved", "");
    assert_verdict(to("values=[1,null,3]"), "refuted", "locks are not the ones held");
    assert_verdict(to("values=[4,1,null,3] .locksSize=1"), "refuted", "locks are not the ones held");
}

#[test]
fn an_array_that_nobody_sees_may_go_but_not_outgrow_the_heap() {
    let allocating = |length: u32| {
        format!(
            "20 NewArray:ref length={length} .elementType=int .fillContents=true >next=21; 21 Return result=1; \
                 22 And:i32 x=1 y=12"
        )
    };
    assert_verdict(step(&allocating(22), &returning(1)), "proved", "");
    assert_verdict(step(&allocating(11), &allocating(22)), "refuted", "heap budget");
}
