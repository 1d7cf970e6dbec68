//! What the lines and boxes of a page's pictures mean.

use crate::report::graph::Picture;
use maud::{Markup, html};

pub(super) fn legend(pictures: &[Picture], has_changes: bool) -> Markup {
    let has_memory = pictures.iter().any(Picture::has_memory_edges);
    let has_deoptimization = pictures.iter().any(Picture::has_deoptimization);
    let edges = [
        ("control taken", "control, taken", true),
        ("control", "control, not taken", true),
        ("data taken", "data", true),
        ("memory", "memory", has_memory),
        ("state", "state", has_deoptimization),
        ("tie", "guard, anchor or merge", true),
    ];
    let nodes = [
        ("ran", "executed", true),
        ("", "not executed", true),
        ("ran exit", "↩ deoptimized here", has_deoptimization),
        ("ran state", "the state it went on from", has_deoptimization),
        ("ran removed", "- removed", has_changes),
        ("ran added", "+ added", has_changes),
        ("ran changed", "~ other edges, stamp or data", has_changes),
    ];
    html! {
        ul.legend {
            @for (class, meaning, _) in edges.iter().filter(|(.., is_used)| *is_used) {
                li { svg width="26" height="14" aria-hidden="true" { g.edge.(class) { path d="M0 7h26" {} } } (meaning) }
            }
            @for (class, meaning, _) in nodes.iter().filter(|(.., is_used)| *is_used) {
                li { svg width="22" height="14" aria-hidden="true" { g.node.(class) { rect x="1" y="1" width="20" height="12" rx="2" {} } } (meaning) }
            }
            @if has_changes {
                li { svg width="22" height="14" aria-hidden="true" { g.node { rect.differs x="2" y="2" width="18" height="10" rx="5" {} } } "first value that differs" }
            }
            li { "⋯ more is left out" }
        }
    }
}
