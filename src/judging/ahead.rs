//! Runs the next stages of a long case on other threads, before their turn to be judged has come.

use super::execution::{Call, Execution, GraphRunner, RunPlan};
use crate::corpus::address;
use crate::pool::Pool;
use crate::semantics::Coverage;
use rayon::prelude::*;

/// Below this many steps of `bytecode`, translating for another thread costs more than it gains.
pub(super) const LONG_RUN: u64 = 500_000;
const STAGES_PER_THREAD: usize = 4;

/// Runs that have not been asked for yet. One that never is leaves no trace, so the threads change no result.
#[derive(Default)]
pub(super) struct Ahead<'a> {
    runs: Vec<(Execution<'a>, Coverage)>,
    runners: Pool<GraphRunner>,
}

impl<'a> Ahead<'a> {
    /// Runs the first few plans, unless the very first has been run.
    pub fn prepare(&mut self, model: &GraphRunner, call: Call, plans: impl Iterator<Item = RunPlan<'a>>) {
        let (threads, mut plans) = (rayon::current_num_threads(), plans.peekable());
        if threads == 1 || plans.peek().is_none_or(|first| self.position(first).is_some()) {
            return;
        }
        let plans: Vec<_> = plans.take(threads * STAGES_PER_THREAD).collect();
        let run = |plan| {
            self.runners
                .lend(|| model.sibling(), |runner| (runner.execute(call, plan), std::mem::take(&mut runner.coverage)))
        };
        self.runs = plans.into_par_iter().with_max_len(1).map(run).collect();
    }

    /// The run of this plan: from among the prepared ones, or else made now.
    pub fn execute(&mut self, runner: &mut GraphRunner, call: Call, plan: RunPlan<'a>) -> Execution<'a> {
        let Some(position) = self.position(&plan) else { return runner.execute(call, plan) };
        let (run, coverage) = self.runs.swap_remove(position);
        runner.coverage.add(&coverage);
        run
    }

    fn position(&self, plan: &RunPlan) -> Option<usize> {
        let key = |RunPlan { routine, max_steps, is_counted, .. }: &RunPlan<'_>| {
            (address(routine.graph), *max_steps, *is_counted)
        };
        self.runs.iter().position(|(run, _)| key(&run.plan) == key(plan))
    }
}
