//! `show`, and the page of a case.

use crate::support::{Project, miscompiled, using};
use serde_json::json;

#[test]
fn a_unique_prefix_is_enough() {
    let project = Project::with(&[("bad", miscompiled("bad", 1)), ("good", using("AddNode", "good", 2))]);
    project.run("show b").exits(0).says("MISMATCH demo.Sums.bad(II)I").says("run corpus/bad.json --filter bad-0");
    project.run("show g").exits(2).says("good-1");
    project.run("show z").exits(2).says("no case");
    project.run("show b --stage Nothing").exits(2).says("Outer/Folding");
}

#[test]
fn a_methods_name_leads_to_a_case_that_went_wrong() {
    // Subtracting is right for `0 + 0` alone.
    let mut sum = miscompiled("sum", 2);
    (sum["cases"][0]["args"], sum["cases"][0]["expected"]) = (json!([0, 0]), json!({"returned": 0}));
    let project = Project::with(&[("sum", sum.clone())]);
    for name in ["sum", "Sums.sum", "demo.Sums.sum(II)I"] {
        project.run_with(&["show", name]).exits(0).says("MISMATCH demo.Sums.sum(II)I [sum-1]").says("sum-0 (pass)");
    }
    let other = sum.to_string().replace("demo.Sums", "other.Sums").replace("sum-", "other-");
    project.write("corpus/other.json", other);
    project.run("show Sums.sum").exits(2).says("2 methods").says("other-0  other.Sums.sum(II)I");
    project.run("show other.Sums.sum").exits(0).says("[other-1]");
}

#[test]
fn a_run_of_equal_elements_takes_one_line() {
    let mut dump = using("AddNode", "sum", 1);
    dump["cases"][0]["statics"] = json!({"demo.Sums.table:ref": "@1"});
    dump["heap"] = json!({"@1": {"class": "int[]", "elements": [7, 7, 0, 0, 0, 0, 0, 9]}});
    let printed = Project::with(&[("sum", dump)]).run("show sum").exits(0).out.replace("demo.Sums.table", "t");
    assert!(printed.contains("  t[0] = 7\n  t[1] = 7\n  t[2] … t[6] = 0\n  t[7] = 9\n"), "{printed}");
}

#[test]
fn the_trace_has_values_and_source_lines() {
    let printed = Project::mixed().run("show good-2 --trace").exits(0).says("Steps of bytecode (all").out;
    assert!(printed.lines().any(|line| line.contains("12 AddNode = 5") && line.ends_with("Sums.java:7")), "{printed}");
}

#[test]
fn changed_nodes_are_found_although_every_id_moved() {
    let project = Project::mixed();
    let difference = "node 22 Add is 4 in the earlier graph, but node 32 Sub is -2 in the later one";
    let printed = project.run("show bad-1 --html case.html").exits(0).says("last good: parsed").says(difference).out;
    let cells = printed.lines().filter(|line| line.contains(" |")).skip(1).flat_map(|line| line.split('|'));
    let cells: Vec<&str> = cells.map(str::trim).filter(|cell| !cell.is_empty()).collect();
    assert_eq!(cells, ["- 22 Add(20, 21) = 4", "~ 23 Return(22) = 4", "~ 33 Return(32) = -2", "+ 32 Sub(30, 31) = -2"]);
    let page = project.read("case.html");
    assert!(
        [difference, "Last good: parsed", "First bad: Outer/Folding", "+ 32 Sub"]
            .iter()
            .all(|text| page.contains(text))
    );
}

#[test]
fn a_node_that_keeps_its_id_is_marked_for_another_datum() {
    let mut dump = using("AddNode", "sum", 1);
    dump["graphs"]["g2"] = dump["graphs"]["g1"].clone();
    dump["graphs"]["g2"][1]["data"]["index"] = json!(1);
    let printed = Project::with(&[("sum", dump)]).run("show sum").exits(0).out;
    let cells = printed.lines().filter(|line| line.contains(" |")).skip(1).flat_map(|line| line.split('|'));
    let cells: Vec<&str> = cells.map(str::trim).collect();
    assert_eq!(cells, ["~ 10 Parameter #0 = 0 [index: 0]", "~ 10 Parameter #1 = 3 [index: 1]"]);
}

