//! What the proofs of a run come to, and how a refuted step reads.

use super::Settings;
use super::case_text::put_disagreement;
use super::paint::{heading, verdict_style};
use super::text::{clipped, counted, number, printable, put};
use super::tier::{TIERS, tier};
use crate::check::stage_names::without_ending;
use crate::check::{Proof, ProofVerdict, Verdict};
use console::style;
use std::collections::BTreeMap;

const MOST_STEPS: usize = 20;
const MOST_REASONS: usize = 10;

/// How many steps have each verdict.
#[derive(Clone, Copy, Default)]
pub(super) struct ProofTally([usize; 4]);

impl ProofTally {
    pub fn of(&self, verdict: ProofVerdict) -> usize {
        self.0[verdict as usize]
    }

    pub fn describe(&self) -> String {
        let verdicts = ProofVerdict::ALL.map(|verdict| format!("{} {verdict}", number(self.of(verdict))));
        format!("{}: {}", counted(self.0.iter().sum(), "step"), verdicts.join(", "))
    }
}

#[derive(Default)]
pub(super) struct ProofSummary<'a> {
    pub whole: ProofTally,
    /// By the number of the tier.
    pub tiers: BTreeMap<usize, ProofTally>,
    /// By tier, and by the phase's name without its compilation's ending.
    pub phases: BTreeMap<(usize, &'a str), ProofTally>,
    /// Why steps are unknown, with their number and one of them: the commonest first.
    pub obstacles: Vec<(&'a str, usize, &'a Proof)>,
}

impl<'a> ProofSummary<'a> {
    pub fn of(proofs: &'a [Proof]) -> Self {
        let (mut summary, mut obstacles) = (ProofSummary::default(), BTreeMap::new());
        for proof in proofs {
            let (tier, phase) = (tier(&proof.to), without_ending(&proof.to));
            for tally in [
                &mut summary.whole,
                summary.tiers.entry(tier).or_default(),
                summary.phases.entry((tier, phase)).or_default(),
            ] {
                tally.0[proof.verdict as usize] += 1;
            }
            if let Some(cause) = proof
                .reason
                .as_deref()
                .filter(|_| proof.verdict == ProofVerdict::Unknown)
                .and_then(|reason| reason.split(": ").next())
            {
                obstacles.entry(cause).or_insert((0, proof)).0 += 1;
            }
        }
        summary.obstacles = obstacles.into_iter().map(|(cause, (count, example))| (cause, count, example)).collect();
        summary.obstacles.sort_by_key(|(_, count, _)| std::cmp::Reverse(*count));
        summary
    }
}

/// The verdict of a case whose colour and sign a step's verdict takes.
pub(super) fn look(verdict: ProofVerdict) -> Verdict {
    match verdict {
        ProofVerdict::Proved | ProofVerdict::Bounded => Verdict::Pass,
        ProofVerdict::Refuted => Verdict::Mismatch,
        ProofVerdict::Unknown => Verdict::Unsupported,
    }
}

/// One step, with the command that proves it again.
pub(super) fn describe_step(proof: &Proof, settings: &Settings) -> String {
    let (mut out, verdict) =
        (String::new(), verdict_style(look(proof.verdict)).apply_to(proof.verdict.to_string().to_uppercase()));
    put!(out, "{verdict} {} [{}]", style(clipped(&proof.method, 400)).bold(), printable(&proof.id));
    put!(out, "  step: from {} to {}", printable(&proof.from), printable(&proof.to));
    for (label, fact) in [("fails the run", &proof.failure), ("listed cause", &proof.cause), ("reason", &proof.reason)]
    {
        fact.iter().for_each(|fact| put!(out, "  {label}: {}", clipped(fact, 400)));
    }
    proof.counterexample.iter().for_each(|found| put_disagreement(&mut out, found, &proof.from, 18));
    put!(out, "  {}", style(settings.prove_command(proof)).dim());
    out
}

/// The failing steps, one for each method and phase.
pub(super) fn put_failing_steps(out: &mut String, proofs: &[Proof], settings: &Settings) {
    let mut failing: Vec<_> = proofs.iter().filter(|proof| proof.fails()).collect();
    let all = failing.len();
    failing.dedup_by_key(|proof| (&proof.method, without_ending(&proof.to)));
    failing.iter().take(MOST_STEPS).for_each(|proof| *out += &format!("\n{}", describe_step(proof, settings)));
    if let left @ 1.. = all - failing.len().min(MOST_STEPS) {
        put!(out, "\n… and {}; the report has them all.", counted(left, "more failing step"));
    }
}

pub(super) fn put_proof_tables(out: &mut String, summary: &ProofSummary) {
    if !summary.obstacles.is_empty() {
        heading(out, "Why steps are unknown");
    }
    for (cause, count, _) in summary.obstacles.iter().take(MOST_REASONS) {
        put!(out, "  {:>13}  {}", counted(*count, "step"), clipped(cause, 160));
    }
    let cells = |cell: &dyn Fn(ProofVerdict) -> String| {
        ProofVerdict::ALL.map(|verdict| format!("{:>11}", cell(verdict))).join(" ")
    };
    if !summary.tiers.is_empty() {
        heading(out, &format!("{:<12} {}", "Steps to", cells(&|verdict| verdict.to_string())));
    }
    for (tier, tally) in &summary.tiers {
        put!(out, "{:<12} {}", TIERS[*tier], cells(&|verdict| number(tally.of(verdict))));
    }
}
