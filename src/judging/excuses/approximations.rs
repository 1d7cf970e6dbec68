//! How much of a difference the approximations of an execution explain. Running it again on other values tells.

use crate::corpus::Outcome;
use crate::judging::baseline::Baseline;
use crate::judging::execution::{Call, Execution, GraphRunner, RunPlan};
use crate::judging::stage_verdict::StageVerdict;
use crate::verdict::Excuse;
use crate::verdict::compare::{Divergence, Rules, WHOLE_OUTCOME, divergences};
use std::collections::{BTreeMap, BTreeSet};

/// The most steps that the further runs of one execution may take.
const RETRY_STEPS: u64 = 50_000_000;
/// How many other choices of all approximated values are tried.
const ALTERNATIVES: u64 = 8;
/// Outcomes that differ in more places are not compared place by place.
const MOST_PLACES: usize = 1 << 10;
/// A few choices do not find the extremes, so a number may be this many times further off than any of them moved it.
const SLACK: f64 = 16.0;

/// An approximated value may have led the code astray, unless `bytecode` got to its end all the same.
pub(super) fn excuse_crash(
    runner: &mut GraphRunner,
    baseline: &Baseline,
    expected: &Outcome,
    run: &Execution,
) -> Option<StageVerdict> {
    let name = run.approximations.names.first().filter(|_| baseline.own_outcome().is_none())?;
    match nudge(runner, baseline.call, run, expected) {
        Nudged::Fits(excuse) => Some(StageVerdict::excused(excuse)),
        Nudged::NoneFits if !run.approximations.unbounded => None,
        Nudged::NoneFits | Nudged::Undecided => Some(StageVerdict::excused_by(Excuse::Approximation, name)),
    }
}

/// The verdict on outcomes that differ, unless approximations play no part in it.
pub(super) fn excuse_difference(
    runner: &mut GraphRunner,
    baseline: &Baseline,
    outcomes: [&Outcome; 2],
    run: &Execution,
) -> Option<StageVerdict> {
    let call = baseline.call;
    // Where `bytecode` stands in for the JVM, its approximations blur the right outcome too.
    let stand_in = baseline.run.as_ref().filter(|_| baseline.jvm.is_none());
    let inherited = baseline.run.as_ref().filter(|run| run.approximations.is_inherited);
    let blurred = || [Some(run), stand_in.or(inherited)].into_iter().flatten();
    let name = blurred().find_map(|run| run.approximations.names.first())?;
    let is_bounded = blurred().all(|run| !run.approximations.unbounded);
    // The interpreter gives both graphs the same inexact results. Only a call that Graal folded has the JVM's.
    let inexact = run.approximations.inexact_results;
    let nothing_is_folded = baseline.passing_run().is_some_and(|other| other.approximations.inexact_results == inexact);
    if nothing_is_folded && is_bounded {
        return None;
    }
    if !nothing_is_folded && inexact > 0 && stand_in.is_none() {
        match nudge(runner, call, run, outcomes[0]) {
            Nudged::Fits(excuse) => return Some(StageVerdict::excused(excuse)),
            Nudged::NoneFits if is_bounded => return None,
            Nudged::NoneFits | Nudged::Undecided => {}
        }
    }
    // Without a second opinion, a few other values cannot show that a place does not depend on them.
    let unexplained = Doubts::of(baseline).and_then(|mut doubts| {
        for run in blurred() {
            doubts.add_moving(runner, call, run);
        }
        doubts.unexplained(call, outcomes, Rules::default())
    });
    Some(match unexplained {
        Some(found) => StageVerdict::differs(call, found, outcomes),
        None => StageVerdict::excused_by(Excuse::Approximation, name),
    })
}

/// What trying the permitted results of `Math` shows.
enum Nudged {
    /// One choice gives the expected outcome, or one near it.
    Fits(Excuse),
    /// All were tried, and none does.
    NoneFits,
    Undecided,
}

