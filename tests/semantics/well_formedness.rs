use crate::support::*;
use graal_replay::check::Verdict;
use serde_json::json;

#[test]
fn each_broken_rule_is_invalid_and_names_its_node() {
    let run = |nodes: &str| dump("(III)I", nodes, json!([1, 2, 3]), json!({"returned": 2}));
    assert_passes(&run(SWAPPING_LOOP));
    for (sound, broken, complaint) in [
        ("0 Start >next=4", "", "node 0, the start, is missing"),
        (">next=17", ">next=99", "node 16 (LoopExitNode) has an edge `next` to node 99"),
        ("values=[2,6]", "values=[2,null]", "node 7 (ValuePhiNode) has 1 values"),
        ("7 ValuePhi:i32 merge=5", "7 ValuePhi:i32 merge=14", "node 7 (ValuePhiNode) has a `merge` that is no merge"),
        ("ends=[4]", "ends=[4,4]", "node 4 (EndNode) is listed as an end more than once"),
        ("x=8 y=10", "x=11 y=10", "node 11 (AddNode) is on a cycle"),
        ("10 Constant:i32", "10 Constant:i64", "node 11 (AddNode) needs i32 for `y`, but node 10 gives i64"),
        ("9 Constant:i32", "9 Constant:f32", "node 13 (IntegerLessThanNode) needs f32 for `y`"),
        ("4 End", "4 End\n9 Constant:i32 .value=0", "node 9 (ConstantNode) shares its id"),
        (">next=17", ">next=13", "node 13"),
        (">next=17", ">next=15", "node 15 (LoopEndNode) has more than one predecessor"),
        ("values=[1,7]", "values=[7,7]", "node 6 (ValuePhiNode) uses node 7, which does not come before it"),
        ("x=8 y=10", "x=8", "node 11 (AddNode) lacks its input `y`"),
        (" >falseSuccessor=16", "", "node 12 (IfNode) lacks its successor `falseSuccessor`"),
        (".value=-1", ".value=\"1.5f\"", "node 10 (ConstantNode) has a `value` that is no i32"),
    ] {
        assert!(SWAPPING_LOOP.contains(sound));
        assert_ends(&run(&SWAPPING_LOOP.replace(sound, broken)), Verdict::Invalid, complaint);
    }
}

#[test]
fn arguments_must_fit_the_method() {
    assert_ends(&dump("(II)I", SUM, json!([1]), json!({"returned": 1})), Verdict::Invalid, "1 arguments do not fit");
    assert_ends(&dump("(II)I", SUM, json!([1, "2L"]), json!({"returned": 3})), Verdict::Invalid, "2L is no int");
    assert_ends(&dump("(IJ)I", SUM, json!([1, "2L"]), json!({"returned": 3})), Verdict::Invalid, "i32 as parameter 1");
}

/// Graal's back end searches the keys by halving, so it would miss one that is out of order.
#[test]
fn the_keys_of_a_switch_must_ascend() {
    let with_keys = |keys: &str| {
        let nodes = format!(
            "0 Start >next=2
             1 Parameter:i32 .index=0
             2 IntegerSwitch value=1 >successors=[3,5] .keys={keys} .keySuccessors=[0,0,1]
             3 Begin >next=4
             4 Return result=1
             5 Begin >next=6
             6 Return result=1"
        );
        dump("(I)I", &nodes, json!([3]), json!({"returned": 3}))
    };
    assert_passes(&with_keys("[-1,3]"));
    for keys in ["[3,-1]", "[3,3]"] {
        assert_ends(&with_keys(keys), Verdict::Invalid, "has keys that do not ascend");
    }
}
