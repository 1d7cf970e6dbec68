//! The harness can fail: each kind of difference is a mismatch, with the path to it.

use crate::support::*;
use graal_replay::check::Verdict;
use serde_json::{Value, json};

/// `cell.next.i = 7; return cell;`
const WRITE: &str = "
    0 Start >next=2
    1 Parameter:ref .index=0
    2 LoadField:ref object=1 .field=t.Cell.next:ref >next=4
    3 Constant:i32 .value=7
    4 StoreField object=2 value=3 .field=t.Cell.i:int >next=5
    5 Return result=1";

fn cell(i: i32, next: Value) -> Value {
    json!({"class": "t.Cell", "fields": {"i": i, "next": next}})
}

fn on_two_cells(nodes: &str, expected: Value) -> Value {
    let mut dump = dump("(Lt/Cell;)Lt/Cell;", nodes, json!(["@1"]), expected);
    dump["cases"][0]["heap"] = json!({"@1": cell(1, json!("@2")), "@2": cell(2, json!("@1"))});
    dump
}

fn exit_code(dump: &Value) -> i32 {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("case.json"), dump.to_string()).unwrap();
    let mut command = assert_cmd::cargo::cargo_bin_cmd!("graal-replay");
    command.current_dir(&folder).args(["run", "case.json"]).output().unwrap().status.code().unwrap()
}

#[test]
fn a_changed_operator_value_or_write_is_a_mismatch_and_exits_1() {
    let sum = |nodes: &str, result: i32| dump("(II)I", nodes, json!([5, 3]), json!({"returned": result}));
    let written = json!({"returned": "@1", "heap": {"@2": cell(7, json!("@1"))}});
    assert_eq!([exit_code(&sum(SUM, 8)), exit_code(&on_two_cells(WRITE, written.clone()))], [0, 0]);
    for (dump, reason) in [
        (sum(&SUM.replace("Add", "Sub"), 8), "result: expected 8, got 2"),
        (sum(SUM, 9), "result: expected 9, got 8"),
        (
            on_two_cells("0 Start >next=5\n1 Parameter:ref .index=0\n5 Return result=1", written),
            "arg0.next.i: expected 7, got 2",
        ),
        (on_two_cells(WRITE, json!({"returned": "@1"})), "arg0.next.i: expected 2, got 7"),
    ] {
        assert_ends(&dump, Verdict::Mismatch, reason);
        assert_eq!(exit_code(&dump), 1);
    }
}

#[test]
fn a_write_to_a_static_is_compared() {
    let nodes = "0 Start >next=2\n1 Constant:i32 .value=300\n2 StoreField value=1 .field=t.T.b:byte >next=3\n3 Return";
    let run = |after: Value| {
        let mut dump = dump("()V", nodes, json!([]), json!({"returned": null, "statics": after}));
        dump["statics"] = json!({"t.T.b:byte": 1});
        dump
    };
    assert_passes(&run(json!({"t.T.b:byte": 44})));
    assert_ends(&run(json!({})), Verdict::Mismatch, "t.T.b: expected 1, got 44");
}

#[test]
fn new_objects_must_be_shared_in_the_same_way() {
    let ring = "
        0 Start >next=1
        1 NewInstance:ref .instanceClass=t.Cell .fillContents=true >next=2
        2 StoreField object=1 value=1 .field=t.Cell.next:ref >next=3
        3 Return result=1";
    let expect = |heap: Value| dump("()Lt/Cell;", ring, json!([]), json!({"returned": "+5", "heap": heap}));
    assert_passes(&expect(json!({"+5": cell(0, json!("+5"))})));
    assert_ends(
        &expect(json!({"+5": cell(0, json!("+6")), "+6": cell(0, json!("+5"))})),
        Verdict::Mismatch,
        "result.next",
    );
}

#[test]
fn an_argument_is_no_copy_of_itself() {
    let identity = "0 Start >next=5\n1 Parameter:ref .index=0\n5 Return result=1";
    let copy = json!({"returned": "+1", "heap": {"+1": cell(1, json!("@2"))}});
    assert_ends(&on_two_cells(identity, copy), Verdict::Mismatch, "result: expected new t.Cell, got t.Cell @1");
}

#[test]
fn a_failed_class_cast_may_be_worded_as_a_checkcast() {
    let identity = "0 Start >next=5\n1 Parameter:ref .index=0\n5 Return result=1";
    let words = |to: &str| {
        let actual = json!([{"string": format!("class a.A cannot be cast to class {to} (in a module)")}]);
        dump("(Lt/S;)Lt/S;", identity, actual, json!({"returned": {"string": "Cannot cast a.A to b.B"}}))
    };
    assert_passes(&words("b.B"));
    assert_ends(&words("b.C"), Verdict::Mismatch, "result: expected");
}

#[test]
fn only_an_enum_may_leave_its_hash_uncached() {
    let hashed = |superclass: &str| {
        let object = |hash: i32| json!({"@1": {"class": "t.T", "fields": {"hash": hash}}});
        let mut dump =
            dump("(Lt/T;)V", "0 Start >next=1\n1 Return", json!(["@1"]), json!({"returned": null, "heap": object(7)}));
        dump["cases"][0]["heap"] = object(0);
        dump["classes"]["t.T"]["super"] = json!(superclass);
        dump
    };
    assert_passes(&hashed("java.lang.Enum"));
    assert_ends(&hashed("t.Cell"), Verdict::Mismatch, "arg0.hash: expected 7, got 0");
}

#[test]
fn zeros_differ_and_nans_do_not() {
    let negate = "0 Start >next=3\n1 Parameter:f32 .index=0\n2 Negate:f32 value=1\n3 Return result=2";
    assert_passes(&dump("(F)F", negate, json!(["NaNf"]), json!({"returned": "NaNf"})));
    assert_ends(&dump("(F)F", negate, json!(["0.0f"]), json!({"returned": "0.0f"})), Verdict::Mismatch, "got -0.0f");
}

#[test]
fn exceptions_are_compared_by_class_and_message() {
    let raise =
        "0 Start >next=1\n1 BytecodeException:ref .exceptionKind=DIVISION_BY_ZERO >next=2\n2 Unwind exception=1";
    let expect = |ending: Value| {
        let mut dump = dump("()V", raise, json!([]), ending);
        let names = ["detailMessage", "cause", "stackTrace", "suppressedExceptions"];
        let fields: Vec<_> =
            names.iter().zip(3..).map(|(name, at)| json!({"name": name, "type": "ref", "offset": at * 4})).collect();
        dump["classes"]["java.lang.Throwable"] = json!({"fields": fields});
        dump["classes"]["java.lang.ArithmeticException"] = json!({"super": "java.lang.Throwable"});
        dump["statics"] = json!({"java.lang.Throwable.UNASSIGNED_STACK:ref": "#1", "java.lang.Throwable.SUPPRESSED_SENTINEL:ref": null});
        dump
    };
    let threw = |class: &str, message: &str| json!({"threw": "+1", "heap": {"+1": {"class": class, "fields": {"detailMessage": {"string": message}, "cause": "+1"}}}});
    assert_passes(&expect(threw("java.lang.ArithmeticException", "/ by zero")));
    assert_ends(&expect(threw("java.lang.ArithmeticException", "other")), Verdict::Mismatch, "exception.detailMessage");
    assert_ends(&expect(threw("java.lang.Error", "/ by zero")), Verdict::Mismatch, "expected new java.lang.Error");
    assert_ends(&expect(json!({"returned": null})), Verdict::Mismatch, "got threw java.lang.ArithmeticException");
}
