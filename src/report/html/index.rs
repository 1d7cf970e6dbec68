//! index.html: what broke first, then every case, then totals and coverage.

use super::{badge, capture, case_data, document, filter_link, pages, proofs, tables};
use crate::report::causes::{Blame, Cause};
use crate::report::summary::{CASE_VERDICTS, STAGE_VERDICTS};
use crate::report::text::{clipped, counted, number, printable};
use crate::report::tier::{TIERS, depth_name};
use crate::report::timeline::RESUMED;
use crate::report::{Outcome, Report};
use crate::verdict::Verdict;
use maud::{Markup, PreEscaped, html};
use std::collections::BTreeSet;

const CAUSES_IN_VIEW: usize = 6;

/// `paged` has the ids of the cases with a page of their own.
pub(in crate::report) fn index(report: &Report, paged: &BTreeSet<&str>) -> serde_json::Result<String> {
    let (look, outcome) = match report.outcome() {
        Outcome::Failed => (Verdict::Mismatch, format!("Failed: {}", report.failing())),
        Outcome::NothingChecked => (Verdict::Unsupported, "Nothing checked".into()),
        Outcome::Passed => (Verdict::Pass, "Passed".into()),
    };
    let settings = &report.results.settings;
    let shard = settings.shard.map(|shard| format!(" --shard {shard}")).unwrap_or_default();
    let body = html! {
        header {
            h1 { "graal-replay " span.verdict.(look.name()) { (outcome) } }
            nav {
                @for title in ["Cases", "Stages", "Packages", "Blockers", "Coverage"] { a href={ "#" (title.to_lowercase()) } { (title) } }
                @if report.results.proofs.is_some() { a href="#proofs" { "Proofs" } }
            }
            p #reach { strong { (report.reach()) } @if let Some(advice) = report.advice() { " " (advice) } }
            p {
                code.command { "graal-replay run" (settings.arguments()) (shard) @if settings.only_failed { " --failed" } }
                " " span #compilers { "Compiled by " (report.compilers()) }
            }
        }
        main {
            (capture::section(report.results))
            (totals(report))
            (against_expectations(report))
            (causes(report, paged))
            (proofs::section(report))
            (tables::unchecked(&report.unchecked))
            (case_list(report))
            (tables::stages(&report.summary))
            (tables::packages(&report.summary))
            (tables::blockers(&report.summary))
            (tables::coverage(report))
        }
        script #data type="application/json" { (PreEscaped(case_data::json(report, paged)?)) }
        script type="module" { (PreEscaped(include_str!("cases.js"))) }
    };
    Ok(document(&format!("graal-replay: {outcome}"), body))
}

fn totals(report: &Report) -> Markup {
    let (cases, methods) = (&report.summary.whole.cases, &report.summary.whole.methods);
    html! {
        section #totals aria-label="Totals" {
            div.tiles {
                a href=(filter_link(&[("verdict", "")])) { b { (number(cases.total())) } " " span { "cases" } }
                @for verdict in CASE_VERDICTS {
                    a.zero[cases.of(verdict) == 0] href=(filter_link(&[("verdict", verdict.name())])) {
                        b { (number(cases.of(verdict))) } " " (badge(verdict))
                    }
                }
                a.zero[methods.checked_to_end == 0] href="#packages" {
                    b { (number(methods.checked_to_end)) " " small.quiet { "of " (counted(methods.methods, "method")) } }
                    " " span { "checked to the end" }
                }
            }
            p #depths {
                "Cases with every stage checked up to:"
                @for (depth, cases) in &report.summary.reach.by_depth {
                    @let depth = depth_name(*depth);
                    " " a.tag href=(filter_link(&[("depth", &depth)])) { (depth) " " b { (number(*cases)) } }
                }
            }
            p {
                (counted(methods.methods, "method")) ": " (methods.describe()) "."
                @for (finding, count) in report.findings() { " Cases with any " (finding.words()) ": " (number(count)) "." }
            }
        }
    }
}

fn against_expectations(report: &Report) -> Markup {
    let results = report.results;
    let failures = report.failure_counts();
    html! {
        section #changes {
            h2 {
                "Against expectations "
                span.quiet {
                    @if results.expectations.is_empty() { "no file, so every mismatch and invalid case fails" }
                    @else { (printable(&results.expectations.join(", "))) }
                }
            }
            @if failures.is_empty() { p { "No case fails the run." } }
            ul.changes {
                @for (failure, count) in failures {
                    li { a href=(filter_link(&[("failure", &clipped(failure, 400))])) { (counted(count, "case")) } ": " (printable(failure)) }
                }
                @if !results.vanished.is_empty() {
                    li { (counted(results.vanished.len(), "listed case")) " no longer in the corpus; " code { "accept" } " drops them" }
                }
            }
        }
    }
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

fn case_list(report: &Report) -> Markup {
    let choice = |name: &str, label: &str, options: &mut dyn Iterator<Item = &str>| {
        html! {
            label {
                (label)
                select name=(name) {
                    option value="" { "any" }
                    @for option in options.map(|option| clipped(option, 400)) { option value=(option) { (option) } }
                }
            }
        }
    };
    let summary = &report.summary;
    let tiers = summary.whole.tiers.iter().map(|tier| tier.name);
    let phases = summary.stages.iter().map(|stage| stage.name).filter(|name| !TIERS.contains(name));
    let depths: Vec<String> = summary.reach.by_depth.keys().copied().map(depth_name).collect();
    html! {
        section #cases {
            h2 tabindex="-1" { "Cases" }
            form #filters role="search" {
                label.wide { "Search" input type="search" name="text" placeholder="id, method, test or reason (press /)"; }
                (choice("verdict", "Verdict", &mut STAGE_VERDICTS.into_iter().map(Verdict::name).chain([RESUMED])))
                (choice("package", "Package", &mut summary.packages.iter().map(|package| package.name)))
                (choice("stage", "Stage", &mut tiers.chain(phases)))
                (choice("depth", "Checked up to", &mut depths.iter().map(String::as_str)))
                (choice("kind", "Node kind", &mut report.results.coverage.keys().map(String::as_str)))
                (choice("failure", "Fails the run as", &mut report.failure_counts().into_iter().map(|(failure, _)| failure)))
                label {
                    "Likely cause"
                    select name="cause" {
                        option value="" { "any" }
                        @for (cause, number) in report.causes.iter().zip(1..=500) { option value=(number) { (clipped(&cause.name, 80)) } }
                    }
                }
                button type="reset" { "Clear" }
            }
            p #count role="status" {}
            noscript { "The list of cases needs JavaScript. results.json has them all." }
            ul #rows {}
            button #more type="button" hidden { "Show more" }
        }
    }
}
