//! The steps whose verdicts differ between two runs.

use crate::report::Results;
use crate::report::text::counted;
use crate::verdict::{Proof, ProofVerdict};

/// The steps of one name. Each run counts with the worst of them.
pub(super) struct StepChange<'a> {
    pub old: Option<&'a Proof>,
    pub new: &'a Proof,
}

impl StepChange<'_> {
    pub fn is_broken(&self) -> bool {
        self.new.verdict == ProofVerdict::Refuted
    }

    pub fn how(&self) -> String {
        format!("{} -> {}", self.old.map_or("new".into(), Proof::qualified_verdict), self.new.qualified_verdict())
    }
}

/// The newly refuted come first. There is no answer unless the new run has proofs.
pub(super) fn changes<'a>(old: &'a Results, new: &'a Results) -> Option<Vec<StepChange<'a>>> {
    let [before, after] = [old.steps(), new.proofs.as_ref()?].map(Proof::worst_by_name);
    let change = |(name, new): (_, &'a Proof)| StepChange { old: before.get(&name).copied(), new };
    // A refutation that the old run did not look for is news, unless the expectations know of it.
    let is_news = |change: &StepChange| match change.old {
        Some(old) if old.verdict == change.new.verdict => old.assumes != change.new.assumes,
        Some(_) => true,
        None => change.is_broken() && (old.proofs.is_some() || change.new.fails()),
    };
    let mut changes: Vec<_> = after.into_iter().map(change).filter(is_news).collect();
    changes.sort_by_key(|change| std::cmp::Reverse(change.new.verdict));
    Some(changes)
}

pub(super) fn totals(changes: &[StepChange]) -> String {
    let broken = changes.iter().filter(|change| change.is_broken()).count();
    format!("{} newly refuted, {} with another verdict", counted(broken, "step"), changes.len() - broken)
}
