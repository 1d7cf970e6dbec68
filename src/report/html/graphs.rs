//! The graphs of a page: what a phase changed, side by side, and then more of each.

use super::legend::legend;
use crate::report::changed_nodes::{self, Cell};
use crate::report::explanation::{Comparison, Explanation};
use crate::report::graph::{Picture, Traced, svg};
use crate::report::text::{clipped, counted, number, printable};
use crate::verdict::Verdict;
use maud::{Markup, html};

const MOST_NODES: usize = 44;
/// The changed part shrinks from the first of these until each picture fits half of a page of 1,280 pixels.
const CHANGED_NODES: [usize; 5] = [24, 18, 14, 10, 6];
const HALF_PAGE: f32 = 580.0;

pub(super) fn graphs(explanation: &Explanation, stage: &Traced) -> Markup {
    let was_cut_short =
        stage.trace.result.verdict == Verdict::Exhausted && explanation.result.verdict != Verdict::Exhausted;
    let pictures = explanation.pictures(MOST_NODES);
    html! {
        section #graph {
            h2 { @if explanation.comparison.is_some() { "What the stage changed" } @else { "Graph" } }
            @if was_cut_short {
                p.note { "The trace stops after " (number(stage.trace.steps)) " steps. The explain command below runs to the end." }
            }
            @match &explanation.comparison {
                None => { (legend(&pictures, false)) div.pictures { (figures(&pictures)) } }
                Some(comparison) => {
                    @if let Some(exits) = comparison.deoptimizations(stage) { p.note { (printable(&exits)) } }
                    @if let Some(first) = &comparison.first_difference {
                        p.note { strong { "First value that differs: " } (printable(&first.to_string())) "." }
                    }
                    @let changed = changed_part(explanation);
                    (legend(&pictures, true))
                    div.pictures.pair { (figures(&changed)) }
                    (table(explanation, comparison, stage))
                    @if changed.iter().zip(&pictures).any(|(part, more)| part.extent != more.extent) {
                        details { summary { "More of both graphs" } div.pictures { (figures(&pictures)) } }
                    }
                }
            }
        }
    }
}

fn changed_part(explanation: &Explanation) -> Vec<Picture> {
    let mut pictures = Vec::new();
    for most in CHANGED_NODES {
        pictures = explanation.pictures(most);
        if pictures.iter().all(|picture| svg(picture).1 <= HALF_PAGE) {
            break;
        }
    }
    pictures
}

fn figures(pictures: &[Picture]) -> Markup {
    html! {
        @for picture in pictures {
            @let (drawing, least_width) = svg(picture);
            figure style={ "flex-basis:" (least_width.max(400.0)) "px" } {
                figcaption { strong { (picture.title) } " " span.quiet { (picture.extent) } }
                div.scroll tabindex="0" { (drawing) }
            }
        }
    }
}

fn table(explanation: &Explanation, comparison: &Comparison, bad: &Traced) -> Markup {
    let (rows, left_out) = changed_nodes::rows(comparison, bad);
    html! {
        h3 { "Changed nodes" }
        div.tall tabindex="0" {
            table #changed {
                tr { @for (title, graph) in explanation.titles().into_iter().zip([&comparison.good, bad]) { th { (title) ": " (clipped(&graph.name, 200)) } } }
                @for row in &rows {
                    tr {
                        @for cell in row {
                            td {
                                @if let Some(Cell { mark, node, outcome, facts }) = cell {
                                    code { (mark.sign()) " " (clipped(node, 200)) " " b { (clipped(outcome, 120)) } span.quiet { (clipped(facts, 200)) } }
                                }
                            }
                        }
                    }
                }
            }
        }
        @if left_out > 0 { p.quiet { "… and " (counted(left_out, "more node")) } }
    }
}
