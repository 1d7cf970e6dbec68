//! Rules on what Graal's machine code did, as the dump records it.
//!
//! `capture --machine-code` runs that code on the state before the call, and records all that it changes. A
//! `GraalCompilerTest` runs it after the reference call, on whatever state the test has restored, and only the returned
//! value or the exception is known.

use super::approximated::near;
use super::compare::Rules;
use super::execution::{Call, Executor, Plan};
use super::objects::thrown;
use super::referee::Referee;
use super::result::{Side, Verdict};
use super::ruling::{Breakdown, Ruling};
use super::standard::Standard;
use crate::corpus::{Case, Ending, Object, Outcome};
use crate::ir::{ObjectId, Value};

/// Compiled code may throw one shared instance of these, which has no message.
const FAST_THROWN: [&str; 5] = [
    "java.lang.NullPointerException",
    "java.lang.ArithmeticException",
    "java.lang.ArrayIndexOutOfBoundsException",
    "java.lang.ArrayStoreException",
    "java.lang.ClassCastException",
];

fn rules(call: Call, base: Rules) -> Rules {
    let follows_reference_call = !call.dump.asked_for_machine_code();
    // An argument that the test supplied afresh is a new object to capture.
    Rules { only_ending: follows_reference_call, any_object_may_be_new: follows_reference_call, ..base }
}

/// Whether the machine code ended like the other outcome. Capture may have taken an old object for new on either side.
fn ends_like(call: Call, compiled: &Outcome, other: &Outcome, base: Rules) -> bool {
    let agree = |outcomes| call.compare(outcomes, rules(call, base)).is_none();
    agree([other, compiled]) || agree([compiled, other]) || is_fast_thrown(call, compiled, other)
}

fn is_fast_thrown(call: Call, compiled: &Outcome, other: &Outcome) -> bool {
    let [Some(shared), Some(own)] = [compiled, other].map(|outcome| thrown(outcome, &mut call.before())) else {
        return false;
    };
    let has_message = shared.fields.get("detailMessage").is_some_and(|message| *message != Value::Null);
    !call.dump.asked_for_machine_code()
        && shared.class == own.class
        && FAST_THROWN.contains(&&*own.class)
        && !has_message
}

/// Whom the machine code agrees with, given what a wrong graph did.
pub(super) fn side(call: Call, graphs: Option<&Outcome>) -> Option<Side> {
    let compiled = call.case.compiled.as_ref()?;
    let agrees = |other| ends_like(call, compiled, other, Rules::default());
    match (agrees(call.case.expected.as_ref()?), graphs.is_some_and(agrees)) {
        (true, true) => None,
        (true, false) => Some(Side::Jvm),
        (false, true) => Some(Side::Graph),
        (false, false) => Some(Side::Neither),
    }
}

pub(super) fn rule(executor: &mut Executor, referee: &mut Referee, compiled: &Outcome) -> Ruling {
    let call = referee.call;
    // No Java code can throw a string, so that is how a dump tells of a crash.
    if let (Ending::Threw(Value::String(how)), Some(expected)) = (&compiled.ending, referee.standard.expected()) {
        return Ruling::broke_down(call, expected, Breakdown::Crash, &format!("the machine code {}", how.lossy()));
    }
    let hold = |executor: &mut Executor, standard: &Standard| hold(executor, call, standard, compiled);
    match referee.questions() {
        0 => hold(executor, &referee.standard),
        // Whether the machine code deoptimized is not recorded.
        _ => referee.rule_by_answers(executor, true, hold),
    }
}

fn hold(executor: &mut Executor, call: Call, standard: &Standard, compiled: &Outcome) -> Ruling {
    let Some(expected) = standard.expected() else { return standard.ruling.clone() };
    if ends_like(call, compiled, expected, standard.bytecode.as_ref().map(near).unwrap_or_default()) {
        return Ruling::Pass;
    }
    if let Some(excused) = standard.jvm_ran_out(call) {
        return excused;
    }
    // Only a replay to the end shows that the call reads no clock, and that running it twice must give the same.
    let (Some(run), Some(mut doubts)) = (&standard.bytecode, standard.doubts(call)) else {
        let reason = "the machine code's result differs: without a replay, the call may as well differ from run to run";
        return Ruling::Open(Verdict::Unsupported, reason.into());
    };
    if !call.dump.asked_for_machine_code()
        && let Some(ruling) = hold_against_second_call(executor, call, standard, compiled)
    {
        return ruling;
    }
    if standard.ruling.mismatch().is_some() {
        doubts = Default::default();
    }
    doubts.add_moving(executor, call, run);
    match (doubts.unexplained(call, [expected, compiled], rules(call, Rules::default())), &standard.ruling) {
        (Some(found), _) => Ruling::differs(call, found, [expected, compiled]),
        (None, open @ Ruling::Open(..)) => open.clone(),
        (None, _) => Ruling::approximated(run.approximations.names.first().unwrap_or(&"the call")),
    }
}

/// Replays `bytecode` on what the reference call left behind. The test may have restored the objects or the statics.
fn hold_against_second_call(
    executor: &mut Executor,
    call: Call,
    standard: &Standard,
    compiled: &Outcome,
) -> Option<Ruling> {
    let plan = standard.bytecode.as_ref()?.plan.repeated();
    let start = with_internals_watched(call);
    // The reference call ran in the JVM's interpreter.
    let reference = Plan { answers: 0, ..plan.clone() };
    let mut changes = executor.execute(Call { case: &start, ..call }, reference).outcome.ok()?;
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
        let run = executor.execute(second, plan.clone());
        match &run.outcome {
            Ok(outcome) if ends_like(second, compiled, outcome, near(&run)) => return Some(Ruling::Pass),
            Ok(_) => {}
            Err(stop) => undecided = Some(format!("the reference call changed the state: then {}", stop.message())),
        }
    }
    undecided.map(|reason| Ruling::Open(Verdict::Unsupported, reason))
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
