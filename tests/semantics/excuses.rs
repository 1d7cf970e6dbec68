//! Approximations and budgets excuse no more than they explain, and a later stage nothing that `bytecode` did not need.

use crate::support::*;
use graal_replay::check::Verdict::{self, Exhausted, Mismatch, Pass, Unsupported};
use serde_json::{Value, json};

fn double(number: f64) -> Value {
    json!(format!("{number:?}d"))
}

/// The double that lies this many places further from zero.
fn moved(number: f64, ulps: u64) -> f64 {
    f64::from_bits(number.to_bits() + ulps)
}

/// Adds up the sines of 0.1, 0.2 and so on into node 9. `ending` goes on from node 2.
fn sines(count: u32, ending: &str) -> String {
    let mut nodes = String::from("0 Start >next=2\n100 Constant:f64 .value=\"0.0d\"\n");
    for (id, term) in (1..=count).map(|term| (100 + 3 * term, term)) {
        nodes += &format!("{} Constant:f64 .value=\"0.{term}d\"\n", id - 2);
        nodes += &format!("{} UnaryMathIntrinsic:f64 value={} .operation=SIN\n", id - 1, id - 2);
        nodes += &format!("{id} Add:f64 x={} y={}\n", id - 3, id - 1);
    }
    format!("{nodes}9 Add:f64 x=100 y={}\n{ending}", 100 + 3 * count)
}

/// The same with the first sine as a constant, as Graal folds it with the JVM's result.
fn folded(nodes: &str, sine: f64) -> String {
    nodes.replace(
        "102 UnaryMathIntrinsic:f64 value=101 .operation=SIN",
        &format!("102 Constant:f64 .value={}", double(sine)),
    )
}

fn sum_of_sines(count: u32) -> f64 {
    (1..=count).map(|term| libm::sin(f64::from(term) / 10.0)).sum()
}

#[test]
fn inexact_floats_excuse_no_wrong_int() {
    let truncated = "3 FloatConvert:i32 value=9 .op=D2I\n4 Constant:i32 .value=0\n5 Add:i32 x=3 y=4\n2 Return result=5";
    for count in [2, 7] {
        let right = sines(count, truncated);
        let wrong = right.replace(".value=0\n", ".value=1\n");
        let wrong_and_folded = folded(&wrong, libm::sin(0.1));
        let dump = dump("()I", &right, json!([]), json!({"returned": sum_of_sines(count) as i32}));
        let dump = with_stages(dump, &[("wrong", &wrong), ("folded", &wrong_and_folded)]);
        assert_eq!(verdicts(&dump), [Pass, Mismatch, Mismatch], "{count}");
    }
}

#[test]
fn inexact_floats_excuse_only_a_small_error_and_only_where_a_call_was_folded() {
    for count in [2, 7] {
        let (right, sum) = (sines(count, "2 Return result=9"), sum_of_sines(count));
        let off = |nodes: &str, by: f64| {
            nodes.replace("result=9", &format!("result=4\n3 Constant:f64 .value={}\n4 Add:f64 x=9 y=3", double(by)))
        };
        let (ulp, exact) = (moved(sum, 1) - sum, folded(&right, libm::sin(0.1)));
        let stages = [("same calls", off(&right, ulp)), ("near", off(&exact, ulp)), ("far", off(&exact, 1e-9))];
        let dump = dump("()D", &right, json!([]), json!({"returned": double(sum)}));
        let dump = with_stages(dump, &stages.each_ref().map(|(name, nodes)| (*name, nodes.as_str())));
        assert_eq!(verdicts(&dump), [Pass, Mismatch, Pass, Mismatch], "{count}");
    }
}

#[test]
fn a_stage_that_ends_like_bytecode_shares_its_verdict() {
    let nodes = sines(1, "2 Return result=9");
    let reordered = nodes.replace("9 Add:f64 x=100 y=103", "9 Add:f64 x=103 y=100");
    for (ulps, verdict) in [(2, Pass), (3, Mismatch)] {
        let dump = dump("()D", &nodes, json!([]), json!({"returned": double(moved(libm::sin(0.1), ulps))}));
        assert_eq!(verdicts(&with_stages(dump, &[("later", &reordered)])), [verdict; 2]);
    }
}

