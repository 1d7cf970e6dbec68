//! Runs the later stages of one call, each with the steps that it deserves, and judges them.
//!
//! What it keeps between stages are only runs that it would otherwise repeat. No verdict depends on those before it.

use super::ahead::{Ahead, LONG_RUN};
use super::baseline::Baseline;
use super::excuses::directive::{self, OtherAnswers};
use super::excuses::{addresses, judge_run, machine_code};
use super::execution::{Call, Execution, GraphRunner, RunPlan, stage_graph};
use super::stage_verdict::{Decided, StageVerdict};
use crate::corpus::model::{MachineCode, Recording};
use crate::corpus::{Dump, address};
use crate::interp::Answers;
use crate::ir::Graph;
use crate::reason::Reason;
use crate::semantics::stop::{Budget, Stop};
use crate::verdict::{Excuse, Verdict};
use rustc_hash::FxHashMap;

/// The part of the budget that a stage gets if the graph that it was made from has used up the whole.
const SHARE_AFTER_EXHAUSTION: u64 = 64;
/// A smaller budget is soon spent, so `bytecode` leaves each compilation the whole of it.
const LARGE_BUDGET: u64 = 50_000_000;

/// A graph to judge.
#[derive(Clone, Copy)]
pub(crate) struct Candidate<'c, 'a> {
    pub graph: &'a Graph,
    /// The graphs that its compilation made before it.
    pub earlier: &'c [&'a Graph],
}

pub(crate) struct StageJudge<'a> {
    pub baseline: Baseline<'a>,
    max_steps: u64,
    other_answers: OtherAnswers<'a>,
    /// Whether a compilation's first graph uses up the budget, by its address.
    exhausts: FxHashMap<usize, bool>,
    ahead: Ahead<'a>,
}

