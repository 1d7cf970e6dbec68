//! Picks the calls on which a confirming program warms a method up.

use crate::corpus::{Case, Dump, Ending, Outcome};
use crate::ir::{Graph, Value};
use crate::judging::{Call, Candidate, GraphRunner, RunPlan, StageJudge};
use std::collections::BTreeMap;

/// So many made-up calls are worth a look.
pub(in crate::checks) const HARMLESS_DRAWS: usize = 500;
const MOST_CALLS: usize = 4;
/// Each is made thousands of times.
const MAX_STEPS: u64 = 3_000;
const MAX_LATER_STEPS: u64 = 100_000;

/// The calls on which `bytecode` and the wrong stage return without trouble and work longest, for a profile with loops.
/// Small numbers come first, since extreme ones make the real compiler give up its speculations.
pub(in crate::checks) fn harmless_calls(
    runner: &mut GraphRunner,
    dump: &Dump,
    bytecode: &Graph,
    stage: Candidate,
    candidates: impl Iterator<Item = Case>,
) -> Vec<Case> {
    let mut by_steps = BTreeMap::new();
    for case in candidates {
        let call = Call::recorded(dump, &case);
        let run = runner.execute(call, RunPlan::new(bytecode, MAX_STEPS));
        let (steps, Ok(Outcome { ending: Ending::Returned(_), .. })) = (run.steps, &run.outcome) else { continue };
        let (later, verdict) = StageJudge::of_run(call, run, MAX_LATER_STEPS).judge(runner, stage, false);
        // A path that the recorded call did not take may be unsupported, and still makes a profile.
        if verdict.mismatch().is_none() && later.deoptimized_at.is_none() {
            let is_modest = case.args.iter().filter_map(Value::integer).all(|number| i16::try_from(number).is_ok());
            by_steps.entry((is_modest, steps)).or_insert(case);
        }
    }
    by_steps.into_values().rev().take(MOST_CALLS).collect()
}
