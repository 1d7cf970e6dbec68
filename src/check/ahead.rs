//! Runs the next stages of a long case on other threads, before their turn to be judged has come.

use super::activity::lock;
use super::execution::{Call, Execution, Executor, Plan};
use crate::corpus::address;
use crate::interp::Coverage;
use rayon::prelude::*;
use std::sync::Mutex;

/// Below this many steps of `bytecode`, translating for another thread costs more than it gains.
pub(super) const LONG_RUN: u64 = 500_000;
const STAGES_PER_THREAD: usize = 4;

/// Runs that have not been asked for yet. One that never is leaves no trace, so the threads change no result.
#[derive(Default)]
pub(super) struct Ahead<'a> {
    runs: Vec<(Execution<'a>, Coverage)>,
    idle: Mutex<Vec<Executor>>,
}

impl<'a> Ahead<'a> {
    /// Runs the first few plans, unless the very first has been run.
    pub fn prepare(&mut self, model: &Executor, call: Call, plans: impl Iterator<Item = Plan<'a>>) {
        let (threads, mut plans) = (rayon::current_num_threads(), plans.peekable());
        if threads == 1 || plans.peek().is_none_or(|first| self.position(first).is_some()) {
            return;
        }
        let plans: Vec<_> = plans.take(threads * STAGES_PER_THREAD).collect();
        let idle = || lock(&self.idle);
        let run = |plan| {
            let spare = idle().pop();
            let mut executor = spare.unwrap_or_else(|| model.sibling());
            let run = (executor.execute(call, plan), std::mem::take(&mut executor.coverage));
            idle().push(executor);
            run
        };
        self.runs = plans.into_par_iter().with_max_len(1).map(run).collect();
    }

    /// The run of this plan: from among the prepared ones, or else made now.
    pub fn execute(&mut self, executor: &mut Executor, call: Call, plan: Plan<'a>) -> Execution<'a> {
        let Some(position) = self.position(&plan) else { return executor.execute(call, plan) };
        let (run, coverage) = self.runs.swap_remove(position);
        executor.coverage.add(&coverage);
        run
    }

    fn position(&self, plan: &Plan) -> Option<usize> {
        let key = |Plan { graph, max_steps, is_counted, .. }: &Plan<'_>| (address(graph), *max_steps, *is_counted);
        self.runs.iter().position(|(run, _)| key(&run.plan) == key(plan))
    }
}
