//! Arithmetic, bit operations and conversions. `computations` says what each operation computes.

use super::reader::{Read, Reader, compute};
use super::shapes::{Computation, Exit, Operand, View};
use crate::ir::{Kind, Sort, Stamp};
use crate::semantics::code::Op;

/// The operations for 32-bit and narrower integers, and for longs.
fn on_integers(kind: Kind) -> Option<[Op; 2]> {
    use {Kind as K, Op::*};
    Some(match kind {
        K::Add | K::IntegerAddExact | K::IntegerAddExactSplit => [Add32, Add64],
        K::Sub | K::IntegerSubExact | K::IntegerSubExactSplit => [Sub32, Sub64],
        K::Mul | K::IntegerMulExact | K::IntegerMulExactSplit => [Mul32, Mul64],
        K::Negate | K::IntegerNegExact | K::IntegerNegExactSplit => [Negate32, Negate64],
        K::SignedDiv | K::SignedFloatingIntegerDiv => [Div32, Div64],
        K::SignedRem | K::SignedFloatingIntegerRem => [Rem32, Rem64],
        K::UnsignedDiv => [UnsignedDiv32, UnsignedDiv64],
        K::UnsignedRem => [UnsignedRem32, UnsignedRem64],
        K::IntegerMulHigh => [MulHigh32, MulHigh64],
        K::UnsignedMulHigh => [UnsignedMulHigh32, UnsignedMulHigh64],
        K::Abs => [Abs32, Abs64],
        K::Min => [Min; 2],
        K::Max => [Max; 2],
        K::UnsignedMin => [UnsignedMin; 2],
        K::UnsignedMax => [UnsignedMax; 2],
        K::And => [And; 2],
        K::Or => [Or; 2],
        K::Xor => [Xor; 2],
        K::Not => [Not; 2],
        K::LeftShift => [LeftShift32, LeftShift64],
        K::RightShift => [RightShift32, RightShift64],
        K::UnsignedRightShift => [UnsignedRightShift32, UnsignedRightShift64],
        K::BitCount => [BitCount32, BitCount64],
        K::CountLeadingZeros => [LeadingZeros32, LeadingZeros64],
        K::CountTrailingZeros | K::BitScanForward => [TrailingZeros32, TrailingZeros64],
        K::BitScanReverse => [HighestBit32, HighestBit64],
        K::ReverseBits => [ReverseBits32, ReverseBits64],
        K::ReverseBytes => [ReverseBytes32, ReverseBytes64],
        K::CompressBits => [CompressBits32, CompressBits64],
        K::ExpandBits => [ExpandBits32, ExpandBits64],
        K::HalfFloatToFloat => [HalfToFloat; 2],
        _ => return None,
    })
}

/// The operations for floats and for doubles. `variant` is the node's rounding mode or test.
fn on_floats(kind: Kind, variant: &str) -> Option<[Op; 2]> {
    use {Kind as K, Op::*};
    Some(match (kind, variant) {
        (K::Add, _) => [AddFloat, AddDouble],
        (K::Sub, _) => [SubFloat, SubDouble],
        (K::Mul, _) => [MulFloat, MulDouble],
        (K::FloatDiv, _) => [DivFloat, DivDouble],
        (K::Rem, _) => [RemFloat, RemDouble],
        (K::FusedMultiplyAdd, _) => [FmaFloat, FmaDouble],
        (K::Negate, _) => [NegateFloat, NegateDouble],
        (K::Abs, _) => [AbsFloat, AbsDouble],
        (K::Sqrt, _) => [SqrtFloat, SqrtDouble],
        (K::Min, _) => [MinFloat, MinDouble],
        (K::Max, _) => [MaxFloat, MaxDouble],
        (K::Signum, _) => [SignumFloat, SignumDouble],
        (K::CopySign, _) => [CopySignFloat, CopySignDouble],
        (K::RoundFloatToInteger, _) => [RoundFloat, RoundDouble],
        (K::Round, "DOWN") => [FloorFloat, FloorDouble],
        (K::Round, "UP") => [CeilFloat, CeilDouble],
        (K::Round, "TRUNCATE") => [TruncateFloat, TruncateDouble],
        (K::Round, "NEAREST") => [NearestFloat, NearestDouble],
        (K::FloatTypeTest, "IS_FINITE") => [IsFiniteFloat, IsFiniteDouble],
        (K::FloatTypeTest, "IS_INFINITE") => [IsInfiniteFloat, IsInfiniteDouble],
        (K::FloatToHalfFloat, _) => [FloatToHalf; 2],
        _ => return None,
    })
}

