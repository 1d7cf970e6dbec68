//! Float bits, and the `Math` methods for which HotSpot runs code of its own.

use super::{Args, Native, Outcome};
use crate::interp::code::MathFunction;
use crate::interp::memory::Cell;
use crate::interp::vm::Vm;
use crate::ir::MethodName;

/// Whether the specification allows only this result.
fn is_exact(function: MathFunction, [x, y]: [f64; 2], result: f64) -> bool {
    let is_special = |number: f64| !number.is_finite() || number == 0.0;
    !result.is_finite()
        || is_special(x)
        || match function {
            MathFunction::Pow => is_special(y) || y == 1.0 || is_representable_power(x, y, result),
            MathFunction::Log => x == 1.0,
            MathFunction::Log10 => {
                std::iter::successors(Some(1.0), |ten| Some(ten * 10.0)).take(23).any(|ten| ten == x)
            }
            _ => false,
        }
}

/// Whether both are integers, and a `double` holds the power exactly.
fn is_representable_power(base: f64, exponent: f64, result: f64) -> bool {
    let significand = base.to_bits() & ((1 << 52) - 1) | 1 << 52;
    let odd_part = significand >> significand.trailing_zeros();
    let fits = || exponent > 0.0 && odd_part.checked_pow(exponent as u32).is_some_and(|power| power < 1 << 53);
    base.fract() == 0.0 && exponent.fract() == 0.0 && result != 0.0 && (odd_part == 1 || fits())
}

fn approximate(vm: &mut Vm, (function, name): (MathFunction, &'static str), args: [u64; 2], result: f64) -> Outcome {
    if is_exact(function, args.map(f64::from_slot), result) {
        return Ok(result.into_slot());
    }
    let nudge = vm.approximations.inexact(name, args);
    let magnitude = result.abs().to_bits().saturating_add_signed(nudge).min(f64::INFINITY.to_bits());
    Ok(f64::from_bits(magnitude).copysign(result).into_slot())
}

pub(super) fn intrinsic(function: MathFunction) -> Native {
    macro_rules! unary {
        ($kind:ident, $function:ident) => {
            |vm, args| {
                let [x] = args.take();
                let named = (MathFunction::$kind, concat!("Math.", stringify!($function)));
                approximate(vm, named, [x, 0], libm::$function(f64::from_slot(x)))
            }
        };
    }
    match function {
        MathFunction::Sin => unary!(Sin, sin),
        MathFunction::Cos => unary!(Cos, cos),
        MathFunction::Tan => unary!(Tan, tan),
        MathFunction::Tanh => unary!(Tanh, tanh),
        MathFunction::Exp => unary!(Exp, exp),
        MathFunction::Log => unary!(Log, log),
        MathFunction::Log10 => unary!(Log10, log10),
        MathFunction::Cbrt => unary!(Cbrt, cbrt),
        MathFunction::Pow => pow,
    }
}

/// Unlike C, Java gives NaN for one to a power that is NaN or infinite.
fn pow(vm: &mut Vm, args: Args) -> Outcome {
    let [x, y] = args.take().map(f64::from_slot);
    let result = if y.is_nan() || x.abs() == 1.0 && y.is_infinite() { f64::NAN } else { libm::pow(x, y) };
    approximate(vm, (MathFunction::Pow, "Math.pow"), args.take(), result)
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