impl<'a> StageJudge<'a> {
    /// Holds stages against what the JVM did. `bytecode` runs at once, and is held against that too.
    pub(super) fn of_jvm(
        runner: &mut GraphRunner,
        dump: &'a Dump,
        recording: &Recording<'a>,
        max_steps: u64,
        is_counted: bool,
    ) -> Result<StageJudge<'a>, Stop> {
        let (call, expected) = (Call::recorded(dump, recording.case), recording.expected.clone()?);
        let unjudged = Decided::Open(Verdict::Unsupported, Reason::default()).into();
        let mut baseline = Baseline { call, jvm: Some(expected), run: None, verdict: unjudged };
        match stage_graph(recording, &recording.bytecode) {
            Ok(graph) => {
                let mut run = runner.execute(call, RunPlan { is_counted, ..RunPlan::new(graph, max_steps) });
                if recording.others_ran {
                    run.approximations.note_for_all_stages("that no other thread writes during the call");
                }
                baseline.verdict = judge_run(runner, &baseline, &run);
                baseline.run = Some(run);
            }
            Err(stop) => baseline.verdict = StageVerdict::stopped(&stop),
        }
        Ok(StageJudge::new(baseline, max_steps))
    }

    /// Holds stages against a run of the interpreter.
    pub fn of_run(call: Call<'a>, run: Execution<'a>, max_steps: u64) -> StageJudge<'a> {
        StageJudge::new(Baseline::of_run(call, run), max_steps)
    }

    fn new(baseline: Baseline<'a>, max_steps: u64) -> StageJudge<'a> {
        let (other_answers, exhausts, ahead) = Default::default();
        StageJudge { baseline, max_steps, other_answers, exhausts, ahead }
    }

    /// Lets other threads start on the graphs that will be judged and counted next, if the call is long and ends.
    pub fn look_ahead(
        &mut self,
        runner: &mut GraphRunner,
        next: Candidate<'_, 'a>,
        later: impl Iterator<Item = &'a Graph>,
    ) {
        if self.baseline.run.as_ref().is_some_and(|run| run.steps >= LONG_RUN && run.outcome.is_ok()) {
            let max_steps = self.runaway_steps(runner).unwrap_or(u64::MAX).min(self.budget(runner, next));
            let plan = |graph| RunPlan { is_counted: true, ..RunPlan::new(graph, max_steps) };
            self.ahead.prepare(runner, self.baseline.call, [next.graph].into_iter().chain(later).map(plan));
        }
    }

    /// Runs a later stage, and judges it.
    pub fn judge(
        &mut self,
        runner: &mut GraphRunner,
        stage: Candidate<'_, 'a>,
        is_counted: bool,
    ) -> (Execution<'a>, StageVerdict) {
        let (runaway, budget) = (self.runaway_steps(runner), self.budget(runner, stage));
        let max_steps = runaway.map_or(budget, |limit| limit.min(budget));
        let plan = RunPlan { is_counted, ..RunPlan::new(stage.graph, max_steps) };
        let run = self.ahead.execute(runner, self.baseline.call, plan);
        if stage.earlier.is_empty() {
            self.exhausts.insert(address(stage.graph), run.ran_out_of_steps());
        }
        let against = |runner: &mut GraphRunner, baseline: &Baseline| judge_run(runner, baseline, &run);
        let verdict = match (self.baseline.questions(), &run.outcome) {
            (1.., Ok(_)) => self.other_answers.judge(runner, &self.baseline, run.resumed || run.questions > 0, against),
            // What `bytecode` needs with the answer false says nothing about a stage that got true.
            (1.., Err(stop @ Stop::Exhausted(_))) if runaway != Some(max_steps) => StageVerdict::stopped(stop),
            _ => against(runner, &self.baseline),
        };
        let verdict = match verdict.mismatch() {
            Some(_)
                if run.outcome.is_ok() && self.baseline.questions() == 0 && directive::may_be_unmet(&self.baseline) =>
            {
                StageVerdict::excused(Excuse::UnknownAnswers)
            }
            Some(_) if addresses::explain(runner, &self.baseline, &run, stage.earlier) => {
                StageVerdict::excused(Excuse::Address)
            }
            None if run.ran_out_of_steps() && budget < self.max_steps => {
                StageVerdict::stopped(&Budget::StepsAfterExhaustion(budget).into())
            }
            _ => verdict,
        };
        (run, verdict)
    }

    /// The verdict on what the dump records of the machine code.
    pub fn judge_machine_code(&mut self, runner: &mut GraphRunner, code: &MachineCode) -> StageVerdict {
        let against = |runner: &mut GraphRunner, baseline: &Baseline| machine_code::judge(runner, baseline, code);
        match code {
            // Whether it deoptimized is not recorded.
            MachineCode::Whole(_) | MachineCode::AfterReferenceCall(_) if self.baseline.questions() > 0 => {
                self.other_answers.judge(runner, &self.baseline, true, against)
            }
            _ => against(runner, &self.baseline),
        }
    }

    /// A call that is too long for `bytecode`, or for the graph that enters a compilation, would spend the whole budget
    /// again in each stage after that.
    fn budget(&mut self, runner: &mut GraphRunner, stage: Candidate<'_, 'a>) -> u64 {
        let (whole, call) = (self.max_steps, self.baseline.call);
        let is_spent = whole >= LARGE_BUDGET && self.baseline.run.as_ref().is_some_and(Execution::ran_out_of_steps)
            || self.runaway_steps(runner).is_none_or(|limit| limit > whole)
                && stage.earlier.first().is_some_and(|first| {
                    let exhausts = || runner.execute(call, RunPlan::new(*first, whole)).ran_out_of_steps();
                    *self.exhausts.entry(address(first)).or_insert_with(exhausts)
                });
        if is_spent { whole / SHARE_AFTER_EXHAUSTION } else { whole }
    }

    fn runaway_steps(&mut self, runner: &mut GraphRunner) -> Option<u64> {
        let interpreted = self.baseline.runaway_steps()?;
        if self.baseline.questions() == 0 {
            return Some(interpreted);
        }
        Some(self.other_answers.baseline(runner, &self.baseline, Answers::ALL_TRUE).runaway_steps()?.max(interpreted))
    }
}
