//! Judges what Graal's machine code did, as the dump records it.

use super::approximations::{Doubts, near};
use super::jvm_ran_out;
use crate::corpus::model::{MachineCode, Recording};
use crate::corpus::{Case, Dump, Object, Outcome};
use crate::ir::{ObjectId, Value};
use crate::judging::baseline::Baseline;
use crate::judging::execution::{Call, GraphRunner, RunPlan};
use crate::judging::stage_verdict::{Breakdown, StageVerdict};
use crate::verdict::compare::Rules;
use crate::verdict::objects::thrown;
use crate::verdict::{Excuse, Excuses, Side};

/// Compiled code may throw one shared instance of these, which has no message.
const FAST_THROWN: [&str; 5] = [
    "java.lang.NullPointerException",
    "java.lang.ArithmeticException",
    "java.lang.ArrayIndexOutOfBoundsException",
    "java.lang.ArrayStoreException",
    "java.lang.ClassCastException",
];

/// The outcome of machine code that ended.
#[derive(Clone, Copy)]
struct Compiled<'a> {
    outcome: &'a Outcome,
    follows_reference_call: bool,
}

impl<'a> Compiled<'a> {
    fn of(code: &MachineCode<'a>) -> Option<Compiled<'a>> {
        match *code {
            MachineCode::Whole(outcome) => Some(Compiled { outcome, follows_reference_call: false }),
            MachineCode::AfterReferenceCall(outcome) => Some(Compiled { outcome, follows_reference_call: true }),
            MachineCode::BrokeDown(_) | MachineCode::NotRun(_) => None,
        }
    }

    fn rules(self, base: Rules) -> Rules {
        // An argument that the test supplied afresh is a new object to capture.
        Rules { only_ending: self.follows_reference_call, any_object_may_be_new: self.follows_reference_call, ..base }
    }

    /// The excuses with which it ends like the other outcome. Capture may have taken an old object for new on either side.
    fn ends_like(self, call: Call, other: &Outcome, base: Rules) -> Option<Excuses> {
        let compare = |outcomes| call.compare(outcomes, self.rules(base)).ok();
        let shared_exception = || self.threw_shared_exception(call, other).then_some(Excuse::SharedException.into());
        let mut excuses =
            compare([other, self.outcome]).or_else(|| compare([self.outcome, other])).or_else(shared_exception)?;
        if self.follows_reference_call {
            excuses.add(Excuse::EndingOnly);
        }
        Some(excuses)
    }

    fn threw_shared_exception(self, call: Call, other: &Outcome) -> bool {
        let [Some(shared), Some(own)] = [self.outcome, other].map(|outcome| thrown(outcome, &mut call.before())) else {
            return false;
        };
        let has_message = shared.fields.get("detailMessage").is_some_and(|message| *message != Value::Null);
        self.follows_reference_call && shared.class == own.class && FAST_THROWN.contains(&&*own.class) && !has_message
    }
}

/// Whom the machine code agrees with, given what a wrong graph did.
pub(crate) fn side_of_machine_code(dump: &Dump, recording: &Recording, graphs: Option<&Outcome>) -> Option<Side> {
    let (call, code) = (Call::recorded(dump, recording.case), recording.machine_code.as_ref()?);
    if let MachineCode::NotRun(_) = code {
        return None;
    }
    let agrees = |other| Compiled::of(code).is_some_and(|own| own.ends_like(call, other, Rules::default()).is_some());
    match (agrees(recording.expected.clone().ok()?), graphs.is_some_and(agrees)) {
        (true, true) => None,
        (true, false) => Some(Side::Jvm),
        (false, true) => Some(Side::Graph),
        (false, false) => Some(Side::Neither),
    }
}

/// For machine code that ran.
pub(in crate::judging) fn judge(runner: &mut GraphRunner, baseline: &Baseline, code: &MachineCode) -> StageVerdict {
    let (call, Some(expected)) = (baseline.call, baseline.expected()) else { return baseline.verdict.clone() };
    if let MachineCode::BrokeDown(how) = code {
        return StageVerdict::broke_down(call, expected, Breakdown::Crash, &format!("the machine code {how}"));
    }
    let compiled = Compiled::of(code).expect("it ran, and did not break down");
    if let Some(excuses) = compiled.ends_like(call, expected, baseline.run.as_ref().map(near).unwrap_or_default()) {
        return StageVerdict::PASS.with(excuses);
    }
    if let Some(excused) = jvm_ran_out(baseline) {
        return excused;
    }
    // Only a replay to the end shows that the call reads no clock, and that running it twice must give the same.
    let (Some(run), Some(mut doubts)) = (&baseline.run, Doubts::of(baseline)) else {
        return StageVerdict::excused(Excuse::NoReplay);
    };
    if compiled.follows_reference_call
        && let Some(verdict) = judge_as_second_call(runner, baseline, compiled)
    {
        return verdict;
    }
    if baseline.verdict.mismatch().is_some() {
        doubts = Doubts::default();
    }
    doubts.add_moving(runner, call, run);
    match doubts.unexplained(call, [expected, compiled.outcome], compiled.rules(Rules::default())) {
        Some(found) => StageVerdict::differs(call, found, [expected, compiled.outcome]),
        None if baseline.verdict.blocker().is_some() => baseline.verdict.inherited(Excuse::LikeBytecode),
        None => {
            StageVerdict::excused_by(Excuse::Approximation, run.approximations.names.first().unwrap_or(&"the call"))
        }
    }
}

/// Replays `bytecode` on what the reference call left behind. The test may have restored the objects or the statics.
fn judge_as_second_call(runner: &mut GraphRunner, baseline: &Baseline, compiled: Compiled) -> Option<StageVerdict> {
    let call = baseline.call;
    let plan = baseline.run.as_ref()?.plan.repeated();
    let start = with_internals_watched(call);
    // The reference call ran in the JVM's interpreter.
    let reference = RunPlan { answers: 0, ..plan.clone() };
    let mut changes = runner.execute(Call { case: &start, ..call }, reference).outcome.ok()?;
    let (changes_objects, changes_statics) = (changes.heap.keys().any(is_old), !changes.statics.is_empty());
    make_old(&mut changes, &start);
    let mut undecided = None;
    for (keeps_objects, keeps_statics) in [(true, true), (true, false), (false, true)] {
        if keeps_objects && !changes_objects || keeps_statics && !changes_statics {
            continue;
        }
        let mut second = start.clone();
        let objects =
            changes.heap.iter().filter(|(id, _)| keeps_objects || call.dump.object_before(&start, id).is_none());
        second.heap.extend(objects.map(|(id, object)| (id.clone(), object.clone())));
        second.statics.extend(changes.statics.clone().into_iter().filter(|_| keeps_statics));
        let second = Call { case: &second, ..call };
        let run = runner.execute(second, plan.clone());
        match &run.outcome {
            Ok(outcome) if let Some(excuses) = compiled.ends_like(second, outcome, near(&run)) => {
                return Some(StageVerdict::excused(Excuse::SecondCall).with(excuses));
            }
            Ok(_) => {}
            Err(stop) => undecided = Some(stop.reason().to_string()),
        }
    }
    undecided.map(|reason| StageVerdict::excused_by(Excuse::UnknownSecondCall, &reason))
}

/// The case, such that a run also reports its changes to the runtime's own objects, like the seed of `Math.random`.
fn with_internals_watched(call: Call) -> Case {
    let shared = call.dump.heap.iter().filter(|(_, object)| object.internal && !call.case.partial);
    let objects = shared.chain(&call.case.heap);
    let heap = objects.map(|(id, object)| (id.clone(), Object { internal: false, ..object.clone() })).collect();
    Case { heap, ..call.case.clone() }
}

fn is_old(id: &ObjectId) -> bool {
    !matches!(id, ObjectId::New(_))
}

/// Renames the objects that a call made, so that they can be part of the state before the next.
fn make_old(outcome: &mut Outcome, case: &Case) {
    let locals = case.heap.keys().filter_map(|id| if let ObjectId::Local(number) = id { Some(*number) } else { None });
    // Far from the objects that the case names but does not list.
    let first = locals.max().unwrap_or(0).saturating_add(1 << 30);
    outcome.rename(&mut |id| match id {
        ObjectId::New(number) => Some(Value::Object(ObjectId::Local(first.saturating_add(*number)))),
        _ => None,
    });
}
