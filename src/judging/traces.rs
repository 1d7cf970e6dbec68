//! What traced runs show that their outcomes do not: an event that is gone or weaker, and a wrong frame state where no
//! guard fails.

use super::execution::{Call, Execution, GraphRunner, RunPlan};
use super::stage_verdict::{Breakdown, StageVerdict};
use crate::corpus::Outcome;
use crate::interp::trace::{Event, Happening, Trace};
use crate::ir::{Graph, NodeId};
use crate::semantics::Stop;
use crate::verdict::Difference;
use crate::verdict::compare::Rules;
use rustc_hash::FxHashMap;

/// Of a trace that was cut short, so many events must still be found in the other.
const CERTAIN_EVENTS: usize = 32;
/// A run deoptimizes at so many checkpoints, and at each node only the first two times that it passes.
const MAX_DEOPTIMIZATIONS: usize = 24;
/// Resumed bytecodes take more steps than a graph.
const SLOWDOWN: u64 = 20;
const SPARE_STEPS: u64 = 10_000;

/// Whether the first of the later run's events may stand for the earlier one. The others are those that follow it.
fn stands_for(later: &[Event], earlier: &Happening) -> bool {
    let (Happening::Ordered(own, subject), Happening::Ordered(other, same)) = (&later[0].what, earlier) else {
        return false;
    };
    let following = later[1..]
        .iter()
        .map_while(|event| if let Happening::Ordered(next, _) = event.what { Some(next) } else { None });
    subject == same && own.followed_by(following).is_at_least(*other)
}

/// Whether the later run has had just the earlier one's events, as far as it got. Only then did a script act alike on both.
pub(super) fn are_in_step(earlier: &Execution, later: &Execution) -> bool {
    let [own, other] = [later, earlier].map(|run| &run.trace.events);
    own.iter().zip(other).all(|(own, other)| own.what == other.what)
        && (own.len() == other.len() || own.len() < other.len() && later.outcome.is_err())
}

/// For a call on which two graphs end alike: compares their events, and tries the later one's frame states.
pub(crate) fn differing_trace(
    runner: &mut GraphRunner,
    call: Call,
    before: RunPlan,
    after: &Graph,
) -> Option<Difference> {
    let later = runner.execute(call, RunPlan::new(after, before.max_steps));
    let earlier = runner.execute(call, before);
    differing_event(call, &earlier, &later).or_else(|| {
        let (_, found) = wrong_checkpoint(runner, call, &later)?;
        // Otherwise an earlier step has the blame.
        wrong_checkpoint(runner, call, &earlier).is_none().then_some(found)
    })
}

/// How the later run's events fall short of the earlier one's, if they do.
pub(crate) fn differing_event(call: Call, earlier: &Execution, later: &Execution) -> Option<Difference> {
    earlier.certain_outcome().and(later.certain_outcome())?;
    let [one, other] = [&earlier.trace, &later.trace];
    let is_whole = !one.is_unfinished() && !other.is_unfinished();
    let Some(index) = lost_event(one, other).filter(|_| is_whole).or_else(|| other_call(one, other)) else {
        return are_in_step(earlier, later).then(|| other_view(call, one, other)).flatten();
    };
    let [expected, actual] =
        [one, other].map(|trace| trace.events.get(index).map_or("none".into(), |event| event.what.to_string()));
    let [expected_outcome, actual_outcome] =
        [one, other].map(|trace| trace.events.iter().map(|event| format!("{}\n", event.what)).collect());
    Some(Difference { path: format!("event {}", index + 1), expected, actual, expected_outcome, actual_outcome })
}

/// The position of the first ordered event that the later run lacks. That may have more of its own.
fn lost_event(earlier: &Trace, later: &Trace) -> Option<usize> {
    let count = if earlier.is_cut_short() || later.is_cut_short() { CERTAIN_EVENTS } else { usize::MAX };
    let mut rest = &later.events[..];
    earlier.events.iter().take(count).position(|event| {
        if event.is_optional || matches!(event.what, Happening::Call(_)) {
            return false;
        }
        let found = (0..rest.len()).find(|skipped| stands_for(&rest[*skipped..], &event.what));
        found.into_iter().for_each(|skipped| rest = &rest[skipped + 1..]);
        found.is_none()
    })
}

/// The first position at which the runs part, if they do so by making another call or none.
fn other_call(earlier: &Trace, later: &Trace) -> Option<usize> {
    let at = |index: usize| [earlier, later].map(|trace| trace.events.get(index).map(|event| &event.what));
    let index = (0..=earlier.events.len()).find(|index| at(*index)[0] != at(*index)[1])?;
    let is_about_calls = at(index).into_iter().flatten().all(|what| matches!(what, Happening::Call(_)));
    (earlier.script.has_same_calls && is_about_calls).then_some(index)
}

/// The first event at which others see something else.
fn other_view(call: Call, earlier: &Trace, later: &Trace) -> Option<Difference> {
    earlier.events.iter().zip(&later.events).find_map(|(one, other)| {
        let found = one.seen.iter().zip(&other.seen).find_map(|(right, own)| difference(call, [right, own]))?;
        let place = found.path.strip_prefix("result").map_or(found.path.clone(), |rest| format!("an argument{rest}"));
        Some(Difference { path: format!("{place} at {}", one.what), ..found })
    })
}

fn difference(call: Call, outcomes: [&Outcome; 2]) -> Option<Difference> {
    // Neither outcome is the JVM's, so an excuse may hold either way round.
    let found = call.compare(outcomes, Rules::default()).err().filter(|_| !call.agree([outcomes[1], outcomes[0]]))?;
    Some(found.described(outcomes, call.args, &mut call.before()))
}

/// The first checkpoint of a run from which the bytecodes end otherwise than the run did.
pub(crate) fn wrong_checkpoint(runner: &mut GraphRunner, call: Call, run: &Execution) -> Option<(NodeId, Difference)> {
    let right = run.certain_outcome()?;
    let mut visits = FxHashMap::default();
    let is_early =
        |(_, node): &(usize, &NodeId)| *visits.entry(**node).and_modify(|count| *count += 1).or_insert(1) <= 2;
    run.trace.checkpoints.iter().enumerate().filter(is_early).take(MAX_DEOPTIMIZATIONS).find_map(|(position, node)| {
        let max_steps = run.steps * SLOWDOWN + SPARE_STEPS;
        let resumed =
            runner.execute(call, RunPlan { deoptimizes_at: Some(position), max_steps, ..run.plan.repeated() });
        let found = match &resumed.outcome {
            _ if !resumed.is_certain() => None,
            // The bytecodes make calls that the graph has inlined.
            _ if (run.trace.is_unfinished() || resumed.trace.is_unfinished()) && !are_in_step(run, &resumed) => None,
            Ok(own) => difference(call, [right, own]),
            Err(stop @ Stop::Crashed(_)) => {
                let verdict = StageVerdict::broke_down(call, right, Breakdown::Crash, &stop.reason().to_string());
                verdict.mismatch().map(|mismatch| mismatch.difference.clone())
            }
            Err(_) => None,
        }?;
        Some((*node, Difference { path: format!("{}, if the VM deoptimizes at node {node}", found.path), ..found }))
    })
}
