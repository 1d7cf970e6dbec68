//! An object's address is no part of the semantics, so a program that makes a number of one has no right outcome.

use crate::corpus::{Object, Outcome};
use crate::ir::{Graph, Kind, Value};
use crate::judging::baseline::Baseline;
use crate::judging::execution::{Call, Execution, GraphRunner, RunPlan};
use crate::semantics::layout::split_address;

/// Whether a wrong run is excused, since the program's own outcome changes when its objects lie elsewhere.
///
/// The baseline speaks for the program. So does a graph that casts an object to a word before any lowering, since a
/// plugin of the parser can do what bytecodes cannot. Where only lowering takes addresses, one in the outcome is a fault.
pub(in crate::judging) fn explain(
    runner: &mut GraphRunner,
    baseline: &Baseline,
    run: &Execution,
    earlier: &[&Graph],
) -> bool {
    let call = baseline.call;
    if baseline.run.as_ref().is_some_and(|own| moves_with_objects(runner, call, own)) {
        return true;
    }
    let mut graphs = earlier.iter().copied().chain([run.plan.routine.graph]);
    run.outcome.as_ref().is_ok_and(holds_address)
        && graphs.any(|graph| {
            let witness = runner.execute(call, RunPlan::new(graph, run.plan.max_steps));
            let ran_any = |kinds: &[Kind]| kinds.iter().any(|kind| witness.kinds.contains(*kind));
            ran_any(&[Kind::WordCast])
                && !ran_any(&[Kind::Read, Kind::FloatingRead, Kind::Write])
                && moves_with_objects(runner, call, &witness)
        })
}

fn moves_with_objects(runner: &mut GraphRunner, call: Call, run: &Execution) -> bool {
    run.outcome.as_ref().is_ok_and(|usual| {
        let moved = runner.execute(call, RunPlan { moves_objects: true, ..run.plan.repeated() });
        !moved.outcome.is_ok_and(|moved| call.agree([usual, &moved]))
    })
}

fn holds_address(outcome: &Outcome) -> bool {
    let in_objects = outcome.heap.values().flat_map(Object::values);
    let mut values = in_objects.chain(outcome.statics.values()).chain([outcome.ending.value()]);
    values.any(|value| matches!(value, Value::Long(bits) if split_address(*bits as u64).is_some()))
}
