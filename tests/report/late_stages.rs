//! Cases that go through all tiers: many stages, frame states and memory edges.

use crate::support::{Project, miscompiled, through_all_tiers, using, with_stale_state};
use serde_json::json;

#[test]
fn sixty_stages_take_a_few_lines_and_the_first_bad_one_is_named() {
    let bad = through_all_tiers("bad", 1, |stage| if stage < 25 { "AddNode" } else { "SubNode" });
    let project = Project::with(&[("bad", bad)]);
    let timeline = |line| {
        let printed = project.run(line).exits(0).out;
        let lines = printed.lines().skip_while(|line| !line.starts_with("Stages")).skip(1);
        lines.take_while(|line| !line.is_empty()).map(|line| line.trim().to_owned()).collect::<Vec<_>>()
    };
    let short = timeline("show bad --html case.html");
    assert_eq!(short.len(), 7, "{short:#?}");
    assert_eq!(short[3], format!("mid tier   {}{}  5 pass, 15 mismatch", "✓".repeat(5), "✗".repeat(15)));
    assert_eq!(short[4], "mismatch from MidTier/Phase25: result: expected 3, got -3");
    assert_eq!(timeline("show bad --all-stages").len(), 60);
    let page = project.read("case.html");
    assert_eq!([page.matches("<details>").count(), page.matches(r#"class="turn""#).count()], [6, 1]);
}

#[test]
fn a_stage_without_a_graph_is_explained_by_the_graph_before_it() {
    let mut wrong = through_all_tiers("wrong", 1, |_| "AddNode");
    wrong["cases"][0]["compiled"] = json!({"returned": 666});
    let mut crash = using("AddNode", "crash", 1);
    crash["format"] = json!(2);
    let thrown = json!({"name": "MidTier/Throwing", "crashed": "java.lang.NullPointerException"});
    crash["compilations"]["c"]["stages"].as_array_mut().unwrap().push(thrown);
    let project = Project::with(&[("wrong", wrong), ("crash", crash)]);
    project.run("run").exits(1).says("+ actual, from the machine code").says("Graal crashed in: MidTier/Throwing: ");
    for (id, graph) in [
        ("wrong", "Stage final, the last graph before compiled"),
        ("crash", "Stage parsed, the last graph before MidTier/Throwing"),
    ] {
        assert!(project.read(&format!("reports/pages/{id}-0.html")).contains(graph), "{graph}");
    }
}

#[test]
fn blame_after_unchecked_stages_comes_with_a_caution() {
    let after_gap = |first_bad| {
        let operator = |stage| match stage {
            _ if stage >= first_bad => "SubNode",
            22..25 => "OddNode",
            _ => "AddNode",
        };
        Project::with(&[("bad", through_all_tiers("bad", 1, operator))]).run("run").exits(1)
    };
    after_gap(25)
        .says("caution: 3 stages before it could not be checked, so the fault may be as early as MidTier/Phase22");
    assert!(!after_gap(26).out.contains("caution"));
}

#[test]
fn the_machine_code_stands_after_the_compilation_that_made_it() {
    let mut twice = through_all_tiers("twice", 1, |_| "AddNode");
    twice["cases"][0]["compilations"] = json!(["c", "c"]);
    twice["cases"][0]["compiled"] = json!({"returned": 3});
    let printed = Project::with(&[("twice", twice)]).run("show twice").exits(0).out;
    let row = |name| printed.find(&format!("\n  {name}  ")).unwrap();
    assert!(["final", "compiled", "parsed (again)"].map(row).is_sorted(), "{printed}");
}

#[test]
fn a_wrong_frame_state_is_drawn_at_the_point_of_deoptimization() {
    let project = Project::with(&[("sum", with_stale_state())]);
    project
        .run("show sum")
        .exits(0)
        .says("resumed      parsed: deoptimized at node 3 (UnreachedCode)")
        .says("The later one deoptimized at node 3 Deoptimize UnreachedCode, to the state 4 FrameState Sums.sum@0.")
        .says("local 1 of node 4 FrameState is 3 in the earlier graph, but local 1 of node 4 FrameState is 0");
    project.run("run").exits(1).says("it deoptimized: at node 3 (UnreachedCode)");
    assert_eq!(project.results("reports")["tiers"][1]["resumed"], 1);
    let page = project.read("reports/pages/sum-0.html");
    for part in [">↩ deoptimized<", ">~ 4 FrameState Sums.sum@0<", ">local 1<"] {
        assert_eq!(page.matches(part).count(), 2, "{part}");
    }
    assert!(!page.contains(">5 FrameState"));
}

#[test]
fn memory_edges_are_drawn_and_unused_frame_states_are_not() {
    let mut bad = miscompiled("bad", 1);
    let nodes = bad["graphs"]["g3"].as_array_mut().unwrap();
    nodes[0]["in"] = json!({"stateAfter": 100});
    nodes.push(json!({"id": 50, "kind": "FloatingReadNode", "stamp": "i32", "in": {"lastLocationAccess": 0}}));
    nodes.push(json!({"id": 51, "kind": "NegateNode", "stamp": "i32", "in": {"value": 30}}));
    nodes.extend((100..200).map(|id| json!({"id": id, "kind": "FrameState", "in": {"values": [30, null, 51]}})));
    let project = Project::with(&[("bad", bad)]);
    let printed = project.run("show bad --stage Outer/Folding --dot case.dot --html case.html").exits(0).out;
    let (dot, page) = (project.read("case.dot"), project.read("case.html"));
    assert!(page.contains("6 nodes; 101 more nodes of unused frame states left out"), "{printed}");
    assert_eq!([page.matches(r#"<g class="edge memory"#).count(), dot.matches("darkorchid").count()], [2, 1]);
    assert!(!dot.contains("51 Negate") && !page.contains("51 Negate<"));
    assert!([dot, page].iter().all(|text| !text.contains("150 FrameState")));
}
