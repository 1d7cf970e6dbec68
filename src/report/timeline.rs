//! A case's stages in a few rows: one for each tier, which names only the stages at which something changes.

use super::text::{clipped, number};
use super::tier::part_name;
use crate::corpus::{COMPILED, without_ending};
use crate::verdict::{Depth, Detailed, StageDetails, StageResult, Verdict};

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
    fn remark(&self) -> String {
        let deoptimization = self.details.deoptimized_at.as_ref().filter(|_| self.details.resumed);
        let deoptimization = deoptimization.map(|at| format!("deoptimized at node {} ({})", at.node, at.reason));
        [self.stage.reason.clone(), deoptimization].into_iter().flatten().collect::<Vec<_>>().join("; ")
    }

    /// The remark after a colon, safe to show.
    pub fn suffix(&self) -> String {
        let remark = self.remark();
        if remark.is_empty() { remark } else { format!(": {}", clipped(&remark, 200)) }
    }

    /// Equal for stages that end alike, whatever their nodes' numbers.
    fn likeness(&self) -> (&str, Option<&str>, Option<&str>) {
        let deoptimization = self.details.deoptimized_at.as_ref().map(|at| at.reason.as_str());
        (self.word(), self.details.blocker.as_deref().or(self.stage.reason.as_deref()), deoptimization)
    }
}

impl Row<'_> {
    /// The stage of a row that is named after it, such as `parsed`.
    fn only_stage(&self) -> Option<&Moment<'_>> {
        self.moments.first().filter(|first| self.moments.len() == 1 && first.stage.name == self.name)
    }

    /// Such as `3 pass, 12 mismatch`, or how the only stage ended.
    pub fn tally(&self) -> String {
        if let Some(only) = self.only_stage() {
            return [only.word(), &if only.is_turn { only.suffix() } else { String::new() }].concat();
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
        self.moments.iter().filter(|moment| moment.is_turn && self.only_stage().is_none())
    }
}

/// A case's stages, with the machine code right after the compilation that made it.
pub(super) fn in_order(case: &Detailed) -> Vec<(&StageResult, &StageDetails)> {
    let mut stages: Vec<_> = case.detailed_stages().collect();
    let second_compilation = stages.iter().position(|(stage, _)| without_ending(&stage.name) != stage.name);
    if let Some(start) = second_compilation.filter(|_| case.stages.last().is_some_and(|last| last.name == COMPILED)) {
        stages[start..].rotate_right(1);
    }
    stages
}

pub(super) fn rows(case: &Detailed) -> Vec<Row<'_>> {
    let mut rows: Vec<Row> = Vec::new();
    for (stage, details) in in_order(case) {
        let mut moment = Moment { stage, details, is_turn: false };
        let starts_compilation = Depth::of_stage(&stage.name) == Depth::Parsed && stage.name != "parsed";
        moment.is_turn = match rows.last().and_then(|row| row.moments.last()).filter(|_| !starts_compilation) {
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
