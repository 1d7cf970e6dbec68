//! The stage `compiled`, and code that asks whether it is compiled.

use crate::support::*;
use graal_replay::check::Verdict::{self, Mismatch, Pass, Unsupported};
use serde_json::{Value, json};

/// The verdict on machine code that did this.
fn compiled(dump: &Value, outcome: Value) -> Verdict {
    let mut dump = dump.clone();
    dump["cases"][0]["compiled"] = outcome;
    let last = judge(&dump).stages.pop().unwrap();
    assert_eq!(last.name, "compiled");
    last.verdict
}

fn returning(dump: &Value, value: i32) -> Verdict {
    compiled(dump, json!({"returned": value}))
}

#[test]
fn wrong_machine_code_is_the_first_bad_stage_after_right_graphs() {
    let mut dump = with_stages(dump("(II)I", SUM, json!([2, 3]), json!({"returned": 5})), &[("final", SUM)]);
    assert_eq!(returning(&dump, 5), Pass);
    assert_eq!(compiled(&dump, json!({"threw": {"string": "crashed the JVM"}})), Mismatch);
    dump["cases"][0]["compiled"] = json!({"returned": 666});
    for only in [None, Some("compiled".to_owned())] {
        let result = judge_with(&dump, |options| options.stage = only);
        assert_eq!((result.verdict, result.first_bad_stage.as_deref()), (Mismatch, Some("compiled")));
        assert_eq!(result.reason.unwrap(), "result: expected 5, got 666");
    }
}

/// `return ++cell.i;`
const COUNTING: &str = "
    0 Start >next=2
    1 Parameter:ref .index=0
    2 LoadField:i32 object=1 .field=t.Cell.i:int >next=5
    3 Constant:i32 .value=1
    4 Add:i32 x=2 y=3
    5 StoreField object=1 value=4 .field=t.Cell.i:int >next=6
    6 Return result=4";

fn cell(i: i32) -> Value {
    json!({"@1": {"class": "t.Cell", "fields": {"i": i}}})
}

fn counting_in_an_object() -> Value {
    let mut dump = dump("(Lt/Cell;)I", COUNTING, json!(["@1"]), json!({"returned": 1, "heap": cell(1)}));
    dump["cases"][0]["heap"] = cell(0);
    dump
}

#[test]
fn machine_code_may_start_from_what_the_reference_call_left() {
    let nodes = COUNTING.replace("object=1 ", "").replace("t.Cell.i", "t.T.n");
    let mut in_a_static =
        dump("(Lt/Cell;)I", &nodes, json!([null]), json!({"returned": 1, "statics": {"t.T.n:int": 1}}));
    in_a_static["statics"] = json!({"t.T.n:int": 0});
    let mut in_the_runtime = counting_in_an_object();
    in_the_runtime["cases"][0]["heap"]["@1"]["internal"] = json!(true);
    in_the_runtime["cases"][0]["expected"] = json!({"returned": 1});
    for dump in [counting_in_an_object(), in_a_static, in_the_runtime] {
        assert_eq!([1, 2, 3].map(|value| returning(&dump, value)), [Pass, Pass, Mismatch]);
    }
}

#[test]
fn machine_code_that_ran_on_the_state_before_must_change_it_alike() {
    let mut dump = counting_in_an_object();
    dump["producer"] = json!({"machine-code": "before"});
    let leaving = |result: i32, i: i32| compiled(&dump, json!({"returned": result, "heap": cell(i)}));
    assert_eq!([leaving(1, 1), leaving(2, 2), leaving(1, 0)], [Pass, Mismatch, Mismatch]);
}

#[test]
fn an_argument_that_the_test_supplied_afresh_stands_for_the_recorded_one() {
    let nodes = COUNTING.replace("result=4", "result=1");
    let mut dump = dump("(Lt/Cell;)Lt/Cell;", &nodes, json!(["@1"]), json!({"returned": "@1", "heap": cell(1)}));
    dump["cases"][0]["heap"] = cell(0);
    let fresh = |i: i32| compiled(&dump, json!({"returned": "+1", "heap": {"+1": cell(i)["@1"]}}));
    assert_eq!([fresh(1), fresh(7)], [Pass, Mismatch]);
}

#[test]
fn a_result_that_may_differ_from_run_to_run_is_not_held_against_the_machine_code() {
    let calling = |method: &str, arguments: &str| {
        let nodes = format!(
            "0 Start >next=1
            1 NewInstance:ref .instanceClass=t.Cell >next=3
            2 MethodCallTarget arguments={arguments} .invokeKind=Static .targetMethod={method}
            3 Invoke:i32 callTarget=2 >next=4
            4 Return result=3"
        );
        dump("()I", &nodes, json!([]), json!({"returned": 77}))
    };
    let hashing = calling("java.lang.System.identityHashCode(Ljava/lang/Object;)I", "[1]");
    for dump in [hashing, calling("t.Dice.roll()I", "[]")] {
        assert_eq!([77, 78].map(|value| returning(&dump, value)), [Pass, Unsupported]);
    }
}

const ASK: &str =
    ".invokeKind=Static .targetMethod=jdk.graal.compiler.api.directives.GraalDirectives.inCompiledCode()Z";

/// `return 2 * first + second`, where each is a constant, or else asks the directive.
fn asking(answers: [Option<i32>; 2]) -> String {
    let [first, second] = [(1, answers[0]), (2, answers[1])].map(|(id, answer)| match answer {
        Some(value) => format!("{id} Begin >next={}\n1{id} Constant:i32 .value={value}", id + 1),
        None => format!(
            "{id} Invoke:i32 callTarget=2{id} >next={}\n2{id} MethodCallTarget {ASK}\n1{id} Pi:i32 object={id}",
            id + 1
        ),
    });
    format!("0 Start >next=1\n{first}\n{second}\n4 Add:i32 x=11 y=11\n5 Add:i32 x=4 y=12\n3 Return result=5")
}

fn asking_twice() -> Value {
    dump("()I", &asking([None, None]), json!([]), json!({"returned": 0}))
}

#[test]
fn later_stages_are_held_against_bytecode_that_is_told_it_is_compiled() {
    for (answers, verdict) in [
        ([Some(1), Some(1)], Pass),
        ([Some(1), None], Pass),
        ([None, None], Pass),
        ([Some(0), Some(0)], Mismatch),
        ([Some(1), Some(0)], Mismatch),
        ([Some(5), None], Mismatch),
    ] {
        assert_eq!(
            verdicts(&with_stages(asking_twice(), &[("parsed", &asking(answers))])),
            [Pass, verdict],
            "{answers:?}"
        );
    }
}

#[test]
fn machine_code_may_deoptimize_between_two_questions() {
    assert_eq!([3, 2, 0, 4].map(|value| returning(&asking_twice(), value)), [Pass, Pass, Pass, Mismatch]);
}

#[test]
fn the_directive_raises_no_alarm_where_bytecode_stops_before_it() {
    let blocked = asking([None, None]).replace("0 Start >next=1", "0 Start >next=9\n9 Odd >next=1");
    let dump = dump("()I", &blocked, json!([]), json!({"returned": 0}));
    assert_eq!(verdicts(&with_stages(dump, &[("parsed", &asking([Some(1), Some(1)]))])), [Unsupported; 2]);
}
