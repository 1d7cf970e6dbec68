//! What the proofs of a run come to, and how a refuted step reads.

use super::case_text::{MOST_DIFF_LINES, Sides, put_difference};
use super::paint::{heading, verdict_style};
use super::text::{clipped, counted, number, printable, put};
use super::tier::{TIERS, tier};
use super::{Results, Settings};
use crate::corpus::without_ending;
use crate::verdict::{Assumption, Depth, Proof, ProofKind, ProofVerdict, Verdict};
use console::style;
use serde::{Serialize, Serializer};
use std::collections::{BTreeMap, BTreeSet};

pub(super) const EXPLORED_WORDS: [&str; 3] = ["explored", "refuted", "not explored"];
const MOST_STEPS: usize = 20;
const MOST_REASONS: usize = 10;

/// How many steps are of each kind.
#[derive(Clone, Copy, Default)]
pub(crate) struct ProofTally([usize; ProofKind::ALL.len()]);

impl ProofTally {
    pub fn add(&mut self, proof: &Proof) {
        self.0[proof.kind() as usize] += 1;
    }

    pub fn of(&self, kind: ProofKind) -> usize {
        self.0[kind as usize]
    }

    pub fn total(&self) -> usize {
        self.0.iter().sum()
    }

    pub fn describe(&self) -> String {
        let words = ProofKind::ALL.into_iter().filter_map(|kind| match (kind, number(self.of(kind))) {
            (ProofKind::OneCall | ProofKind::Unchanged, _) if self.of(kind) == 0 => None,
            (ProofKind::OneCall, count) => Some(format!("{count} proved only for the arguments that a test bound")),
            (_, count) => Some(format!("{count} {kind}")),
        });
        format!("{}: {}", counted(self.total(), "step"), Vec::from_iter(words).join(", "))
    }
}

impl Serialize for ProofTally {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(ProofKind::ALL.map(|kind| (kind, self.of(kind))))
    }
}

#[derive(Default)]
pub(super) struct ProofSummary<'a> {
    pub whole: ProofTally,
    /// By the number of the tier.
    pub tiers: BTreeMap<usize, ProofTally>,
    /// By tier, and by the phase's name without its compilation's ending.
    pub phases: BTreeMap<(usize, &'a str), ProofTally>,
    /// How many steps of each verdict rest on each assumption.
    pub assumptions: BTreeMap<(&'a Assumption, ProofVerdict), usize>,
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
                tally.add(proof);
            }
            for assumption in &proof.assumes {
                *summary.assumptions.entry((assumption, proof.verdict)).or_default() += 1;
            }
            if let Some(cause) = proof.blocker() {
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

pub(super) fn step_facts(proof: &Proof) -> Vec<(&'static str, String)> {
    let bridged = (!proof.bridges.is_empty()).then(|| {
        ("bridges", format!("the stages that hold {}; any phase between may be at fault", proof.bridges.join(", ")))
    });
    let step = [("step", format!("from {} to {}", proof.from, proof.to))].into_iter().chain(bridged);
    let assumed = proof.assumes.iter().map(|assumption| ("assumes", assumption.to_string()));
    let others =
        [("fails the run", &proof.gate.failure), ("listed cause", &proof.gate.cause), ("reason", &proof.reason)];
    let lines: Vec<_> = proof.parts_at.iter().map(ToString::to_string).collect();
    let place = (!lines.is_empty()).then(|| ("the graphs part at", lines.join(" in ")));
    let others = others.into_iter().filter_map(|(label, fact)| Some((label, fact.clone()?)));
    step.chain(assumed).chain(others).chain(place).map(|(label, fact)| (label, clipped(&fact, 400).into())).collect()
}

/// The verdict of a step, and all that its result says about it.
pub(super) fn put_step(out: &mut String, proof: &Proof, most_diff_lines: usize) {
    let verdict = verdict_style(look(proof.verdict)).apply_to(proof.verdict.to_string().to_uppercase());
    put!(out, "{verdict} {} [{}]", style(clipped(&proof.method, 400)).bold(), printable(&proof.id));
    for (label, fact) in step_facts(proof) {
        put!(out, "  {label}: {fact}");
    }
    if let Some(found) = &proof.counterexample {
        put_difference(out, &found.difference, &Sides::between(&proof.from, &proof.to), most_diff_lines);
    }
}

/// One step, with the command that explains it further.
pub(super) fn describe_step(proof: &Proof, settings: &Settings) -> String {
    let mut out = String::new();
    put_step(&mut out, proof, MOST_DIFF_LINES);
    put!(out, "  {}", style(settings.show_command(&proof.id, &proof.file)).dim());
    out
}

/// What `--explore` without `--prove` comes to, for the steps that no call ran.
pub(super) fn describe_explored(steps: &[Proof]) -> String {
    let count = |word| steps.iter().filter(|step| explored_word(step) == word).count();
    let [agreed, refuted, open] = EXPLORED_WORDS.map(|word| number(count(word)));
    let all = counted(steps.len(), "step");
    format!("{all} without a call: {agreed} explored with no difference, {refuted} refuted, {open} not explored")
}

/// How far the steps reach in the methods that have no case.
pub(super) fn describe_uncalled(results: &Results) -> Option<String> {
    let called: BTreeSet<&str> = results.cases.iter().map(|case| &*case.result.method).collect();
    let mut methods: BTreeMap<&str, (bool, bool)> = BTreeMap::new();
    for step in results.steps().iter().filter(|step| !called.contains(&*step.method)) {
        let is_explored = step.explored.as_ref().is_some_and(|explored| explored.compared > 0);
        let (has_gap, has_end) = methods.entry(&step.method).or_default();
        *has_gap |= step.verdict == ProofVerdict::Unknown && !is_explored;
        *has_end |= Depth::of_stage(&step.to) == Depth::Final;
    }
    let to_end = number(methods.values().filter(|(has_gap, has_end)| *has_end && !has_gap).count());
    let is_whole = results.settings.stage.is_none() && methods.values().any(|(_, has_end)| *has_end);
    is_whole.then(|| {
        format!(
            "Each step to the end is decided or explored in {to_end} of {} without a call.",
            counted(methods.len(), "method")
        )
    })
}

/// How a step ends in a run that only explores it. No proof was asked for, so it is not "unknown".
pub(super) fn explored_word(step: &Proof) -> &'static str {
    match step.verdict {
        ProofVerdict::Refuted => EXPLORED_WORDS[1],
        _ if step.is_checked() => EXPLORED_WORDS[0],
        _ => EXPLORED_WORDS[2],
    }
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
    if !summary.assumptions.is_empty() {
        heading(out, "What verdicts assume");
    }
    for ((assumption, verdict), count) in summary.assumptions.iter().take(MOST_REASONS) {
        put!(out, "  {:>13}  {verdict:<7}  {}", counted(*count, "step"), clipped(&assumption.to_string(), 160));
    }
    let cells = |cell: &dyn Fn(ProofKind) -> String| ProofKind::ALL.map(|kind| format!("{:>12}", cell(kind))).join(" ");
    if !summary.tiers.is_empty() {
        heading(out, &format!("{:<12} {}", "Steps to", cells(&|kind| kind.to_string())));
    }
    for (tier, tally) in &summary.tiers {
        put!(out, "{:<12} {}", TIERS[*tier], cells(&|kind| number(tally.of(kind))));
    }
}
