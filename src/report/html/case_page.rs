//! The page of one case or refuted step.

use super::graphs::graphs;
use super::timeline::timeline;
use super::{copyable, document, worded_badge};
use crate::report::case_text::{EITHER_MAY_BE_WRONG, Sides};
use crate::report::explanation::Explanation;
use crate::report::graph::Traced;
use crate::report::text::{clipped, diff_lines, number, printable};
use crate::report::{Item, Settings};
use crate::verdict::{Detailed, Difference};
use maud::{Markup, html};

const MOST_LINES: usize = 60;

/// A page that links back to the report's index.
pub(super) fn report_page(item: Item, explanation: &Explanation, settings: &Settings) -> String {
    page(item, explanation, settings, html! { nav { a href="../index.html" { "← All cases" } } })
}

/// A page that belongs to no report.
pub(crate) fn standalone_page(item: Item, explanation: &Explanation, settings: &Settings) -> String {
    page(item, explanation, settings, html! {})
}

fn page(item: Item, explanation: &Explanation, settings: &Settings, navigation: Markup) -> String {
    let (result, (word, look)) = (explanation.result, item.badge());
    let (noun, found) = match item {
        Item::Case(case) => ("case", case.result.disagreements.first()),
        Item::Step(step) => ("id", step.counterexample.as_ref().map(|found| &found.described)),
    };
    let body = html! {
        header { (navigation) h1 { (worded_badge(&word, look)) " " code { (printable(item.method())) } } }
        main {
            section {
                dl {
                    dt { (noun) } dd { code { (printable(item.id())) } " of " (printable(item.test())) }
                    @for (label, fact) in item.facts() { dt { (label) } dd { (fact) } }
                    @if let (Item::Case(case), Some(stage)) = (item, &result.first_bad_stage) {
                        @if case.result.first_bad_stage.is_none() { dt { "goes wrong at" } dd { (printable(stage)) } }
                    }
                    @if let Some(before) = &explanation.before { dt { "stages before" } dd { (clipped(before, 400)) } }
                    dt { "compiled by" } dd { (explanation.compiler) }
                }
            }
            div.columns {
                section #arguments { h2 { "Arguments" } (listing(&explanation.arguments)) }
                @if let Some(difference) = &result.difference {
                    section #difference { h2 { "Expected against actual" } (diff(difference, &Sides::of(result))) }
                } @else {
                    section { h2 { (explanation.expected_title()) } (listing(&explanation.expected)) }
                }
            }
            (whereabouts("program", "Where in the program", &explanation.in_program))
            (whereabouts("graal", "Where in Graal", &explanation.in_graal))
            @if let Item::Case(case) = item { (findings(&case.result)) }
            (timeline(result))
            @if let Some(stage) = &explanation.stage { (graphs(explanation, stage)) (steps(stage)) }
            section #commands {
                h2 { "Commands" }
                @for (label, command) in item.commands(settings) { h3 { (label) } (copyable(label, &command)) }
                @if let Some(found) = found.filter(|found| !found.program.is_empty()) {
                    details {
                        summary { "A program that confirms it without graal-replay" }
                        (copyable("Confirm.java", &Vec::from_iter(found.program.lines().map(printable)).join("\n")))
                    }
                }
            }
        }
    };
    document(&printable(&format!("{word}: {}", item.method())), body)
}

fn whereabouts(id: &str, title: &str, lines: &[String]) -> Markup {
    html! { @if !lines.is_empty() { section id=(id) { h2 { (title) } (listing(&lines.join("\n"))) } } }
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

fn diff(difference: &Difference, sides: &Sides) -> Markup {
    let [expected, actual] = if sides.is_expected_right { ["right", "wrong"] } else { ["earlier", "later"] };
    html! {
        p {
            "First difference at " code { (printable(&difference.path)) } ": "
            span.side.(expected) { "- " (sides.expected) } " " span.side.(actual) { "+ " (sides.actual) }
        }
        pre.diff tabindex="0" {
            @for line in diff_lines(difference, MOST_LINES) {
                @match line.chars().next() {
                    Some('-') => span.side.(expected) { (line) },
                    Some('+') => span.side.(actual) { (line) },
                    _ => span { (line) },
                }
            }
        }
        @if !sides.is_expected_right { p.note { (EITHER_MAY_BE_WRONG) } }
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
