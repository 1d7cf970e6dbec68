//! The steps whose verdicts differ between two runs.

use crate::check::{Proof, ProofVerdict};
use crate::report::Results;
use crate::report::text::counted;

/// The steps of one name. Each run counts with the worst of them.
pub(super) struct StepChange<'a> {
    pub old: Option<ProofVerdict>,
    pub new: &'a Proof,
}

impl StepChange<'_> {
    pub fn is_broken(&self) -> bool {
        self.new.verdict == ProofVerdict::Refuted
    }

    pub fn how(&self) -> String {
        format!("{} -> {}", self.old.map_or("new".into(), |old| old.to_string()), self.new.verdict)
    }
}

/// The newly refuted come first. There is no answer unless both runs have proofs.
pub(super) fn changes<'a>(old: &'a Results, new: &'a Results) -> Option<Vec<StepChange<'a>>> {
    let [old, new] = [old.proofs.as_ref()?, new.proofs.as_ref()?].map(Proof::worst_by_name);
    let change = |(name, new): (_, &'a Proof)| StepChange { old: old.get(&name).map(|old| old.verdict), new };
    let is_news = |change: &StepChange| change.old.map_or(change.is_broken(), |old| old != change.new.verdict);
    let mut changes: Vec<_> = new.into_iter().map(change).filter(is_news).collect();
    changes.sort_by_key(|change| std::cmp::Reverse(change.new.verdict));
    Some(changes)
}

pub(super) fn totals(changes: &[StepChange]) -> String {
    let broken = changes.iter().filter(|change| change.is_broken()).count();
    format!("{} newly refuted, {} with another verdict", counted(broken, "step"), changes.len() - broken)
}