#[test]
fn a_power_that_the_specification_fixes_has_no_tolerance() {
    let nodes = "0 Start >next=4\n1 Parameter:f64 .index=0\n2 Parameter:f64 .index=1\n4 Return result=3
        3 BinaryMathIntrinsic:f64 x=1 y=2 .operation=POW";
    for (base, exponent, verdict) in [
        (3.0, 2.0, Mismatch),
        (-3.0, 33.0, Mismatch),
        (2.0, -900.0, Mismatch),
        (0.7, 1.0, Mismatch),
        (3.0, 34.0, Pass),
        (3.0, -1.0, Pass),
        (1.5, 2.0, Pass),
    ] {
        let (args, result) = (json!([double(base), double(exponent)]), moved(libm::pow(base, exponent), 1));
        let dump = dump("(DD)D", nodes, args, json!({"returned": double(result)}));
        assert_eq!(verdicts(&dump), [verdict], "{base} {exponent}");
    }
}

/// `cell.i = hash(new Cell()); return 5;`
const HASHING: &str = "
    0 Start >next=2
    1 Parameter:ref .index=0
    2 NewInstance:ref .instanceClass=t.Cell >next=4
    3 MethodCallTarget arguments=[2] .invokeKind=Static .targetMethod=java.lang.System.identityHashCode(Ljava/lang/Object;)I
    4 Invoke:i32 callTarget=3 >next=5
    5 StoreField object=1 value=4 .field=t.Cell.i:int >next=7
    6 Constant:i32 .value=5
    7 Return result=6";

#[test]
fn an_identity_hash_excuses_only_the_places_that_depend_on_it() {
    let cell = |i: i32| json!({"@1": {"class": "t.Cell", "fields": {"i": i}}});
    let mut dump = dump("(Lt/Cell;)I", HASHING, json!(["@1"]), json!({"returned": 5, "heap": cell(77)}));
    dump["cases"][0]["heap"] = cell(0);
    let other_hash = HASHING.replace("value=4", "value=8") + "\n8 Not:i32 value=4";
    let result =
        judge(&with_stages(dump, &[("hash", &other_hash), ("result", &HASHING.replace("=5\n    7", "=6\n7"))]));
    assert_eq!(
        result.stages.iter().map(|stage| stage.verdict).collect::<Vec<_>>(),
        [Unsupported, Unsupported, Mismatch]
    );
    assert_eq!(result.reason.unwrap(), "result: expected 5, got 6");
}

#[test]
fn interning_a_string_excuses_no_wrong_number() {
    let nodes = "
        0 Start >next=3
        1 Parameter:ref .index=0
        2 MethodCallTarget arguments=[1] .invokeKind=Special .targetMethod=java.lang.String.intern()Ljava/lang/String;
        3 Invoke:ref callTarget=2 >next=5
        4 Constant:i32 .value=5
        5 Return result=4";
    let dump = dump("(Ljava/lang/String;)I", nodes, json!([{"string": "abc"}]), json!({"returned": 5}));
    let dump = with_stages(dump, &[("wrong", &nodes.replace(".value=5", ".value=671"))]);
    assert_eq!(verdicts(&dump), [Pass, Mismatch]);
    assert_eq!(judge(&dump).approximations, ["the table of interned strings"]);
}

#[test]
fn running_out_of_memory_is_no_excuse_where_the_code_throws_the_error_itself() {
    let throws = "0 Start >next=2\n1 Parameter:ref .index=0\n2 Unwind exception=1";
    let returns = "0 Start >next=2\n2 Return";
    for (bytecode, expected) in [(throws, [Pass, Mismatch]), (returns, [Exhausted, Exhausted])] {
        let mut dump = dump("(Ljava/lang/Error;)V", bytecode, json!(["@1"]), json!({"threw": "@1"}));
        dump["cases"][0]["heap"] = json!({"@1": {"class": "java.lang.OutOfMemoryError"}});
        dump["classes"]["java.lang.OutOfMemoryError"] = json!({"size": 16});
        assert_eq!(verdicts(&with_stages(dump, &[("later", returns)])), expected);
    }
}

fn looping(rounds: i32, stages: &[(&str, &str)]) -> Value {
    with_stages(dump("(III)I", SWAPPING_LOOP, json!([1, 2, rounds]), json!({"returned": 1})), stages)
}

#[test]
fn a_stage_that_runs_away_is_a_mismatch_long_before_the_budget_ends() {
    let endless = SWAPPING_LOOP.replace(".value=-1", ".value=0");
    for only in [None, Some("endless".to_owned())] {
        let result = judge_with(&looping(10, &[("endless", &endless)]), |options| {
            (options.max_steps, options.stage) = (u64::MAX, only);
        });
        assert_eq!((result.verdict, result.first_bad_stage.as_deref()), (Mismatch, Some("endless")));
        assert!(result.reason.unwrap().contains("got ran away: more than 7"));
    }
}