#[test]
fn a_large_graph_is_cut_to_the_part_around_the_result() {
    let mut long = using("AddNode", "long", 1);
    let nodes = long["graphs"]["g1"].as_array_mut().unwrap();
    let add = |id: u32, x: u32| json!({"id": id, "kind": "AddNode", "stamp": "i32", "in": {"x": x, "y": 11}});
    nodes.extend((100..12_100).map(|id| add(id, if id == 100 { 12 } else { id - 1 })));
    nodes[4]["in"]["result"] = json!(12_099);
    let project = Project::with(&[("long", long)]);
    project.run("run").exits(1);
    let page = project.read("reports/pages/long-0.html");
    assert!(page.contains("of 12,005 nodes") && page.contains(">12099 Add<") && !page.contains(">6000 Add<"));
    let dot = project.run("show long --dot - --nodes 10").exits(0).out;
    assert_eq!(dot.matches(" AddNode").count(), 7, "with the start, the return and a parameter, that makes ten");
    assert!(dot.starts_with("digraph {") && dot.contains("13 Return") && dot.contains("style=dashed"));
}

#[test]
fn an_ill_formed_graph_is_still_drawn() {
    let mut knot = using("AddNode", "knot", 1);
    knot["graphs"]["g1"][3]["in"] = json!({"x": 13, "y": 999, "z": 12});
    let project = Project::with(&[("knot", knot)]);
    project.run("show knot --dot knot.dot --html knot.html").exits(0).says("INVALID");
    assert!(project.read("knot.dot").contains("12 Add") && project.read("knot.html").contains(">12 Add<"));
}

#[test]
fn in_a_loop_the_first_difference_is_the_operand_and_not_the_phi() {
    // while (a < 10) a = a + b;
    let counting = || {
        json!([
            {"id": 0, "kind": "StartNode", "to": {"next": 3}},
            {"id": 1, "kind": "ParameterNode", "stamp": "i32", "data": {"index": 0}},
            {"id": 2, "kind": "ParameterNode", "stamp": "i32", "data": {"index": 1}},
            {"id": 3, "kind": "EndNode"},
            {"id": 4, "kind": "LoopBeginNode", "in": {"ends": [3]}, "to": {"next": 8}},
            {"id": 5, "kind": "ValuePhiNode", "stamp": "i32", "in": {"merge": 4, "values": [1, 11]}},
            {"id": 6, "kind": "ConstantNode", "stamp": "i32", "data": {"value": 10}},
            {"id": 7, "kind": "IntegerLessThanNode", "in": {"x": 5, "y": 6}},
            {"id": 8, "kind": "IfNode", "in": {"condition": 7}, "to": {"trueSuccessor": 9, "falseSuccessor": 12}},
            {"id": 9, "kind": "BeginNode", "to": {"next": 10}},
            {"id": 10, "kind": "LoopEndNode", "in": {"loopBegin": 4}, "data": {"endIndex": 0}},
            {"id": 11, "kind": "AddNode", "stamp": "i32", "in": {"x": 5, "y": 2}},
            {"id": 12, "kind": "LoopExitNode", "in": {"loopBegin": 4}, "to": {"next": 13}},
            {"id": 13, "kind": "ReturnNode", "in": {"result": 5}},
        ])
    };
    let mut dump = using("AddNode", "loop", 1);
    dump["graphs"] = json!({"g1": counting(), "g2": counting()});
    dump["graphs"]["g2"][11]["in"]["y"] = json!(1);
    dump["cases"][0]["args"] = json!([4, 3]);
    dump["cases"][0]["expected"]["returned"] = json!(10);
    let difference = "node 2 Parameter is 3 in the earlier graph, but node 1 Parameter is 4";
    Project::with(&[("loop", dump)]).run("show loop").exits(0).says(difference);
}
