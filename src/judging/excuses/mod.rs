//! From one run of a graph to its verdict.
//!
//! A run that ends as the JVM did passes. Any other is a mismatch unless it has an [`Excuse`], and the excuses are tried
//! in the order of [`judge_run`].
//!
//! Why this hides no fault of a phase: each excuse names something outside the compiler that explains the difference, and
//! has evidence for it that no phase can have made. That is the JVM's own outcome, a run of `bytecode`, or a rerun in which
//! only the approximated values change. So a later stage has no excuse that `bytecode` lacked. Nothing here remembers
//! another stage, so a verdict is the same whichever stages are selected.

pub(super) mod addresses;
mod approximations;
pub(super) mod directive;
pub(super) mod machine_code;

use super::baseline::Baseline;
use super::execution::{Execution, GraphRunner};
use super::stage_verdict::{Breakdown, StageVerdict};
use crate::corpus::Outcome;
use crate::semantics::Stop;
use crate::verdict::Excuse;
use crate::verdict::compare::Rules;
use crate::verdict::objects::thrown;

/// In so few steps, `bytecode` comes nowhere near the budget of the heap or the stack.
const FEW_STEPS: u64 = 1_000_000;

pub(super) fn judge_run(runner: &mut GraphRunner, baseline: &Baseline, run: &Execution) -> StageVerdict {
    let (call, Some(expected)) = (baseline.call, baseline.expected()) else { return baseline.verdict.clone() };
    let actual = match &run.outcome {
        Ok(actual) => actual,
        Err(stop) => return judge_stop(runner, baseline, expected, run, stop),
    };
    let first = match call.compare([expected, actual], Rules::default()) {
        Ok(excuses) => return StageVerdict::PASS.with(excuses),
        Err(first) => first,
    };
    if baseline.own_outcome().is_some_and(|own| call.agree([own, actual])) {
        return baseline.verdict.inherited(Excuse::LikeBytecode);
    }
    if baseline.run.as_ref().is_some_and(|own| matches!(own.outcome, Err(Stop::WildAccess(_)))) {
        return baseline.verdict.inherited(Excuse::WildProgram);
    }
    jvm_ran_out(baseline)
        .or_else(|| approximations::excuse_difference(runner, baseline, [expected, actual], run))
        .unwrap_or_else(|| StageVerdict::differs(call, first, [expected, actual]))
}

fn judge_stop(
    runner: &mut GraphRunner,
    baseline: &Baseline,
    expected: &Outcome,
    run: &Execution,
    stop: &Stop,
) -> StageVerdict {
    let broke_down = |breakdown, how: String| StageVerdict::broke_down(baseline.call, expected, breakdown, &how);
    match (stop, baseline.passing_run()) {
        (Stop::WildAccess(access), _) if baseline.own_outcome().is_none() => {
            StageVerdict::excused_by(Excuse::WildAccess, &access.to_string())
        }
        (Stop::Crashed(_) | Stop::WildAccess(_), _) => jvm_ran_out(baseline)
            .or_else(|| approximations::excuse_crash(runner, baseline, expected, run))
            .unwrap_or_else(|| broke_down(Breakdown::Crash, stop.reason().to_string())),
        (Stop::Exhausted(budget), Some(bytecode)) => {
            let other = if baseline.jvm.is_some() { "`bytecode`" } else { "the earlier graph" };
            let needs = format!("where {other} ends after {} steps", bytecode.steps);
            match run.ran_out_of_steps() {
                true if baseline.runaway_steps().is_some_and(|limit| run.steps > limit) => {
                    broke_down(Breakdown::Runaway, format!("more than {} steps, {needs}", run.plan.max_steps))
                }
                false if bytecode.steps <= FEW_STEPS => {
                    broke_down(Breakdown::Runaway, format!("{}, {needs}", budget.reason()))
                }
                _ => StageVerdict::stopped(stop),
            }
        }
        _ => StageVerdict::stopped(stop),
    }
}

/// If `bytecode` passes, the code itself threw the error.
fn jvm_ran_out(baseline: &Baseline) -> Option<StageVerdict> {
    let expected = baseline.jvm.filter(|_| !baseline.verdict.passes())?;
    match thrown(expected, &mut baseline.call.before())?.class.as_str() {
        "java.lang.StackOverflowError" => Some(StageVerdict::excused(Excuse::JvmOutOfStack)),
        "java.lang.OutOfMemoryError" => Some(StageVerdict::excused(Excuse::JvmOutOfHeap)),
        _ => None,
    }
}
