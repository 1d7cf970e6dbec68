//! The proofs in index.html: refuted steps, a table by phase, and why steps are unknown.

use super::tables::{MOST_ROWS, count};
use crate::report::proofs::{describe_step, look};
use crate::report::text::{clipped, printable};
use crate::report::tier::TIERS;
use crate::report::{Report, Settings};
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

fn step(proof: &Proof, settings: &Settings) -> Markup {
    html! {
        details {
            summary { (badge(proof.verdict)) " " code { (clipped(&proof.method, 200)) } " at " (clipped(&proof.to, 200)) }
            pre tabindex="0" { (console::strip_ansi_codes(&describe_step(proof, settings))) }
        }
    }
}

pub(super) fn section(report: &Report) -> Markup {
    let Some(proofs) = &report.results.proofs else { return html! {} };
    let summary = &report.proofs;
    let mut notable: Vec<_> =
        proofs.iter().filter(|proof| proof.fails() || proof.verdict == ProofVerdict::Refuted).collect();
    notable.sort_by_key(|proof| !proof.fails());
    html! {
        section #proofs {
            h2 { "Proofs " span.quiet { (summary.whole.describe()) } }
            @for proof in notable.into_iter().take(MOST_ROWS) { (step(proof, &report.results.settings)) }
            table {
                thead { tr { th { "Steps to" } @for kind in ProofKind::ALL { th.count { (title(kind)) } } } }
                @for (tier, sum) in &summary.tiers {
                    tbody {
                        tr { th scope="row" { (TIERS[*tier]) } @for kind in ProofKind::ALL { (count(sum.of(kind))) } }
                        @for ((_, phase), tally) in summary.phases.iter().filter(|((own, phase), _)| own == tier && *phase != TIERS[*tier]).take(MOST_ROWS) {
                            tr { td { (printable(phase)) } @for kind in ProofKind::ALL { (count(tally.of(kind))) } }
                        }
                    }
                }
            }
            @if !summary.assumptions.is_empty() {
                table {
                    thead { tr { th { "What verdicts assume" } th { "Verdict" } th.count { "Steps" } } }
                    tbody {
                        @for ((assumption, verdict), steps) in summary.assumptions.iter().take(MOST_ROWS) {
                            tr { td { (clipped(&assumption.to_string(), 200)) } td { (badge(*verdict)) } (count(*steps)) }
                        }
                    }
                }
            }
            @if !summary.obstacles.is_empty() {
                table {
                    thead { tr { th { "Why steps are unknown" } th.count { "Steps" } th { "Example" } } }
                    tbody {
                        @for (cause, steps, example) in summary.obstacles.iter().take(MOST_ROWS) {
                            tr { td { (clipped(cause, 200)) } (count(*steps)) td { code { (clipped(&example.method, 120)) } " at " (clipped(&example.to, 120)) } }
                        }
                    }
                }
            }
        }
    }
}
