use crate::support::*;
use graal_replay::check::Verdict;
use serde_json::{Value, json};

#[test]
fn a_shared_subexpression_is_evaluated_once() {
    let mut nodes = String::from("0 Start >next=1\n2 Constant:i32 .value=3\n4 Parameter:i32 .index=0\n");
    let mut x = 12345i32;
    for id in (4..400).step_by(2) {
        nodes += &format!("{} RightShift:i32 x={id} y=2\n{} Add:i32 x={id} y={}\n", id + 1, id + 2, id + 1);
        x = x.wrapping_add(x >> 3);
    }
    let dump = dump("(I)I", &(nodes + "1 Return result=400"), json!([12345]), json!({"returned": x}));
    assert_eq!(judge_with(&dump, |options| options.max_steps = 500).verdict, Verdict::Pass);
}

#[test]
fn a_frame_may_have_more_slots_than_16_bits_count() {
    let mut nodes = String::from("0 Start >next=1\n1 Return result=70000\n2 Parameter:i32 .index=0\n");
    nodes.extend((3..=70_000).map(|id| format!("{id} Add:i32 x={} y=2\n", id - 1)));
    assert_passes(&dump("(I)I", &nodes, json!([3]), json!({"returned": 3 * 69_999})));
}

#[test]
fn an_unknown_node_stops_only_the_path_that_needs_it() {
    let nodes = SWAPPING_LOOP.replace("11 Add:i32", "11 Strange:i32");
    assert_passes(&dump("(III)I", &nodes, json!([1, 2, 0]), json!({"returned": 1})));
    assert_ends(&dump("(III)I", &nodes, json!([1, 2, 1]), json!({"returned": 2})), Verdict::Unsupported, "StrangeNode");
}

/// Nodes that only intrinsics and phases make, with the results that the JDK's methods give.
#[test]
fn intrinsic_nodes_on_boundary_values() {
    let letter = |value: &Value| match value.as_str().and_then(|text| text.chars().last()) {
        Some('L') => ('J', "i64"),
        Some('f') => ('F', "f32"),
        Some('d') => ('D', "f64"),
        _ => ('I', "i32"),
    };
    for (node, args, result) in [
        ("Min", json!(["0.0f", "-0.0f"]), json!("-0.0f")),
        ("Max", json!(["-0.0d", "0.0d"]), json!("0.0d")),
        ("Max", json!(["1.0d", "NaNd"]), json!("NaNd")),
        ("UnsignedMin", json!([-1, 5]), json!(5)),
        ("UnsignedDiv", json!([-1, 2]), json!(i32::MAX)),
        ("SignedFloatingIntegerDiv", json!([i32::MIN + 1, -1]), json!(i32::MAX)),
        ("IntegerMulHigh", json!(["-1L", "2L"]), json!("-1L")),
        ("UnsignedMulHigh", json!([-1, -1]), json!(-2)),
        ("CompressBits", json!([0xCAFEBABEu32 as i32, 0xFF00FFF0u32 as i32]), json!(0xCABAB)),
        ("ExpandBits", json!([0xCABAB, 0xFF00FFF0u32 as i32]), json!(0xCA00BAB0u32 as i32)),
        ("CopySign", json!(["2.0f", "-0.0f"]), json!("-2.0f")),
        ("FusedMultiplyAdd", json!(["0.1d", "10.0d", "-1.0d"]), json!("5.551115123125783e-17d")),
        ("Abs", json!([i32::MIN]), json!(i32::MIN)),
        ("BitCount", json!([-1]), json!(32)),
        ("BitScanReverse", json!(["-1L"]), json!(63)),
        ("CountLeadingZeros", json!([0]), json!(32)),
        ("ReverseBytes", json!([0x80]), json!(i32::MIN)),
        ("Signum", json!(["-0.0d"]), json!("-0.0d")),
        ("RoundFloatToInteger", json!(["0.49999999999999994d"]), json!("0L")),
        ("RoundFloatToInteger", json!(["-2.5f"]), json!(-2)),
        ("Round .mode=NEAREST", json!(["2.5d"]), json!("2.0d")),
        ("UnpackEndianHalf .firstHalf=true", json!(["4294967295L"]), json!(-1)),
        ("UnpackEndianHalf", json!(["-0.0d"]), json!(i32::MIN)),
        ("FloatToHalfFloat", json!(["65520.0f"]), json!(0x7c00)),
        ("HalfFloatToFloat", json!([0xfbffu16 as i16]), json!("-65504.0f")),
    ] {
        let operands = args.as_array().unwrap();
        let names: &[&str] = if operands.len() == 1 { &["value"] } else { &["x", "y", "z"] };
        let (kind, data) = node.split_once(' ').unwrap_or((node, ""));
        let mut nodes = format!("0 Start >next=8\n8 Return result=9\n9 {kind}:{} {data}", letter(&result).1);
        nodes.extend((1..=operands.len()).map(|id| format!(" {}={id}", names[id - 1])));
        nodes.extend(
            operands.iter().zip(0..).map(|(arg, i)| format!("\n{} Parameter:{} .index={i}", i + 1, letter(arg).1)),
        );
        let descriptor =
            format!("({}){}", operands.iter().map(|arg| letter(arg).0).collect::<String>(), letter(&result).0);
        let judged = judge(&dump(&descriptor, &nodes, args.clone(), json!({"returned": result})));
        assert_eq!(judged.reason, None, "{node} of {args}");
    }
}

