//! A case's stages in a few rows: one for each tier, which names only the stages at which something changes.

use super::text::number;
use super::tier::part_name;
use crate::check::{Detailed, StageDetails, StageResult, Verdict};

/// The word for a stage that deoptimized and then passed.
pub(super) const RESUMED: &str = "resumed";

pub(super) struct Moment<'a> {
    pub stage: &'a StageResult,
    details: &'a StageDetails,
    /// It ends otherwise than the stage before it.
    pub is_turn: bool,
}

/// Consecutive stages of one tier of one compilation.
pub(super) struct Row<'a> {
    pub name: String,
    pub moments: Vec<Moment<'a>>,
}

/// How a stage ended, in a word.
pub(super) fn ending(stage: &StageResult, details: &StageDetails) -> &'static str {
    if stage.verdict == Verdict::Pass && details.resumed { RESUMED } else { stage.verdict.name() }
}

impl Moment<'_> {
    pub fn word(&self) -> &'static str {
        ending(self.stage, self.details)
    }

    pub fn sign(&self) -> char {
        match self.stage.verdict {
            Verdict::Pass if self.details.resumed => '↻',
            Verdict::Pass => '✓',
            Verdict::Mismatch => '✗',
            Verdict::Unsupported => '?',
            Verdict::Exhausted => '∞',
            Verdict::Invalid => '!',
            Verdict::Deoptimized => '↩',
        }
    }

    /// Why it ended so; empty for a plain pass.
    pub fn remark(&self) -> String {
        let deoptimization = self.details.deoptimized_at.as_ref().filter(|_| self.details.resumed);
        let deoptimization = deoptimization.map(|at| format!("deoptimized at node {} ({})", at.node, at.reason));
        [self.stage.reason.clone(), deoptimization].into_iter().flatten().collect::<Vec<_>>().join("; ")
    }

    /// Equal for stages that end alike, whatever their nodes' numbers.
    fn likeness(&self) -> (&str, Option<&str>, Option<&str>) {
        let deoptimization = self.details.deoptimized_at.as_ref().map(|at| at.reason.as_str());
        (self.word(), self.stage.blocker().or(self.stage.reason.as_deref()), deoptimization)
    }
}

impl Row<'_> {
    /// Such as `3 pass, 12 mismatch`, or only the word for a single stage.
    pub fn tally(&self) -> String {
        if let [only] = &self.moments[..] {
            return only.word().into();
        }
        let mut counts: Vec<(&str, usize)> = Vec::new();
        for word in self.moments.iter().map(Moment::word) {
            match counts.iter_mut().find(|(known, _)| *known == word) {
                Some((_, count)) => *count += 1,
                None => counts.push((word, 1)),
            }
        }
        counts.iter().map(|(word, count)| format!("{} {word}", number(*count))).collect::<Vec<_>>().join(", ")
    }

    pub fn turns(&self) -> impl Iterator<Item = &Moment<'_>> {
        self.moments.iter().filter(|moment| moment.is_turn)
    }
}

pub(super) fn rows(case: &Detailed) -> Vec<Row<'_>> {
    let mut rows: Vec<Row> = Vec::new();
    for (stage, details) in case.detailed_stages() {
        let mut moment = Moment { stage, details, is_turn: false };
        moment.is_turn = match rows.last().and_then(|row| row.moments.last()) {
            Some(before) => before.likeness() != moment.likeness(),
            None => !moment.remark().is_empty(),
        };
        let name = part_name(&stage.name);
        match rows.last_mut().filter(|row| row.name == name) {
            Some(row) => row.moments.push(moment),
            None => rows.push(Row { name, moments: vec![moment] }),
        }
    }
    rows
}
