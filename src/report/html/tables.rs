//! The tables of index.html: stages, packages, blockers and coverage.

use super::tags::Tag;
use super::totals::standings;
use super::{badge, filter_link, worded_badge};
use crate::ir::Kind;
use crate::report::Report;
use crate::report::methods::MethodCount;
use crate::report::summary::{Blocker, STAGE_VERDICTS, StageTally, Summary, package};
use crate::report::text::{clipped, counted, number, printable};
use crate::report::tier::{TIERS, tier};
use crate::report::timeline::RESUMED;
use crate::report::unchecked::{Omission, Unchecked};
use maud::{Markup, html};
use std::cmp::Reverse;
use std::collections::BTreeMap;

pub(super) const MOST_ROWS: usize = 500;

/// The number, as a link to what it counts.
pub(super) fn linked_count(count: usize, address: String) -> Markup {
    html! { @if count == 0 { td.count.quiet { "0" } } @else { td.count { a href=(address) { (number(count)) } } } }
}

fn stage_row(row: &StageTally, title: Markup) -> Markup {
    let name = clipped(row.name, 400);
    let counts = STAGE_VERDICTS.map(|verdict| (verdict.name(), row.tally.of(verdict)));
    html! {
        td { (title) }
        @for (word, count) in counts.into_iter().chain([(RESUMED, row.resumed)]) {
            (linked_count(count, filter_link(&[("stage", &name), ("verdict", word)])))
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

pub(super) fn packages(report: &Report) -> Markup {
    let mut by_package: BTreeMap<&str, Vec<_>> = BTreeMap::new();
    report.results.cases.iter().for_each(|case| by_package.entry(package(&case.result.method)).or_default().push(case));
    let columns = standings(report.results.cases.iter());
    let of_methods = MethodCount::ALL.into_iter().filter(|which| *which != MethodCount::Mismatch);
    html! {
        section #packages {
            h2 { "Packages" }
            table {
                tr { td {} th.group colspan="5" { "Methods" } th.group colspan=(columns.len()) { "Cases" } }
                tr {
                    th { "Package" }
                    @for which in of_methods.clone() { th.count { (which.words()) } }
                    @for (word, look, _) in &columns { th.count { (worded_badge(word, *look)) } }
                }
                @for totals in report.summary.packages.iter().take(MOST_ROWS) {
                    @let (name, own) = (clipped(totals.name, 400), standings(by_package[totals.name].iter().copied()));
                    tr {
                        td { (name) }
                        @for which in of_methods.clone() {
                            @let only = Tag::OfMethod(which).to_string();
                            (linked_count(totals.methods.count(which), filter_link(&[("package", &name), ("only", &only)])))
                        }
                        @for (word, ..) in &columns {
                            @let count = own.iter().find(|(known, ..)| known == word).map_or(0, |(.., count)| *count);
                            (linked_count(count, filter_link(&[("what", "cases"), ("package", &name), ("verdict", word)])))
                        }
                    }
                }
            }
        }
    }
}

pub(super) fn blockers(summary: &Summary) -> Markup {
    let table = |title: &str, blockers: &[Blocker], is_later| {
        html! {
            @if !blockers.is_empty() {
                h3 { (title) }
                div.tall tabindex="0" {
                    table {
                        tr { th.count { "Methods" } th.count { "Cases" } th { "Verdict" } th { "Blocked by" } }
                        @for blocker in blockers.iter().take(MOST_ROWS) {
                            @let link = Tag::Blocked { is_later, verdict: blocker.verdict, blocker: blocker.blocker }.link();
                            tr {
                                (linked_count(blocker.methods, link.clone())) (linked_count(blocker.cases, link))
                                td { (badge(blocker.verdict)) } td { (clipped(blocker.blocker, 400)) }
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
            (table("In the first stage", &summary.blockers, false))
            (table("In later stages", &summary.later_blockers, true))
            @if !summary.approximations.is_empty() {
                h3 { "Approximations used" }
                ul {
                    @for (name, uses) in &summary.approximations {
                        li { code { (printable(name)) } ": " a href=(Tag::Approximation(name).link()) { (counted(*uses, "case")) } }
                    }
                }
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
                            tr {
                                th scope="row" {
                                    @if let Omission::OfCapture(_) = row.what { (row.extent()) }
                                    @else { a href=(Tag::Unchecked(row.what, row.reason).link()) { (row.extent()) } }
                                }
                                td { (clipped(row.reason, 400)) } td { code { (clipped(row.example, 120)) } }
                            }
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
