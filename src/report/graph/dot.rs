//! Writing pictures in Graphviz's language.

use super::arrows::Flow;
use super::changes::Mark;
use super::picture::Picture;
use crate::report::text::put;

/// A quoted string. Graphviz reads escapes after a backslash, and entities after an ampersand.
fn quoted(text: &str) -> String {
    let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    format!("\"{}\"", text.replace('\\', r"\\").replace('"', "\\\"").replace('\n', r"\n"))
}

/// The pictures side by side.
pub(in crate::report) fn dot(pictures: &[Picture]) -> String {
    let mut out = String::from("digraph {\n  node [shape=box fontname=monospace];\n  edge [fontsize=10];\n");
    for (side, picture) in pictures.iter().enumerate() {
        put!(
            out,
            "  subgraph cluster_{side} {{\n    label={};",
            quoted(&format!("{} ({})", picture.title, picture.extent))
        );
        for (index, node) in picture.boxes.iter().enumerate() {
            let label = quoted([node.title.as_str(), &node.outcome].join("\n").trim_end());
            let style =
                [if node.ran { "filled,bold" } else { "filled,dashed" }, if node.fixed { "" } else { ",rounded" }]
                    .concat();
            let fill = match node.mark {
                Some(Mark::Added) => "palegreen",
                Some(Mark::Removed) => "mistyrose",
                Some(Mark::Changed) => "khaki",
                None => "white",
            };
            let (about, rings) = (quoted(&node.about), 1 + u8::from(node.differs));
            let shape = if node.state {
                "note"
            } else if node.deoptimized {
                "invhouse"
            } else {
                "box"
            };
            put!(
                out,
                "    n{side}_{index} [label={label} tooltip={about} style=\"{style}\" shape={shape} fillcolor={fill} peripheries={rings}];"
            );
        }
        for arrow in &picture.arrows {
            let look = match (arrow.flow, arrow.taken) {
                (Flow::Control, true) => "color=black penwidth=3 weight=8",
                (Flow::Control, false) => "color=gray weight=8",
                (Flow::Data, _) => "color=steelblue style=dashed",
                (Flow::Memory, _) => "color=darkorchid penwidth=2",
                (Flow::State, _) => "color=darkorange3 penwidth=2 style=dotted",
                (Flow::Tie, _) => "color=gray style=dotted",
            };
            let (from, to, label) = (arrow.from, arrow.to, quoted(&arrow.label));
            put!(out, "    n{side}_{from} -> n{side}_{to} [{look} label={label} constraint={}];", !arrow.backward);
        }
        put!(out, "  }}");
    }
    out + "}\n"
}
