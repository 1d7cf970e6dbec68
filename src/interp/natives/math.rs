//! Float bits, and the `Math` methods for which HotSpot runs code of its own.

use super::{Args, Native, Outcome};
use crate::interp::code::MathFunction;
use crate::interp::memory::Cell;
use crate::interp::vm::Vm;
use crate::ir::MethodName;

/// The specification fixes the result for a special argument, and a NaN or infinite result.
fn approximate(vm: &mut Vm, name: &'static str, args: [u64; 2], result: f64) -> Outcome {
    let is_special = |bits: &u64| !f64::from_bits(*bits).is_finite() || f64::from_bits(*bits) == 0.0;
    if !result.is_finite() || args[..if name == "Math.pow" { 2 } else { 1 }].iter().any(is_special) {
        return Ok(result.into_slot());
    }
    let nudge = vm.approximations.inexact(name, args);
    let magnitude = result.abs().to_bits().saturating_add_signed(nudge).min(f64::INFINITY.to_bits());
    Ok(f64::from_bits(magnitude).copysign(result).into_slot())
}

pub(super) fn intrinsic(function: MathFunction) -> Native {
    macro_rules! unary {
        ($function:ident) => {
            |vm, args| {
                let [x] = args.take();
                approximate(vm, concat!("Math.", stringify!($function)), [x, 0], libm::$function(f64::from_slot(x)))
            }
        };
    }
    match function {
        MathFunction::Sin => unary!(sin),
        MathFunction::Cos => unary!(cos),
        MathFunction::Tan => unary!(tan),
        MathFunction::Tanh => unary!(tanh),
        MathFunction::Exp => unary!(exp),
        MathFunction::Log => unary!(log),
        MathFunction::Log10 => unary!(log10),
        MathFunction::Cbrt => unary!(cbrt),
        MathFunction::Pow => pow,
    }
}

/// Unlike C, Java gives NaN for one to a power that is NaN or infinite.
fn pow(vm: &mut Vm, args: Args) -> Outcome {
    let [x, y] = args.take().map(f64::from_slot);
    let result = if y.is_nan() || x.abs() == 1.0 && y.is_infinite() { f64::NAN } else { libm::pow(x, y) };
    approximate(vm, "Math.pow", args.take(), result)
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
        ("java.lang.Math", name) => intrinsic(MathFunction::named(name)?),
        _ => return None,
    })
}
