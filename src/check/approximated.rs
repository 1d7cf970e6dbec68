//! How much of a difference the approximations of an execution explain. Running it again on other values tells.

use super::compare::{Divergence, Rules, WHOLE_OUTCOME, divergences};
use super::execution::{Call, Execution, Executor, Plan};
use crate::corpus::Outcome;

/// The most steps that the further runs of one execution may take.
const RETRY_STEPS: u64 = 50_000_000;
/// How many other choices of all approximated values are tried.
const ALTERNATIVES: u64 = 8;
/// Outcomes that differ in more places are not compared place by place.
const MOST_PLACES: usize = 1 << 10;
/// A few choices do not find the extremes, so a number may be this many times further off than any of them moved it.
const SLACK: f64 = 16.0;

/// What trying the permitted results of `Math` shows.
#[derive(PartialEq)]
pub(super) enum Nudged {
    /// One choice gives the expected outcome.
    Fits,
    /// All were tried, and none does.
    NoneFits,
    Undecided,
}

/// Tries each result that the specification allows for the inexact calls. If those are too many, floats may be near.
pub(super) fn nudge(executor: &mut Executor, call: Call, run: &Execution, expected: &Outcome) -> Nudged {
    let mut choices: Vec<Vec<i64>> = vec![Vec::new()];
    let tolerances = run.approximations.tolerances();
    for tolerance in tolerances.iter().flatten().copied() {
        let extend = |choice: Vec<i64>| (-tolerance..=tolerance).map(move |nudge| [&choice[..], &[nudge]].concat());
        choices = choices.into_iter().flat_map(extend).collect();
    }
    if tolerances.is_none() || run.steps.saturating_mul(choices.len() as u64) > RETRY_STEPS {
        let is_near = |actual| call.compare([expected, actual], near(run)).is_none();
        return if run.outcome.as_ref().is_ok_and(is_near) { Nudged::Fits } else { Nudged::Undecided };
    }
    choices.sort_by_key(|choice| choice.iter().map(|nudge| nudge.abs()).sum::<i64>());
    let mut is_complete = true;
    for nudges in choices.into_iter().skip(1) {
        let calls = nudges.len();
        let retry = executor.execute(call, Plan { nudges, ..run.plan.repeated() });
        match &retry.outcome {
            Ok(actual) if call.agree([expected, actual]) => return Nudged::Fits,
            Ok(_) => is_complete &= retry.approximations.tolerances().is_some_and(|used| used.len() <= calls),
            Err(_) => is_complete = false,
        }
    }
    if is_complete { Nudged::NoneFits } else { Nudged::Undecided }
}

/// Lets floats differ by what the run's inexact results add up to.
pub(super) fn near(run: &Execution) -> Rules {
    Rules { ulps: run.approximations.inexact_results.min(32) * 2, ..Rules::default() }
}

/// The places of an outcome that say nothing about a graph.
#[derive(Default)]
pub(super) struct Doubts {
    /// With how far a number moved, if it is one.
    places: Vec<(String, Option<f64>)>,
    covers_everything: bool,
}

impl Doubts {
    /// Adds the places that move when the run's approximations take other values.
    pub fn add_moving(&mut self, executor: &mut Executor, call: Call, run: &Execution) {
        let (Ok(outcome), false) = (&run.outcome, run.approximations.names.is_empty()) else { return };
        let affordable = (RETRY_STEPS / run.steps.max(1)).clamp(2, ALTERNATIVES);
        self.covers_everything |= run.approximations.opaque;
        for alternative in 1..=affordable {
            if self.covers_everything {
                return;
            }
            match &executor.execute(call, Plan { alternative, ..run.plan.repeated() }).outcome {
                Ok(other) => self.add_differing(call, [outcome, other]),
                Err(_) => self.covers_everything = true,
            }
        }
    }

    /// Adds the places where two outcomes differ.
    pub fn add_differing(&mut self, call: Call, outcomes: [&Outcome; 2]) {
        let found = divergences(outcomes, call.args, &mut call.before(), Rules::default(), MOST_PLACES);
        self.covers_everything |= found.len() == MOST_PLACES || found.iter().any(|place| place.path == WHOLE_OUTCOME);
        self.places.extend(found.into_iter().map(|place| (place.path, place.distance)));
    }

    /// The first place where the expected and the actual outcome differ beyond doubt.
    pub fn unexplained(&self, call: Call, outcomes: [&Outcome; 2], rules: Rules) -> Option<Divergence> {
        let found = divergences(outcomes, call.args, &mut call.before(), rules, MOST_PLACES);
        found.into_iter().find(|wrong| !self.covers_everything && !self.cover(wrong))
    }

    fn cover(&self, wrong: &Divergence) -> bool {
        let own = wrong.path.trim_end_matches(".length");
        self.places.iter().any(|(path, moved)| match (moved, wrong.distance) {
            (Some(moved), Some(off)) if *path == wrong.path => moved.is_nan() || off <= SLACK * moved,
            _ => leads_to(path.trim_end_matches(".length"), own) || leads_to(own, path),
        })
    }
}

/// Whether the second path is the first, or goes on from it.
fn leads_to(start: &str, path: &str) -> bool {
    path.strip_prefix(start).is_some_and(|rest| rest.is_empty() || rest.starts_with(['.', '[']))
}
