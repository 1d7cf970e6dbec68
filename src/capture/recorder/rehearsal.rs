//! Tries a made-up call in the interpreter, before the JVM has its objects, and notes what it does.

use super::lazy_data;
use super::live::{Interruption, Live};
use super::named::is_subtype;
use super::probe::initialize_all;
use super::protocol::Static;
use super::stock::is_made_up;
use crate::corpus::{Case, Ending};
use crate::inputs::NoReceiver;
use crate::interp::{Machine, Program};
use crate::ir::{Kind, MethodName, NodeId, Sort, Value};
use crate::reason::Reason;
use crate::semantics::code::Coverage;
use crate::semantics::source::Source;
use rustc_hash::FxHashSet;

/// A call that takes longer is dropped, so none can hang.
pub(super) const MAX_STEPS: u64 = 100_000;
const MAX_RESTARTS: usize = 32;

/// Something that a call does, and that another may not.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Feature {
    /// It takes the branch of its own method that begins with this node.
    Branch(NodeId),
    /// A value of its own method is NaN, which no comparison treats like any other.
    Nan(NodeId),
    /// It takes a branch of a callee, by its index among the watched nodes.
    BranchOfCallee(usize),
    /// This argument is of this kind.
    Argument(usize, u8),
    Returns,
}

impl Feature {
    /// How much a call is worth that is the first to have it.
    pub fn weight(self) -> usize {
        match self {
            Feature::Returns => 1 << 16,
            Feature::Branch(_) | Feature::Nan(_) => 1 << 8,
            Feature::BranchOfCallee(_) | Feature::Argument(..) => 1,
        }
    }
}

/// The program must show every node. It fails with why a copy of the JVM should not make the call.
pub(super) fn rehearse(
    program: &mut Program,
    live: &mut Live,
    call: &Case,
    has_receiver: bool,
    initializer_steps: u64,
) -> Result<FxHashSet<Feature>, Reason> {
    let mut looked_up = Vec::new();
    for _ in 0..MAX_RESTARTS {
        lay_out(live, call);
        if has_receiver {
            check_receiver(live, call)?;
        }
        let root = program.bytecode(&call.method, live).map_err(|stop| stop.reason())?;
        let mut features: FxHashSet<_> =
            call.args.iter().enumerate().map(|(index, arg)| Feature::Argument(index, kind_of(arg))).collect();
        let observer = &mut |machine: &mut Machine, index: usize, bits: u64| {
            let seen = &machine.code.watched[index];
            let is_nan = seen.sort == Sort::Double && f64::from_bits(bits).is_nan()
                || seen.sort == Sort::Float && f32::from_bits(bits as u32).is_nan();
            features.extend(
                match (seen.function == root, Kind::named(&seen.kind).is_some_and(Kind::begins_a_branch)) {
                    (true, true) => Some(Feature::Branch(seen.node)),
                    (false, true) => Some(Feature::BranchOfCallee(index)),
                    (is_own, false) => (is_own && is_nan).then_some(Feature::Nan(seen.node)),
                },
            );
        };
        let mut machine = Machine::new(program, live, MAX_STEPS);
        let outcome = machine.call(root, &call.args, observer);
        let needs_company = machine.vm.needs_company();
        let mut unfinished =
            if outcome.is_err() { machine.calls_in_progress(lazy_data::is_lookup) } else { Vec::new() };
        machine.finish(&mut Coverage::default());
        unfinished.retain(|(_, args)| !args.iter().filter_map(Value::object).any(is_made_up));
        match live.interruption.take() {
            Some(Interruption::Uninitialized(classes)) => {
                initialize_all(live, &classes, initializer_steps, &mut Vec::new())
                    .map_err(|why| Reason::from_line(&why))?
            }
            Some(Interruption::Stale) => *live.state = Default::default(),
            None if !live.state.has_configured && lazy_data::load_early(live, unfinished, &mut looked_up) => {
                *live.state = Default::default()
            }
            None if needs_company => return Err(Reason::new("it needs other threads or the collector")),
            None => {
                features.extend(
                    matches!(outcome.map_err(|stop| stop.reason())?.ending, Ending::Returned(_))
                        .then_some(Feature::Returns),
                );
                return Ok(features);
            }
        }
    }
    Err(Reason::detailed("class loading", "it initializes too many classes"))
}

/// The JVM's own objects stay from one call to the next, since no rehearsal changes them.
fn lay_out(live: &mut Live, call: &Case) {
    let state = &mut *live.state;
    state.has_configured = false;
    state.objects.retain(|id, _| !is_made_up(id));
    state.objects.extend(call.heap.iter().map(|(id, object)| (id.clone(), object.clone().into())));
    state.statics.retain(|_, found| found.is_final);
    state.statics.extend(
        call.statics.iter().map(|(field, value)| (field.clone(), Static { value: value.clone(), is_final: false })),
    );
}

/// An enum's constants are offered for the class of any one's body.
fn check_receiver(live: &mut Live, call: &Case) -> Result<(), Reason> {
    let class = match &call.args[0] {
        Value::Object(id) => live.object(id).map_err(|stop| stop.reason())?.class.to_string(),
        Value::String(_) => "java.lang.String".into(),
        _ => return Err(Reason::new(NoReceiver)),
    };
    let holder = MethodName::parse(&call.method).map_or("", |method| method.class);
    if is_subtype(live, &class, holder) { Ok(()) } else { Err(Reason::new(NoReceiver)) }
}

/// Tells apart the values that machine code may treat differently.
fn kind_of(value: &Value) -> u8 {
    let of_float = |number: f64| 2 * number.classify() as u8 + u8::from(number.is_sign_negative());
    match value {
        Value::Float(bits) => of_float(f32::from_bits(*bits).into()),
        Value::Double(bits) => of_float(f64::from_bits(*bits)),
        _ => match value.integer() {
            Some(number) if [i64::MIN, i32::MIN.into()].contains(&number) => 3,
            Some(number) if i32::try_from(number).is_err() => 4,
            Some(number) => (number.signum() + 1) as u8,
            None => (*value == Value::Null).into(),
        },
    }
}
