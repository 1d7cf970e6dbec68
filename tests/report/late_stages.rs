//! Cases that go through all tiers: many stages, frame states and memory edges.

use crate::support::{Project, miscompiled, through_all_tiers};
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
    assert!([dot, page].iter().all(|text| !text.contains("150 FrameState") && !text.contains("51 Negate<")));
}