#[test]
fn a_stage_may_take_many_times_the_steps_of_bytecode() {
    let scaled = "\n18 Constant:i32 .value=100\n19 Mul:i32 x=3 y=18";
    let slow = SWAPPING_LOOP.replace("values=[3,11]", "values=[19,11]") + scaled;
    let dump = looping(200, &[("slow", &slow)]);
    assert_eq!(verdicts(&dump), [Pass, Pass]);
    assert_eq!(judge_with(&dump, |options| options.max_steps = 100_000).stages[1].verdict, Exhausted);
}

#[test]
fn a_stage_that_asks_for_a_huge_array_is_a_mismatch() {
    let nodes = "0 Start >next=2\n1 Constant:i32 .value=3\n2 NewArray:ref length=1 .elementType=long .fillContents=true >next=3\n3 Return";
    let dump = dump("()V", nodes, json!([]), json!({"returned": null}));
    assert_ends(&with_stages(dump, &[("huge", &nodes.replace("=3\n2", "=2000000000\n2"))]), Mismatch, "heap budget");
}

#[test]
fn a_long_case_spends_its_whole_budget_on_one_later_stage_only() {
    let [first, second] = ["20", "21"].map(|id| format!("{SWAPPING_LOOP}\n{id} Constant:i32 .value=7"));
    let at_once = "0 Start >next=2\n1 Parameter:i32 .index=0\n2 Return result=1";
    let dump = looping(1_000_000, &[("first", &first), ("second", &second), ("no loop", at_once)]);
    let stages = judge_with(&dump, |options| options.max_steps = 6_400).stages;
    let ending = |at: usize| -> (Verdict, bool) {
        (stages[at].verdict, stages[at].reason.as_ref().is_some_and(|reason| reason.contains("than 100 steps")))
    };
    assert_eq!([1, 2, 3].map(ending), [(Exhausted, false), (Exhausted, true), (Pass, false)]);
}

#[test]
fn another_thread_excuses_only_the_places_that_bytecode_misses_too() {
    let nodes = "0 Start >next=2\n1 Parameter:i32 .index=1\n2 Return result=1";
    let wrong = nodes.replace("Parameter:i32 .index=1", "Constant:i32 .value=666");
    let cell = |i: i32| json!({"@1": {"class": "t.Cell", "fields": {"i": i}}});
    let dump = dump("(Lt/Cell;I)I", nodes, json!(["@1", 5]), json!({"returned": 5, "heap": cell(2)}));
    let mut dump = with_stages(dump, &[("wrong", &wrong)]);
    dump["cases"][0]["heap"] = cell(1);
    assert_eq!(verdicts(&dump), [Mismatch, Mismatch]);
    dump["cases"][0]["statics"] = json!({"java.lang.Thread.<othersRan>:boolean": true});
    assert_eq!(verdicts(&dump), [Unsupported, Mismatch]);
}

/// Each stage's verdict and reason must be what a run of that stage alone gives.
#[track_caller]
fn assert_independent(dump: &Value, max_steps: u64) -> Vec<Verdict> {
    let stages = judge_with(dump, |options| options.max_steps = max_steps).stages;
    for stage in &stages {
        let alone = judge_with(dump, |options| {
            options.max_steps = max_steps;
            options.stage = Some(stage.name.to_string());
        });
        assert_eq!(alone.stages, std::slice::from_ref(stage));
    }
    stages.iter().map(|stage| stage.verdict).collect()
}

#[test]
fn a_stages_budget_does_not_depend_on_which_stages_ran() {
    let [first, second] = ["20", "21"].map(|id| format!("{SWAPPING_LOOP}\n{id} Constant:i32 .value=7"));
    let dump = looping(1_000_000, &[("first", &first), ("second", &second)]);
    assert_eq!(assert_independent(&dump, 6_400), [Exhausted; 3]);
}

#[test]
fn an_address_is_excused_only_after_a_graph_that_takes_it_before_lowering() {
    let given = "0 Start >next=2\n1 Parameter:ref .index=0\n7 Constant:i64 .value=12";
    let zero = format!("{given}\n2 Return result=3\n3 Constant:i64 .value=0");
    let cast = format!("{given}\n2 WordCast:i64 input=1 >next=3\n3 Return result=2");
    let lowered = cast.replace(">next=3", ">next=4\n4 Read:i32 address=5 >next=3\n5 OffsetAddress:ptr base=1 offset=7");
    let mut dump = dump("(Lt/Cell;)J", &zero, json!(["@1"]), json!({"returned": "0L"}));
    dump["cases"][0]["heap"] = json!({"@1": {"class": "t.Cell"}});
    let with = |parsed: &str| with_stages(dump.clone(), &[("parsed", parsed), ("lowered", &lowered)]);
    assert_eq!(assert_independent(&with(&cast), 1_000), [Pass, Unsupported, Unsupported]);
    assert_eq!(assert_independent(&with(&zero), 1_000), [Pass, Pass, Mismatch]);
}