/// Whether the low bits of the 32-bit operation are right for a narrower integer too.
fn works_narrow(kind: Kind) -> bool {
    use Kind::*;
    matches!(kind, Add | Sub | Mul | Negate | Abs | Min | Max | UnsignedMin | UnsignedMax | And | Or | Xor | Not)
        || matches!(kind, LeftShift | RightShift | UnsignedRightShift | SignedDiv | SignedRem | HalfFloatToFloat)
}

/// The sort of the first operand, and up to three operands.
fn operands<'g>(node: Reader<'g>) -> Read<(Sort, [Option<Operand<'g>>; 3])> {
    let first = node.optional("value").map_or_else(|| node.input("x"), Ok)?;
    Ok((node.graph.sorts[first], [Some(first), node.optional("y"), node.optional("z")].map(|at| at.map(Operand::Node))))
}

pub(super) fn computation(node: Reader, kind: Kind) -> Read<Computation> {
    let (sort, operands) = operands(node)?;
    let op = match sort {
        Sort::Int(..32) if !works_narrow(kind) => None,
        Sort::Int(bits) => on_integers(kind).map(|ops| ops[usize::from(bits == 64)]),
        Sort::Float | Sort::Double => {
            let variant = node.node().text("mode").or(node.node().text("op")).unwrap_or("");
            on_floats(kind, variant).map(|ops| ops[usize::from(sort == Sort::Double)])
        }
        _ => None,
    };
    let narrow = |sort| if let Sort::Int(bits @ ..32) = sort { Some(bits) } else { None };
    let floats = matches!(kind, Kind::SignedFloatingIntegerDiv | Kind::SignedFloatingIntegerRem);
    let is_division = matches!(kind, Kind::SignedDiv | Kind::SignedRem | Kind::UnsignedDiv | Kind::UnsignedRem);
    Ok(Computation {
        op: op.ok_or_else(|| node.unsupported(&format!("on {sort}")))?,
        operands,
        unsigned_bits: narrow(sort).filter(|_| kind == Kind::UnsignedRightShift),
        result_bits: narrow(node.sort()),
        divisor: node
            .optional("y")
            .filter(|_| is_division || floats)
            .map(|y| (y, floats || node.optional("zeroGuard").is_some() || node.flag("cannotDeopt"))),
        trapping_dividend: (floats && !node.flag("divisionOverflowIsJVMSCompliant"))
            .then_some(if sort == Sort::Int(64) { i64::MIN } else { i32::MIN.into() }),
        range_for_zero: matches!(kind, Kind::BitScanForward | Kind::BitScanReverse)
            .then(|| Stamp::parse(&node.node().stamp).and_then(|stamp| stamp.range).unwrap_or((0, 1))),
    })
}

pub(super) fn overflow_test(node: Reader, kind: Kind) -> Read<Computation> {
    let (sort, operands) = operands(node)?;
    let ops = match kind {
        _ if !matches!(sort, Sort::Int(32 | 64)) => return Err(node.unsupported(&format!("on {sort}"))),
        Kind::IntegerAddExactOverflow | Kind::IntegerAddExactSplit => [Op::AddOverflows32, Op::AddOverflows64],
        Kind::IntegerSubExactOverflow | Kind::IntegerSubExactSplit => [Op::SubOverflows32, Op::SubOverflows64],
        Kind::IntegerMulExactOverflow | Kind::IntegerMulExactSplit => [Op::MulOverflows32, Op::MulOverflows64],
        _ => [Op::NegateOverflows32, Op::NegateOverflows64],
    };
    Ok(Computation { operands, ..Computation::new(ops[usize::from(sort == Sort::Int(64))], []) })
}

pub(super) fn exact_split(node: Reader, kind: Kind) -> Read<View> {
    let (test, result) = (overflow_test(node, kind)?, computation(node, kind)?);
    let (overflow, next) = (node.successor("overflowSuccessor")?, node.successor("next")?);
    Ok(View::Exit(Exit::Overflow { test: test.into(), result: result.into(), overflow, next }))
}

pub(super) fn saturating(node: Reader, kind: Kind) -> Read<View> {
    let Sort::Int(bits @ 8..) = node.sort() else { return Err(node.unsupported(&format!("on {}", node.sort()))) };
    let op = match kind {
        Kind::SaturatingAdd => Op::SaturatingAdd,
        Kind::SaturatingSub => Op::SaturatingSub,
        Kind::SaturatingUAdd => Op::UnsignedSaturatingAdd,
        _ => Op::UnsignedSaturatingSub,
    };
    Ok(compute(op, [node.operand("x")?, node.operand("y")?, Operand::Number((64 - bits).into())]))
}

/// The first half is the low one, since the heap is little-endian.
pub(super) fn half(node: Reader) -> Read<View> {
    let (value, shift) = (node.input("value")?, if node.flag("firstHalf") { 0 } else { 32 });
    let shifted = Computation::new(Op::RightShift64, [Operand::Node(value), Operand::Number(shift)]);
    match node.graph.sorts[value] {
        Sort::Int(64) | Sort::Double => Ok(View::Compute(Computation { result_bits: Some(32), ..shifted })),
        sort => Err(node.unsupported(&format!("on {sort}"))),
    }
}

pub(super) fn conversion(node: Reader, kind: Kind) -> Read<View> {
    use Sort::{Double, Float, Int};
    let (from, to, value) = (node.graph.sorts[node.input("value")?], node.sort(), node.operand("value")?);
    let zero_extend = |bits: u8| compute(Op::And, [value, Operand::Number(u64::MAX >> (64 - bits))]);
    let is_unsigned = node.node().text("op").is_some_and(|op| op.contains('U'));
    let op = match (kind, from, to) {
        (Kind::Narrow, Int(_), Int(bits)) | (Kind::Reinterpret, Float, Int(bits @ 32)) => {
            return Ok(compute(Op::Narrow, [value, Operand::Number(bits.into())]));
        }
        (Kind::ZeroExtend, Int(bits), Int(wider)) if bits < wider => return Ok(zero_extend(bits)),
        (Kind::Reinterpret, Int(32), Float) => return Ok(zero_extend(32)),
        (Kind::Reinterpret, Int(64), Double) | (Kind::Reinterpret, Double, Int(64)) => Op::Move,
        (Kind::ZeroExtend | Kind::Reinterpret, ..) if from == to => Op::Move,
        (Kind::FloatConvert, ..) if is_unsigned => return Err(node.unsupported("to or from unsigned")),
        (Kind::FloatConvert, Float, Int(32)) => Op::FloatToInt,
        (Kind::FloatConvert, Float, Int(64)) => Op::FloatToLong,
        (Kind::FloatConvert, Float, Double) => Op::FloatToDouble,
        (Kind::FloatConvert, Double, Int(32)) => Op::DoubleToInt,
        (Kind::FloatConvert, Double, Int(64)) => Op::DoubleToLong,
        (Kind::FloatConvert, Double, Float) => Op::DoubleToFloat,
        (Kind::FloatConvert, Int(_), Float) => Op::IntegerToFloat,
        (Kind::FloatConvert, Int(_), Double) => Op::IntegerToDouble,
        _ => return Err(node.broken(format_args!("cannot convert {from} to {to}"))),
    };
    Ok(compute(op, [value]))
}
