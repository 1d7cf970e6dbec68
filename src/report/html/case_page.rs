//! The page of one case.

use super::legend::legend;
use super::timeline::timeline;
use super::{badge, document};
use crate::report::case_text::{facts, sides};
use crate::report::explanation::Explanation;
use crate::report::graph::{Traced, svg};
use crate::report::text::{clipped, diff_lines, number, printable};
use crate::report::{Judged, Settings};
use crate::verdict::{CaseResult, Detailed, Difference, Verdict};
use maud::{Markup, html};

const MOST_NODES: usize = 44;
const MOST_LINES: usize = 60;

/// A page that links back to the report's index.
pub(super) fn report_page(case: &Judged, explanation: &Explanation, settings: &Settings) -> String {
    page(case, explanation, settings, html! { nav { a href="../index.html" { "← All cases" } } })
}

/// A page that belongs to no report.
pub(crate) fn standalone_page(case: &Judged, explanation: &Explanation, settings: &Settings) -> String {
    page(case, explanation, settings, html! {})
}

fn page(case: &Judged, explanation: &Explanation, settings: &Settings, navigation: Markup) -> String {
    let result = &case.result;
    let body = html! {
        header { (navigation) h1 { (badge(result.verdict)) " " code { (printable(&result.method)) } } }
        main {
            section {
                dl {
                    dt { "case" } dd { code { (printable(&result.id)) } " of " (printable(&result.test)) }
                    @for (label, fact) in facts(case) { dt { (label) } dd { (fact) } }
                    dt { "compiled by" } dd { (explanation.compiler) }
                    dt { "rerun" } dd { code.command { (settings.rerun_command(result)) } }
                    dt { "explain" } dd { code.command { (settings.show_command(&result.id, &result.file)) } }
                }
            }
            div.columns {
                section { h2 { "Arguments" } (listing(&explanation.arguments)) }
                @if let Some(difference) = &result.difference {
                    section { h2 { "Expected against actual" } (diff(difference, sides(result))) }
                } @else {
                    section { h2 { "Expected, from the JVM" } (listing(&explanation.expected)) }
                }
            }
            (findings(result))
            (timeline(result))
            @if let Some(stage) = &explanation.stage { (graphs(explanation, stage, result)) }
            @if let Some(stage) = &explanation.stage { (steps(stage)) }
        }
    };
    document(&printable(&format!("{}: {}", result.verdict, result.method)), body)
}

fn listing(text: &str) -> Markup {
    html! {
        pre tabindex="0" {
            @for line in text.lines().take(MOST_LINES) { (clipped(line, 400)) "\n" }
            @if text.lines().nth(MOST_LINES).is_some() { "…" }
            @if text.is_empty() { "none" }
        }
    }
}

fn diff(difference: &Difference, [old, new]: [&str; 2]) -> Markup {
    html! {
        p { "First difference at " code { (printable(&difference.path)) } ": " del { "- " (old) } " " ins { "+ " (printable(new)) } }
        pre.diff tabindex="0" {
            @for line in diff_lines(difference, MOST_LINES) {
                @match line.chars().next() {
                    Some('-') => del { (line) },
                    Some('+') => ins { (line) },
                    _ => span { (line) },
                }
            }
        }
    }
}

fn findings(result: &Detailed) -> Markup {
    html! {
        @if !result.broken_rules.is_empty() {
            section {
                h2 { "Broken rules" }
                table {
                    tr { th { "Stage" } th { "Rule" } th { "How" } }
                    @for broken in &result.broken_rules {
                        tr {
                            td { (printable(&broken.stage)) }
                            td { code { (printable(&broken.rule.to_string())) } }
                            td { (printable(&broken.detail)) }
                        }
                    }
                }
            }
        }
        @if !result.wrong_stamps.is_empty() {
            section {
                h2 { "Wrong stamps" }
                table {
                    tr { th { "Stage" } th { "Node" } th { "Stamp" } th { "Value" } }
                    @for wrong in &result.wrong_stamps {
                        tr {
                            td { (printable(&wrong.stage)) }
                            td title=(printable(&wrong.method)) { (wrong.node) " " (printable(&wrong.kind)) }
                            td { code { (printable(&wrong.stamp)) } }
                            td { code { (printable(&wrong.value)) } }
                        }
                    }
                }
            }
        }
        @for found in &result.disagreements {
            section {
                h2 { "Explored disagreement" }
                p { (printable(&found.stage)) " differs from bytecode on " code { "(" (printable(&found.args.join(", "))) ")" } "." }
                (diff(&found.difference, ["bytecode", &found.stage]))
                p { "No JVM has confirmed it. This program would:" }
                pre tabindex="0" { @for line in found.program.lines() { (printable(line)) "\n" } }
            }
        }
    }
}

fn graphs(explanation: &Explanation, stage: &Traced, result: &CaseResult) -> Markup {
    let comparison = explanation.comparison.as_ref();
    let was_cut_short = stage.trace.result.verdict == Verdict::Exhausted && result.verdict != Verdict::Exhausted;
    let pictures = explanation.pictures(MOST_NODES);
    html! {
        section #graph {
            h2 { @if comparison.is_some() { "Last good and first bad graph" } @else { "Graph" } }
            @if was_cut_short {
                p.note { "The trace stops after " (number(stage.trace.steps)) " steps. The explain command above runs to the end." }
            }
            @if let Some(exits) = comparison.and_then(|comparison| comparison.deoptimizations(stage)) {
                p.note { (printable(&exits)) }
            }
            @if let Some(first) = comparison.and_then(|comparison| comparison.first_difference.as_ref()) {
                p.note { strong { "First value that differs: " } (printable(&first.to_string())) "." }
            }
            (legend(&pictures, comparison.is_some()))
            div.pictures {
                @for picture in &pictures {
                    @let (drawing, least_width) = svg(picture);
                    figure style={ "flex-basis:" (least_width.max(400.0)) "px" } {
                        figcaption { strong { (picture.title) } " " span.quiet { (picture.extent) } }
                        div.scroll tabindex="0" { (drawing) }
                    }
                }
            }
        }
    }
}

fn steps(stage: &Traced) -> Markup {
    let steps = &stage.trace.last_steps;
    html! {
        section #steps {
            h2 { "Last steps " span.quiet { (number(steps.len())) " of " (number(stage.trace.steps)) } }
            table {
                tr { th { "Node" } th { "Value" } th { "Source" } }
                @for step in steps {
                    tr {
                        td title=(printable(&step.method)) { code { ("· ".repeat(step.depth.min(8))) (step.node) " " (printable(&step.kind)) } }
                        td { code { (clipped(step.value.as_deref().unwrap_or_default(), 120)) } }
                        td { (printable(&step.at)) }
                    }
                }
            }
        }
    }
}
