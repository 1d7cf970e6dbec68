//! Float bits, and the `Math` methods for which HotSpot runs code of its own.

use super::{Args, Native, Outcome};
use crate::interp::Machine;
use crate::interp::instr::Cell;
use crate::ir::MethodName;

/// How many distinct inexact results an execution keeps apart.
const TRACKED: usize = 3;

/// Where an execution went on with a value that the JVM need not share.
#[derive(Clone, Default)]
pub(crate) struct Approximations {
    /// What was approximated, in order of first use.
    pub names: Vec<&'static str>,
    /// Something other than a `Math` result was approximated.
    pub unbounded: bool,
    /// How many `Math` results were inexact.
    pub inexact_results: u64,
    /// The first distinct calls that gave one. If there are more than `TRACKED`, the rest are not told apart.
    calls: Vec<(&'static str, [u64; 2])>,
    /// By how many ulps to move the result of each of those calls.
    pub nudges: Vec<i64>,
}

impl Approximations {
    pub(super) fn note(&mut self, name: &'static str) {
        self.unbounded = true;
        self.name(name);
    }

    fn name(&mut self, name: &'static str) {
        if !self.names.contains(&name) {
            self.names.push(name);
        }
    }

    /// For each distinct inexact call, how many ulps the JVM's result may be away; `None` if they are too many.
    pub fn tolerances(&self) -> Option<Vec<i64>> {
        // Both results may be off by what the specification allows: 2.5 ulps for `tanh`, else 1.
        let ulps = |(name, _): &(&str, _)| if *name == "Math.tanh" { 5 } else { 2 };
        (self.calls.len() <= TRACKED).then(|| self.calls.iter().map(ulps).collect())
    }
}

/// The specification fixes the result for a special argument, and a NaN or infinite result.
fn approximate(machine: &mut Machine, name: &'static str, args: [u64; 2], result: f64) -> Outcome {
    let is_special = |bits: &u64| !f64::from_bits(*bits).is_finite() || f64::from_bits(*bits) == 0.0;
    if !result.is_finite() || args[..if name == "Math.pow" { 2 } else { 1 }].iter().any(is_special) {
        return Ok(result.into_slot());
    }
    let approximations = &mut machine.approximations;
    approximations.name(name);
    approximations.inexact_results += 1;
    if approximations.calls.len() <= TRACKED && !approximations.calls.contains(&(name, args)) {
        approximations.calls.push((name, args));
    }
    let call = approximations.calls.iter().position(|call| *call == (name, args));
    let nudge = call.and_then(|call| approximations.nudges.get(call)).copied().unwrap_or(0);
    let magnitude = result.abs().to_bits().saturating_add_signed(nudge).min(f64::INFINITY.to_bits());
    Ok(f64::from_bits(magnitude).copysign(result).into_slot())
}

/// The `Math` method of this name, if HotSpot has an intrinsic that need not equal fdlibm.
pub(crate) fn intrinsic(name: &str) -> Option<Native> {
    macro_rules! unary {
        ($function:ident) => {
            |machine, args| {
                let [x] = args.take();
                approximate(
                    machine,
                    concat!("Math.", stringify!($function)),
                    [x, 0],
                    libm::$function(f64::from_slot(x)),
                )
            }
        };
    }
    Some(match name {
        "sin" => unary!(sin),
        "cos" => unary!(cos),
        "tan" => unary!(tan),
        "tanh" => unary!(tanh),
        "exp" => unary!(exp),
        "log" => unary!(log),
        "log10" => unary!(log10),
        "cbrt" => unary!(cbrt),
        "pow" => pow,
        _ => return None,
    })
}

/// Unlike C, Java gives NaN for one to a power that is NaN or infinite.
fn pow(machine: &mut Machine, args: Args) -> Outcome {
    let [x, y] = args.take().map(f64::from_slot);
    let result = if y.is_nan() || x.abs() == 1.0 && y.is_infinite() { f64::NAN } else { libm::pow(x, y) };
    approximate(machine, "Math.pow", args.take(), result)
}

pub(super) fn model(method: MethodName) -> Option<Native> {
    Some(match (method.class, method.name) {
        ("java.lang.Float", "floatToRawIntBits") => |_, args| Ok(i32::from_slot(args.take::<1>()[0]).into_slot()),
        ("java.lang.Float", "intBitsToFloat") => |_, args| Ok(f32::from_slot(args.take::<1>()[0]).into_slot()),
        ("java.lang.Double", "doubleToRawLongBits" | "longBitsToDouble") => |_, args| Ok(args.take::<1>()[0]),
        ("java.lang.Math" | "java.lang.StrictMath", "sqrt") => {
            |_, args| Ok(f64::from_slot(args.take::<1>()[0]).sqrt().into_slot())
        }
        ("java.lang.Math", "fma") if method.descriptor == "(DDD)D" => |_, args| {
            let [x, y, z] = args.take().map(f64::from_slot);
            Ok(x.mul_add(y, z).into_slot())
        },
        ("java.lang.Math", "fma") => |_, args| {
            let [x, y, z] = args.take().map(f32::from_slot);
            Ok(x.mul_add(y, z).into_slot())
        },
        ("java.lang.Math", name) => return intrinsic(name),
        _ => return None,
    })
}
