//! Asks an SMT solver whether a formula has a model.

mod cache;
mod known_queries;
mod process;
mod program;

pub(crate) use program::{Limits, Solver};

use crate::reason::Reason;
use crate::symbolic::term::{Model, Precision, Script, Term, cone};
use anyhow::{Context, Result};
use cache::Cache;
use process::{Answer, Process};
use rustc_hash::FxHashSet;
use std::path::Path;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

/// Solvers rarely answer a larger query in time, so it is not asked, unless the time limit allows more.
const MOST_TERMS: usize = 5_000;
const TERMS_IN_A_SECOND: usize = 1_000;
/// What is hard in one query about a step is mostly hard in the next. So after this many time-outs, each query of that
/// step gets only one part in `HURRY` of the time limit.
const PATIENCE: u32 = 1;
const HURRY: u32 = 10;
/// What satisfied one query of a compilation mostly satisfies its like in the next step, which saves asking.
const KEPT_MODELS: usize = 6;

/// The solver with this name or path, or else the first known one on the PATH. It has passed the known queries.
pub(crate) fn find_solver(wanted: Option<&str>, limits: Limits) -> Result<Solver> {
    let mut solver = Solver::locate(wanted, limits)?;
    known_queries::examine(&solver).context("cannot prove; check --solver and --solver-memory")?;
    solver.add_to_identity(&Process::start(&solver)?.version());
    Ok(solver)
}

/// The queries about one compilation.
#[derive(Default)]
pub(crate) struct Series {
    /// Those of the step under way, if they are to be written.
    pub transcript: Option<String>,
    time_outs: u32,
    /// The latest to have served comes last.
    models: Vec<Model>,
}

impl Series {
    /// The step's further queries are not likely to be answered.
    pub fn hurry(&mut self) {
        self.time_outs = self.time_outs.max(PATIENCE);
    }

    /// For queries that are small, and so are answered soon or never.
    pub fn hurried() -> Series {
        Series { time_outs: PATIENCE, ..Series::default() }
    }

    /// How many queries of a hurried series have run out of time.
    pub fn hurried_time_outs(&self) -> u32 {
        self.time_outs - PATIENCE
    }

    /// No step has less time for what another has spent.
    pub fn begin_step(&mut self, wants_queries: bool) {
        (self.transcript, self.time_outs) = (wants_queries.then(String::new), 0);
    }

    /// The probes' values, if the formula holds in one of the models.
    fn recall(&mut self, terms: &[Term], formula: Term, probes: &[Term]) -> Option<Vec<u64>> {
        let (position, found) = self.models.iter().enumerate().rev().find_map(|(position, model)| {
            let values = Some(model.values(terms)).filter(|values| values.get(&formula) == Some(&1))?;
            Some((position, probes.iter().map(|probe| Some(*values.get(probe)? as u64)).collect::<Option<_>>()?))
        })?;
        self.models[position..].rotate_left(1);
        Some(found)
    }

    fn remember(&mut self, model: Model) {
        self.models.push(model);
        self.models.drain(..self.models.len().saturating_sub(KEPT_MODELS));
    }
}

#[derive(Clone)]
pub(crate) enum Decision {
    /// There is no model.
    Impossible,
    /// The probes' values in a model.
    Possible(Vec<u64>),
    /// Why the solver did not say.
    Undecided(Reason),
}

/// The solver's processes and answers, which all threads share.
pub(crate) struct Oracle {
    solver: Solver,
    cache: Cache,
    idle: Mutex<Vec<Process>>,
    /// How many queries went to the solver.
    pub solved: AtomicUsize,
}

impl Oracle {
    pub fn new(solver: Solver, cache_folder: Option<&Path>) -> Oracle {
        let cache = Cache::open(cache_folder, solver.identity());
        Oracle { solver, cache, idle: Mutex::default(), solved: AtomicUsize::new(0) }
    }

    /// How large a query may be.
    pub fn most_terms(&self) -> usize {
        MOST_TERMS.max(TERMS_IN_A_SECOND * self.solver.limits.time.as_secs() as usize)
    }

    /// Tries the coarse spelling first. If that is the finest allowed, a model may be none of the exact formula.
    pub fn decide(&self, formula: Term, probes: &[Term], finest: Precision, series: &mut Series) -> Decision {
        let (limit, most_terms) = (self.solver.limits.time, self.most_terms());
        if cone(&[formula], &mut FxHashSet::default()).len() > most_terms {
            return Decision::Undecided(Reason::detailed(
                "too large",
                format!("a query of more than {most_terms} terms"),
            ));
        }
        let terms = cone(&[&[formula], probes].concat(), &mut FxHashSet::default());
        let wanted: Vec<_> = probes.iter().copied().chain(Model::unknowns(&terms)).collect();
        let time = if series.time_outs < PATIENCE { limit } else { limit / HURRY };
        let mut precision = Precision::Coarse;
        loop {
            let recalled = series.recall(&terms, formula, probes);
            if let (Some(values), None) = (&recalled, &series.transcript) {
                return Decision::Possible(values.clone());
            }
            let script = Script::new(formula, &wanted, precision);
            let answer = match &recalled {
                Some(_) => Answer::Sat(Vec::new()),
                None if formula.is_false() => Answer::Unsat,
                None => self.ask(&script, time),
            };
            if let Some(transcript) = &mut series.transcript {
                *transcript += &format!("{}(check-sat) ; {}\n(reset)\n", script.text, answer.word());
            }
            series.time_outs += u32::from(matches!(answer, Answer::TimedOut));
            let mut values = match (answer, recalled) {
                (_, Some(values)) => return Decision::Possible(values),
                (Answer::Sat(values), _) if values.len() == wanted.len() => values,
                (Answer::Sat(_), _) => {
                    return Decision::Undecided(Reason::detailed("the solver failed", "it gave no model"));
                }
                (Answer::Unsat, _) => return Decision::Impossible,
                (Answer::TimedOut, _) => {
                    return Decision::Undecided(Reason::detailed("time-out", format!("{} s", time.as_secs_f64())));
                }
                (Answer::Failed(cause), _) => return Decision::Undecided(Reason::detailed("the solver failed", cause)),
            };
            series.remember(Model::of(&terms, &values.split_off(probes.len())));
            if script.is_exact || precision == finest {
                return Decision::Possible(values);
            }
            precision = finest;
        }
    }

    fn ask(&self, script: &Script, time: Duration) -> Answer {
        self.cache.get_or_solve(&script.text, time, || {
            self.solved.fetch_add(1, Relaxed);
            let idle = self.idle.lock().ok().and_then(|mut idle| idle.pop());
            let mut process = match idle.map_or_else(|| Process::start(&self.solver), Ok) {
                Ok(process) => process,
                Err(cause) => return Answer::Failed(cause.to_string()),
            };
            let answer = process.solve(script, time);
            if let (Answer::Sat(_) | Answer::Unsat, Ok(mut idle)) = (&answer, self.idle.lock()) {
                idle.push(process);
            }
            answer
        })
    }
}
