//! index.html: what broke first, then every case, then totals and coverage.

use super::{capture, case_data, copyable, document, failures, filter_link, filters, pages, proofs, tables, totals};
use crate::report::causes::{Blame, Cause};
use crate::report::text::{clipped, counted};
use crate::report::{Outcome, Report};
use crate::verdict::Verdict;
use maud::{Markup, PreEscaped, html};
use std::collections::BTreeSet;

const CAUSES_IN_VIEW: usize = 6;

/// `paged` has the ids of the cases and steps with a page of their own.
pub(in crate::report) fn index(report: &Report, paged: &BTreeSet<&str>) -> serde_json::Result<String> {
    let (look, outcome) = match report.outcome() {
        Outcome::Failed => (Verdict::Mismatch, format!("Failed: {}", report.failing())),
        Outcome::NothingChecked => (Verdict::Unsupported, "Nothing checked".into()),
        Outcome::Passed => (Verdict::Pass, "Passed".into()),
    };
    let settings = &report.results.settings;
    let shard = settings.shard.map(|shard| format!(" --shard {shard}")).unwrap_or_default();
    let only_failed = if settings.only_failed { " --failed" } else { "" };
    let command = format!("graal-replay run{}{shard}{only_failed}", settings.arguments());
    let body = html! {
        header {
            h1 { "graal-replay " span.verdict.(look.name()) { (outcome) } }
            nav {
                @for title in ["Cases", "Stages", "Packages", "Blockers", "Coverage"] { a href={ "#" (title.to_lowercase()) } { (title) } }
                @if report.results.proofs.is_some() { a href="#proofs" { @if settings.prove.is_some() { "Proofs" } @else { "Steps" } } }
            }
            p #reach { strong { (report.reach()) } @for advice in report.advice() { " " (advice) } }
            p #compilers { "Compiled by " (report.compilers()) }
        }
        main {
            (failures::section(report, paged))
            (capture::section(report.results))
            (totals::section(report))
            (causes(report, paged))
            (proofs::section(report))
            (tables::unchecked(&report.unchecked))
            (filters::section(report))
            (tables::stages(&report.summary))
            (tables::packages(report))
            (tables::blockers(&report.summary))
            (tables::coverage(report))
            section #command { h2 { "The command of this run" } (copyable("the command of this run", &command)) }
        }
        script #data type="application/json" { (PreEscaped(case_data::json(report, paged)?)) }
        script type="module" { (PreEscaped(include_str!("cases.js"))) }
    };
    Ok(document(&format!("graal-replay: {outcome}"), body))
}

fn causes(report: &Report, paged: &BTreeSet<&str>) -> Markup {
    let rows = |range: std::ops::Range<usize>| {
        let causes = report.causes.iter().enumerate().take(range.end).skip(range.start);
        html! { @for (index, cause) in causes { (cause_row(report, index + 1, cause, paged)) } }
    };
    html! {
        @if !report.causes.is_empty() {
            section #causes {
                h2 { "Mismatches by likely cause" }
                ol.causes { (rows(0..CAUSES_IN_VIEW)) }
                @if let more @ 1.. = report.causes.len().saturating_sub(CAUSES_IN_VIEW) {
                    details { summary { (counted(more, "more cause")) } ol.causes { (rows(CAUSES_IN_VIEW..500)) } }
                }
            }
        }
    }
}

fn cause_row(report: &Report, number: usize, cause: &Cause, paged: &BTreeSet<&str>) -> Markup {
    let mut members = cause.members.iter().map(|index| &report.results.cases[*index].result);
    let example = members.find(|case| paged.contains(case.id.as_str()));
    html! {
        li.known[cause.blame == Blame::Known] {
            span.tag { (cause.blame.name()) }
            div {
                strong { (clipped(&cause.name, 400)) }
                div.quiet { (cause.evidence) }
                @if let Some(case) = example {
                    div { "Example: " a href=(pages::address(&case.id)) { code { (clipped(&case.method, 120)) } } }
                }
            }
            a href=(filter_link(&[("cause", &number.to_string())])) { (cause.extent()) }
        }
    }
}
