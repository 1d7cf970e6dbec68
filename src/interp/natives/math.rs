//! Float bits, and the `Math` methods for which HotSpot runs code of its own.

use super::{Args, Native, NativeResult};
use crate::interp::vm::{Vm, scatter};
use crate::ir::MethodName;
use crate::semantics::code::MathFunction;
use crate::semantics::layout::Cell;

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

fn approximate(
    vm: &mut Vm,
    (function, name): (MathFunction, &'static str),
    args: [u64; 2],
    result: f64,
) -> NativeResult {
    if is_exact(function, args.map(f64::from_slot), result) {
        return computed(vm, result.is_nan(), result);
    }
    let nudge = vm.approximations.inexact(name, args);
    let magnitude = result.abs().to_bits().saturating_add_signed(nudge).min(f64::INFINITY.to_bits());
    Ok(f64::from_bits(magnitude).copysign(result).into_slot())
}

fn computed(vm: &mut Vm, is_nan: bool, result: impl Cell) -> NativeResult {
    vm.tables.has_made_nan |= is_nan;
    Ok(result.into_slot())
}

/// An alternative changes the `open` bits of a NaN. The machine says at the end whether they were open in fact.
fn raw_bits(vm: &mut Vm, bits: u64, is_nan: bool, open: u64) -> u64 {
    vm.tables.has_read_nan |= is_nan;
    match vm.approximations.alternative {
        _ if !is_nan => bits,
        0 => bits,
        1 => bits ^ open,
        other => bits ^ scatter(other) & open,
    }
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
fn pow(vm: &mut Vm, args: Args) -> NativeResult {
    let [x, y] = args.take().map(f64::from_slot);
    let result = if y.is_nan() || x.abs() == 1.0 && y.is_infinite() { f64::NAN } else { libm::pow(x, y) };
    approximate(vm, (MathFunction::Pow, "Math.pow"), args.take(), result)
}

pub(super) fn model(method: MethodName) -> Option<Native> {
    Some(match (method.class, method.name) {
        ("java.lang.Float", "floatToRawIntBits") => |vm, args| {
            let [bits] = args.take();
            Ok(i32::from_slot(raw_bits(vm, bits, f32::from_slot(bits).is_nan(), 0x803f_ffff)).into_slot())
        },
        ("java.lang.Double", "doubleToRawLongBits") => |vm, args| {
            let [bits] = args.take();
            Ok(raw_bits(vm, bits, f64::from_slot(bits).is_nan(), 0x8007_ffff_ffff_ffff))
        },
        ("java.lang.Float", "intBitsToFloat") => |_, args| Ok(f32::from_slot(args.take::<1>()[0]).into_slot()),
        ("java.lang.Double", "longBitsToDouble") => |_, args| Ok(args.take::<1>()[0]),
        // These give the bits of F16C. The JDK's own code, which runs where that is lacking, does not quiet a NaN.
        ("java.lang.Float", "floatToFloat16") => |vm, args| {
            let x = f32::from_slot(args.take::<1>()[0]);
            let bits = raw_bits(vm, half::f16::from_f32(x).to_bits().into(), x.is_nan(), 0x81ff);
            computed(vm, x.is_nan(), i32::from(bits as i16))
        },
        ("java.lang.Float", "float16ToFloat") => |vm, args| {
            let x = half::f16::from_bits(args.take::<1>()[0] as u16).to_f32();
            computed(vm, x.is_nan(), x)
        },
        // Their graphs read the raw bits.
        ("java.lang.Math", "abs") if method.descriptor == "(F)F" => {
            |_, args| Ok(f32::from_slot(args.take::<1>()[0]).abs().into_slot())
        }
        ("java.lang.Math", "abs") if method.descriptor == "(D)D" => {
            |_, args| Ok(f64::from_slot(args.take::<1>()[0]).abs().into_slot())
        }
        ("java.lang.Math" | "java.lang.StrictMath", "sqrt") => |vm, args| {
            let root = f64::from_slot(args.take::<1>()[0]).sqrt();
            computed(vm, root.is_nan(), root)
        },
        ("java.lang.Math", "fma") if method.descriptor == "(DDD)D" => |vm, args| {
            let [x, y, z] = args.take().map(f64::from_slot);
            let sum = x.mul_add(y, z);
            computed(vm, sum.is_nan(), sum)
        },
        ("java.lang.Math", "fma") => |vm, args| {
            let [x, y, z] = args.take().map(f32::from_slot);
            let sum = x.mul_add(y, z);
            computed(vm, sum.is_nan(), sum)
        },
        ("java.lang.Math", name) => intrinsic(MathFunction::named(name)?),
        _ => return None,
    })
}
