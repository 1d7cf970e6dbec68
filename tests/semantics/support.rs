pub use crate::notation::graph;
use graal_replay::check::{self, CaseResult, Options, Verdict};
use graal_replay::corpus::Dump;
use serde_json::{Value, json};

/// A dump with one case of the method `t.T.f`, and the class `t.Cell` with an `int i` and a reference `next`.
pub fn dump(descriptor: &str, nodes: &str, args: Value, expected: Value) -> Value {
    let method = format!("t.T.f{descriptor}");
    let fields = json!([{"name": "i", "type": "int", "offset": 12}, {"name": "next", "type": "ref", "offset": 16}]);
    json!({
        "format": 1,
        "cases": [{"id": "c", "test": "t.T", "method": method, "args": args, "expected": expected}],
        "methods": {method: {"graph": "g"}},
        "graphs": {"g": graph(nodes)},
        "classes": {"t.Cell": {"size": 24, "fields": fields}, "t.T": {"size": 16}},
    })
}

/// Adds later stages to the dump's case.
pub fn with_stages(mut dump: Value, stages: &[(&str, &str)]) -> Value {
    for (name, nodes) in stages {
        dump["graphs"][name] = graph(nodes);
    }
    let stages: Vec<_> = stages.iter().map(|(name, _)| json!({"name": name, "graph": name})).collect();
    dump["compilations"] = json!({"k": {"stages": stages}});
    dump["cases"][0]["compilations"] = json!(["k"]);
    dump
}

pub fn judge_with(dump: &Value, change: impl FnOnce(&mut Options)) -> CaseResult {
    let mut options = Options::default();
    change(&mut options);
    check::replay(&Dump::parse(&dump.to_string()).unwrap(), &options).remove(0)
}

pub fn judge(dump: &Value) -> CaseResult {
    judge_with(dump, |_| {})
}

/// The verdict of each stage.
pub fn verdicts(dump: &Value) -> Vec<Verdict> {
    judge(dump).stages.iter().map(|stage| stage.verdict).collect()
}

#[track_caller]
pub fn assert_passes(dump: &Value) {
    let result = judge(dump);
    assert_eq!((result.verdict, result.reason), (Verdict::Pass, None));
    assert!(result.stages.iter().all(|stage| stage.verdict == Verdict::Pass), "{:#?}", result.stages);
}

#[track_caller]
pub fn assert_ends(dump: &Value, verdict: Verdict, reason: &str) {
    let result = judge(dump);
    assert_eq!(result.verdict, verdict, "{:?}", result.reason);
    assert!(result.reason.as_ref().unwrap().contains(reason), "{:?}", result.reason);
}

pub const SUM: &str = "
    0 Start >next=4
    1 Parameter:i32 .index=0
    2 Parameter:i32 .index=1
    3 Add:i32 x=1 y=2
    4 Return result=3";

/// `while (n-- > 0) { (a, b) = (b, a); } return a;`
pub const SWAPPING_LOOP: &str = "
    0 Start >next=4
    1 Parameter:i32 .index=0
    2 Parameter:i32 .index=1
    3 Parameter:i32 .index=2
    4 End
    5 LoopBegin ends=[4] >next=12
    6 ValuePhi:i32 merge=5 values=[1,7]
    7 ValuePhi:i32 merge=5 values=[2,6]
    8 ValuePhi:i32 merge=5 values=[3,11]
    9 Constant:i32 .value=0
    10 Constant:i32 .value=-1
    11 Add:i32 x=8 y=10
    12 If condition=13 >trueSuccessor=14 >falseSuccessor=16
    13 IntegerLessThan x=9 y=8
    14 Begin >next=15
    15 LoopEnd loopBegin=5
    16 LoopExit loopBegin=5 >next=17
    17 Return result=6";
