//! What a stage is held against: the right outcome of a call, and how `bytecode` fared on it.

use super::execution::{Call, Execution};
use super::stage_verdict::StageVerdict;
use crate::corpus::Outcome;

/// How many times the steps of `bytecode` a later stage may take. Lowering spells one node out in about ten, and the
/// copy of an array, which `bytecode` counts in blocks, in many more.
const RUNAWAY_FACTOR: u64 = 256;
/// What any later stage may take on top, however little `bytecode` does.
const RUNAWAY_MARGIN: u64 = 50_000;

pub(crate) struct Baseline<'a> {
    pub call: Call<'a>,
    /// Absent where no JVM made the call, so that the outcome of `bytecode` takes its place.
    pub jvm: Option<&'a Outcome>,
    /// The run of `bytecode`, or of a step's earlier graph. Absent if it has no graph, and while it is itself judged.
    pub run: Option<Execution<'a>>,
    /// On that run.
    pub verdict: StageVerdict,
}

impl<'a> Baseline<'a> {
    /// For a call that no JVM made.
    pub fn of_run(call: Call<'a>, run: Execution<'a>) -> Baseline<'a> {
        let verdict = run.outcome.as_ref().map_or_else(StageVerdict::stopped, |_| StageVerdict::PASS);
        Baseline { call, jvm: None, run: Some(run), verdict }
    }

    pub fn expected(&self) -> Option<&Outcome> {
        self.jvm.or_else(|| self.own_outcome())
    }

    /// What the run gave.
    pub fn own_outcome(&self) -> Option<&Outcome> {
        self.run.as_ref()?.outcome.as_ref().ok()
    }

    /// The run, if it gave the right outcome.
    pub fn passing_run(&self) -> Option<&Execution<'a>> {
        self.run.as_ref().filter(|_| self.verdict.passes())
    }

    /// How often the run asks whether it is compiled code.
    pub fn questions(&self) -> u64 {
        self.run.as_ref().map_or(0, |run| run.questions)
    }

    /// The steps beyond which a later stage has run away.
    pub fn runaway_steps(&self) -> Option<u64> {
        Some(self.passing_run()?.steps.saturating_mul(RUNAWAY_FACTOR).saturating_add(RUNAWAY_MARGIN))
    }
}