/// Tries each result that the specification allows for the inexact calls. If those are too many, floats may be near.
fn nudge(runner: &mut GraphRunner, call: Call, run: &Execution, expected: &Outcome) -> Nudged {
    let mut choices: Vec<Vec<i64>> = vec![Vec::new()];
    let tolerances = run.approximations.tolerances();
    for tolerance in tolerances.iter().flatten().copied() {
        let extend = |choice: Vec<i64>| (-tolerance..=tolerance).map(move |nudge| [&choice[..], &[nudge]].concat());
        choices = choices.into_iter().flat_map(extend).collect();
    }
    if tolerances.is_none() || run.steps.saturating_mul(choices.len() as u64) > RETRY_STEPS {
        let is_near = |actual| call.compare([expected, actual], near(run)).is_ok();
        return if run.outcome.as_ref().is_ok_and(is_near) {
            Nudged::Fits(Excuse::NearFloat)
        } else {
            Nudged::Undecided
        };
    }
    choices.sort_by_key(|choice| choice.iter().map(|nudge| nudge.abs()).sum::<i64>());
    let mut is_complete = true;
    for nudges in choices.into_iter().skip(1) {
        let calls = nudges.len();
        let retry = runner.execute(call, RunPlan { nudges, ..run.plan.repeated() });
        match &retry.outcome {
            Ok(actual) if call.agree([expected, actual]) => return Nudged::Fits(Excuse::PermittedResult),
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
    /// The places that `bytecode` does not get right either, if it has an outcome.
    pub fn of(baseline: &Baseline) -> Option<Doubts> {
        let mut doubts = Doubts::default();
        doubts.add_differing(baseline.call, [baseline.expected()?, baseline.own_outcome()?]);
        Some(doubts)
    }

    /// Adds the places that move when the run's approximations take other values.
    pub fn add_moving(&mut self, runner: &mut GraphRunner, call: Call, run: &Execution) {
        let (Ok(outcome), false) = (&run.outcome, run.approximations.names.is_empty()) else { return };
        let affordable = (RETRY_STEPS / run.steps.max(1)).clamp(2, ALTERNATIVES);
        self.covers_everything |= run.approximations.opaque;
        let first = self.places.len();
        for alternative in 1..=affordable {
            if self.covers_everything {
                return;
            }
            match &runner.execute(call, RunPlan { alternative, ..run.plan.repeated() }).outcome {
                Ok(other) => self.add_differing(call, [outcome, other]),
                Err(_) => self.covers_everything = true,
            }
        }
        if run.approximations.unbounded {
            self.add_arrays_hit_by_chance(first, affordable as usize);
        }
    }

    /// An element that only a few of the tries have moved was picked by an approximated value, as a hash picks its bucket.
    /// Another value would have picked any other. The tries' places begin at `first`.
    fn add_arrays_hit_by_chance(&mut self, first: usize, tries: usize) {
        let mut counts: BTreeMap<&str, usize> = BTreeMap::new();
        self.places[first..].iter().for_each(|(path, _)| *counts.entry(path).or_default() += 1);
        let rare = counts.into_iter().filter(|(_, count)| *count <= tries.div_ceil(4));
        let arrays: BTreeSet<String> = rare.filter_map(|(path, _)| Some(path.rsplit_once('[')?.0.into())).collect();
        self.places.extend(arrays.into_iter().map(|array| (array, None)));
    }

    /// Adds the places where two outcomes differ.
    pub fn add_differing(&mut self, call: Call, outcomes: [&Outcome; 2]) {
        let (found, _) = divergences(outcomes, call.args, &mut call.before(), Rules::default(), MOST_PLACES);
        self.covers_everything |= found.len() == MOST_PLACES || found.iter().any(|place| place.path == WHOLE_OUTCOME);
        self.places.extend(found.into_iter().map(|place| (place.path, place.distance)));
    }

    /// The first place where the expected and the actual outcome differ beyond doubt.
    pub fn unexplained(&self, call: Call, outcomes: [&Outcome; 2], rules: Rules) -> Option<Divergence> {
        let (found, _) = divergences(outcomes, call.args, &mut call.before(), rules, MOST_PLACES);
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
