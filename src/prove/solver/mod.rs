//! Asks an SMT solver whether a formula has a model.

mod cache;
mod process;
mod program;

pub(crate) use program::{Limits, Solver};

use super::term::{Precision, Script, Term};
use cache::Cache;
use process::{Answer, Process};
use std::path::Path;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

#[derive(Clone)]
pub(super) enum Outcome {
    /// There is no model.
    Impossible,
    /// The probes' values in a model.
    Possible(Vec<u64>),
    /// Why the solver did not say.
    Undecided(String),
}

/// The solver's processes and answers, which all threads share.
pub(super) struct Oracle {
    solver: Solver,
    cache: Cache,
    idle: Mutex<Vec<Process>>,
    /// How many queries went to the solver.
    pub solved: AtomicUsize,
}

impl Oracle {
    pub fn new(solver: Solver, cache_folder: Option<&Path>) -> Oracle {
        Oracle { solver, cache: Cache::open(cache_folder), idle: Mutex::default(), solved: AtomicUsize::new(0) }
    }

    /// Tries the coarse spelling first. If that is the finest allowed, a model may be none of the exact formula.
    /// Each query is added to the transcript, if there is one.
    pub fn decide(
        &self,
        formula: Term,
        probes: &[Term],
        finest: Precision,
        transcript: &mut Option<String>,
    ) -> Outcome {
        let mut ask = |script: &Script| {
            let answer = if formula.is_false() { Answer::Unsat } else { self.ask(script) };
            if let Some(transcript) = transcript {
                *transcript += &format!("{}(check-sat) ; {}\n(reset)\n", script.text, answer.word());
            }
            answer
        };
        let coarse = Script::new(formula, probes, Precision::Coarse);
        let answer = match ask(&coarse) {
            Answer::Sat(_) if !coarse.is_exact && finest == Precision::Exact => {
                ask(&Script::new(formula, probes, finest))
            }
            answer => answer,
        };
        match answer {
            Answer::Unsat => Outcome::Impossible,
            Answer::Sat(values) if values.len() == probes.len() => Outcome::Possible(values),
            Answer::Sat(_) => Outcome::Undecided("the solver failed: it gave no model".into()),
            Answer::TimedOut => Outcome::Undecided(format!("time-out: {} s", self.solver.limits.time.as_secs_f64())),
            Answer::Failed(cause) => Outcome::Undecided(format!("the solver failed: {cause}")),
        }
    }

    fn ask(&self, script: &Script) -> Answer {
        self.cache.get_or_solve(&self.solver.identity(), &script.text, || {
            self.solved.fetch_add(1, Relaxed);
            let idle = self.idle.lock().ok().and_then(|mut idle| idle.pop());
            let mut process = match idle.map_or_else(|| Process::start(&self.solver), Ok) {
                Ok(process) => process,
                Err(cause) => return Answer::Failed(cause.to_string()),
            };
            let answer = process.solve(script, &self.solver);
            if let (Answer::Sat(_) | Answer::Unsat, Ok(mut idle)) = (&answer, self.idle.lock()) {
                idle.push(process);
            }
            answer
        })
    }
}
