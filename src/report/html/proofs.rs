//! The steps in index.html: a table by phase, what their verdicts assume, and why some are unknown.

use super::filter_link;
use super::tables::{MOST_ROWS, linked_count};
use super::tags::Tag;
use crate::report::Report;
use crate::report::proofs::{EXPLORED_WORDS, explored_word, look};
use crate::report::text::{clipped, number, printable};
use crate::report::tier::TIERS;
use crate::verdict::{Proof, ProofKind, ProofVerdict};
use maud::{Markup, html};

fn badge(verdict: ProofVerdict) -> Markup {
    html! { span.verdict.(look(verdict).name()) { (verdict) } }
}

fn title(kind: ProofKind) -> Markup {
    match kind {
        ProofKind::Proved => badge(ProofVerdict::Proved),
        ProofKind::Bounded => badge(ProofVerdict::Bounded),
        ProofKind::Refuted => badge(ProofVerdict::Refuted),
        ProofKind::Unknown => badge(ProofVerdict::Unknown),
        ProofKind::OneCall => html! { span title="Proved only for the arguments that a test bound" { (kind) } },
        ProofKind::Unchanged => html! { span title="The step compares a graph with itself" { (kind) } },
    }
}

/// For a run that explored steps and proved none.
fn explored(steps: &[Proof]) -> Markup {
    html! {
        section #proofs {
            h2 { "Steps without a call " span.quiet { "they ran on made-up inputs; --prove would ask a solver" } }
            p {
                @for word in EXPLORED_WORDS {
                    a.tag href=(filter_link(&[("verdict", word)])) {
                        (word) " " b { (number(steps.iter().filter(|step| explored_word(step) == word).count())) }
                    } " "
                }
            }
        }
    }
}

pub(super) fn section(report: &Report) -> Markup {
    let Some(proofs) = &report.results.proofs else { return html! {} };
    if report.results.settings.prove.is_none() {
        return explored(proofs);
    }
    let summary = &report.proofs;
    html! {
        section #proofs {
            h2 { "Proofs " span.quiet { (summary.whole.describe()) } }
            table {
                thead { tr { th { "Steps to" } @for kind in ProofKind::ALL { th.count { (title(kind)) } } } }
                @for (tier, sum) in &summary.tiers {
                    tbody {
                        tr { th scope="row" { details { summary { (TIERS[*tier]) } } } @for kind in ProofKind::ALL { (linked_count(sum.of(kind), Tag::StepTo(*tier, None, kind).link())) } }
                        @for ((_, phase), tally) in summary.phases.iter().filter(|((own, phase), _)| own == tier && *phase != TIERS[*tier]).take(MOST_ROWS) {
                            tr.phase { td { (printable(phase)) } @for kind in ProofKind::ALL { (linked_count(tally.of(kind), Tag::StepTo(*tier, Some(phase), kind).link())) } }
                        }
                    }
                }
            }
            @if !summary.assumptions.is_empty() {
                table {
                    thead { tr { th { "What verdicts assume" } th { "Verdict" } th.count { "Steps" } } }
                    tbody {
                        @for ((assumption, verdict), steps) in summary.assumptions.iter().take(MOST_ROWS) {
                            tr { td { (clipped(&assumption.to_string(), 200)) } td { (badge(*verdict)) } (linked_count(*steps, Tag::Assumes(assumption, *verdict).link())) }
                        }
                    }
                }
            }
            @if !summary.obstacles.is_empty() {
                table {
                    thead { tr { th { "Why steps are unknown" } th.count { "Steps" } th { "Example" } } }
                    tbody {
                        @for (cause, steps, example) in summary.obstacles.iter().take(MOST_ROWS) {
                            tr { td { (clipped(cause, 200)) } (linked_count(*steps, Tag::Obstacle(cause).link())) td { code { (clipped(&example.method, 120)) } " at " (clipped(&example.to, 120)) } }
                        }
                    }
                }
            }
        }
    }
}
