//! The tables of index.html: stages, packages, blockers and coverage.

use super::{badge, filter_link};
use crate::ir::Kind;
use crate::report::Report;
use crate::report::summary::{Blocker, CASE_VERDICTS, STAGE_VERDICTS, StageTally, Summary};
use crate::report::text::{clipped, counted, number, printable};
use crate::report::tier::{TIERS, tier};
use crate::report::timeline::RESUMED;
use crate::report::unchecked::Unchecked;
use maud::{Markup, html};
use std::cmp::Reverse;

pub(super) const MOST_ROWS: usize = 500;

pub(super) fn count(count: usize) -> Markup {
    html! { td.count.quiet[count == 0] { (number(count)) } }
}

/// The number, as a link to those cases.
fn linked_count(cases: usize, filters: &[(&str, &str)]) -> Markup {
    html! { @if cases == 0 { (count(0)) } @else { td.count { a href=(filter_link(filters)) { (number(cases)) } } } }
}

fn stage_row(row: &StageTally, title: Markup) -> Markup {
    let name = clipped(row.name, 400);
    let counts = STAGE_VERDICTS.map(|verdict| (verdict.name(), row.tally.of(verdict)));
    html! {
        td { (title) }
        @for (word, count) in counts.into_iter().chain([(RESUMED, row.resumed)]) {
            (linked_count(count, &[("stage", &name), ("verdict", word)]))
        }
    }
}

/// A row for each tier, which unfolds into its phases.
pub(super) fn stages(summary: &Summary) -> Markup {
    html! {
        section #stages {
            h2 { "Stages " span.quiet { "a resumed stage deoptimized and then passed" } }
            table {
                thead { tr {
                    th { "Stage" }
                    @for verdict in STAGE_VERDICTS { th.count { (badge(verdict)) } }
                    th.count { span.verdict.(RESUMED) { (RESUMED) } }
                } }
                @for sum in &summary.whole.tiers {
                    @let phases: Vec<_> = summary.stages.iter().filter(|stage| TIERS[tier(stage.name)] == sum.name).collect();
                    @let unfolds = phases.iter().any(|phase| phase.name != sum.name);
                    tbody {
                        tr { (stage_row(sum, html! {
                            @if unfolds {
                                details { summary { (sum.name) " " span.quiet { (counted(phases.len(), "name")) } } }
                            } @else { (sum.name) }
                        })) }
                        @for phase in phases.iter().filter(|_| unfolds).take(MOST_ROWS) {
                            tr.phase { (stage_row(phase, html! { (printable(phase.name)) })) }
                        }
                    }
                }
            }
        }
    }
}

pub(super) fn packages(summary: &Summary) -> Markup {
    html! {
        section #packages {
            h2 { "Packages" }
            table {
                tr { td {} th.group colspan="5" { "Methods" } th.group colspan="5" { "Cases" } }
                tr {
                    th { "Package" }
                    @for title in ["all", "pass", "pass at parsed", "checked to the end", "pass to the end"] { th.count { (title) } }
                    @for verdict in CASE_VERDICTS { th.count { (badge(verdict)) } }
                }
                @for package in summary.packages.iter().take(MOST_ROWS) {
                    @let name = clipped(package.name, 400);
                    tr {
                        td { (name) }
                        (count(package.methods.methods)) (count(package.methods.pass)) (count(package.methods.pass_at_parsed))
                        (count(package.methods.checked_to_end)) (count(package.methods.pass_to_end))
                        @for verdict in CASE_VERDICTS {
                            (linked_count(package.cases.of(verdict), &[("package", &name), ("verdict", verdict.name())]))
                        }
                    }
                }
            }
        }
    }
}

pub(super) fn blockers(summary: &Summary) -> Markup {
    let table = |title: &str, blockers: &[Blocker]| {
        html! {
            @if !blockers.is_empty() {
                h3 { (title) }
                div.tall tabindex="0" {
                    table {
                        tr { th.count { "Methods" } th.count { "Cases" } th { "Verdict" } th { "Blocked by" } }
                        @for blocker in blockers.iter().take(MOST_ROWS) {
                            @let text = clipped(blocker.blocker, 400);
                            tr {
                                (count(blocker.methods)) (linked_count(blocker.cases, &[("text", &text)]))
                                td { (badge(blocker.verdict)) } td { (text) }
                            }
                        }
                    }
                }
            }
        }
    };
    html! {
        section #blockers {
            h2 { "What blocks most methods" }
            @if summary.blockers.is_empty() && summary.later_blockers.is_empty() { p { "No stage is unsupported or exhausted." } }
            (table("In the first stage", &summary.blockers))
            (table("In later stages", &summary.later_blockers))
            @if !summary.approximations.is_empty() {
                h3 { "Approximations used" }
                ul { @for (name, uses) in &summary.approximations { li { code { (printable(name)) } ": " (counted(*uses, "case")) } } }
            }
        }
    }
}

pub(super) fn unchecked(rows: &[Unchecked]) -> Markup {
    html! {
        @if !rows.is_empty() {
            section #unchecked {
                h2 { "Asked for and not checked" }
                div.tall tabindex="0" {
                    table {
                        tr { th { "What" } th { "Why" } th { "Such as" } }
                        @for row in rows.iter().take(MOST_ROWS) {
                            tr { th scope="row" { (row.extent()) } td { (clipped(row.reason, 400)) } td { code { (clipped(row.example, 120)) } } }
                        }
                    }
                }
            }
        }
    }
}

pub(super) fn coverage(report: &Report) -> Markup {
    let coverage = &report.results.coverage;
    let mut executed: Vec<_> = coverage.iter().collect();
    executed.sort_by_key(|(_, times)| Reverse(**times));
    let never: Vec<&Kind> = Kind::ALL.iter().filter(|kind| !coverage.contains_key(kind.name())).collect();
    html! {
        section #coverage {
            h2 { "Coverage " span.quiet { (Kind::ALL.len() - never.len()) " of " (Kind::ALL.len()) " supported node kinds were executed" } }
            @if !never.is_empty() {
                h3 { "Never executed" }
                dl {
                    @for family in never.chunk_by(|a, b| a.family() == b.family()) {
                        dt { (family[0].family()) }
                        dd { (family.iter().map(|kind| kind.name()).collect::<Vec<_>>().join(", ")) }
                    }
                }
            }
            h3 { "Times executed" }
            ul.kinds {
                @for (kind, times) in executed {
                    @let kind = clipped(kind, 400);
                    li { a href=(filter_link(&[("kind", &kind)])) { (kind) } span { (number(*times)) } }
                }
            }
        }
    }
}