const ELEMENT: &str = "
    0 Start >next=3
    1 Parameter:ref .index=0
    2 Parameter:i32 .index=1
    3 LoadIndexed:i32 array=1 index=2 .elementKind=Int >next=4
    4 Return result=3";

#[test]
fn an_implicit_check_deoptimizes_but_a_wrongly_removed_one_is_a_mismatch() {
    let run = |nodes: &str| {
        let mut dump = dump("([II)I", nodes, json!(["@1", 2]), json!({"returned": 0}));
        dump["cases"][0]["heap"] = json!({"@1": {"class": "int[]", "elements": [5, 6]}});
        dump
    };
    assert_eq!(judge(&run(ELEMENT)).stages[0].verdict, Verdict::Deoptimized);
    assert_ends(&run(ELEMENT), Verdict::Unsupported, "deoptimized for BoundsCheckException");
    assert_ends(&run(&ELEMENT.replace("index=2 ", "index=2 boundsCheck=0 ")), Verdict::Mismatch, "outside a int[]");
}

#[test]
fn a_raw_read_may_have_another_width() {
    let nodes = "
        0 Start >next=3
        1 Parameter:ref .index=0
        2 Constant:i64 .value=\"19L\"
        3 RawLoad:i32 object=1 offset=2 .accessKind=Short >next=4
        4 Return result=3";
    let mut dump = dump("([I)I", nodes, json!(["@1"]), json!({"returned": 0x8812u16 as i16}));
    dump["cases"][0]["heap"] = json!({"@1": {"class": "int[]", "elements": [0x1234_5678, 0x88]}});
    assert_passes(&dump);
}

#[test]
fn array_equality_takes_all_nans_for_one() {
    let nodes = "
        0 Start >next=5
        1 Parameter:ref .index=0
        2 Parameter:ref .index=1
        3 Constant:i64 .value=\"16L\"
        4 Constant:i32 .value=1
        5 ArrayEquals:i32 array1=1 offset1=3 array2=2 offset2=3 length=4 .kind=Float >next=6
        6 Return result=5";
    for (a, b, equal) in [("NaNf", "NaN(0xffc00001)f", true), ("0.0f", "-0.0f", false)] {
        let mut dump = dump("([F[F)Z", nodes, json!(["@1", "@2"]), json!({"returned": equal}));
        dump["cases"][0]["heap"] =
            json!({"@1": {"class": "float[]", "elements": [a]}, "@2": {"class": "float[]", "elements": [b]}});
        assert_passes(&dump);
    }
}

#[test]
fn unsafe_stores_the_lowest_bit_of_a_boolean() {
    let nodes = "
        0 Start >next=5
        1 Parameter:ref .index=0
        2 Constant:i64 .value=\"16L\"
        3 Constant:i32 .value=255
        4 MethodCallTarget arguments=[1,1,2,3] .invokeKind=Special .targetMethod=jdk.internal.misc.Unsafe.putBoolean(Ljava/lang/Object;JZ)V
        5 Invoke callTarget=4 >next=6
        6 Return";
    let array = |flag: bool| json!({"@1": {"class": "boolean[]", "elements": [flag]}});
    let mut dump = dump("([Z)V", nodes, json!(["@1"]), json!({"returned": null, "heap": array(true)}));
    dump["cases"][0]["heap"] = array(false);
    assert_passes(&dump);
}

#[test]
fn an_inexact_math_result_may_be_two_ulps_off_and_no_more() {
    let nodes =
        "0 Start >next=3\n1 Parameter:f64 .index=0\n2 UnaryMathIntrinsic:f64 value=1 .operation=SIN\n3 Return result=2";
    let off_by = |ulps: u64| {
        let sine = f64::from_bits(0.8414709848078965f64.to_bits() + ulps);
        judge(&dump("(D)D", nodes, json!(["1.0d"]), json!({"returned": format!("{sine:?}d")})))
    };
    assert_eq!((off_by(2).verdict, off_by(2).approximations), (Verdict::Pass, vec!["Math.sin".into()]));
    assert_eq!(off_by(3).verdict, Verdict::Mismatch);
}

#[test]
fn asking_for_the_class_of_null_crashes_unless_the_node_allows_it() {
    let asking = |node: &str| {
        let nodes = format!(
            "0 Start >next=5
             1 Parameter:ref .index=0
             2 {node}
             3 IsNull value=2
             4 Conditional:i32 condition=3 trueValue=6 falseValue=7
             5 Return result=4
             6 Constant:i32 .value=1
             7 Constant:i32 .value=0"
        );
        dump("(Ljava/lang/Object;)I", &nodes, json!([null]), json!({"returned": 1}))
    };
    assert_passes(&asking("LoadHubOrNull:ptr value=1"));
    for node in ["LoadHub:ptr value=1", "GetClass:ref object=1", "ClassGetHub:ptr clazz=1"] {
        assert_ends(&asking(node), Verdict::Mismatch, "accessed null without a check");
    }
}
