//! Arithmetic, bit operations and conversions. `computations` says what each operation computes.

use super::{Translation, Translator};
use crate::interp::instr::{Op, Slot};
use crate::interp::natives::math;
use crate::ir::{Kind, Position, Sort};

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

impl Translator<'_> {
    pub(super) fn arithmetic(&mut self, at: Position, kind: Kind) -> Translation {
        let (graph, node, result) = (self.graph, &self.graph.nodes[at], self.slots.of(at));
        let (sort, mut operands) = self.numeric_operands(at)?;
        match (kind, sort) {
            (Kind::Narrow | Kind::SignExtend | Kind::ZeroExtend | Kind::FloatConvert | Kind::Reinterpret, _) => {
                return self.conversion(at, kind, sort, operands[0]);
            }
            // The first half is the low one, since the heap is little-endian.
            (Kind::UnpackEndianHalf, Sort::Int(64) | Sort::Double) => {
                let shift = self.slots.constant(if node.flag("firstHalf") { 0 } else { 32 });
                self.emit(Op::RightShift64, [result, operands[0], shift]);
                self.narrow(result, result, 32);
                return Ok(());
            }
            (Kind::UnaryMathIntrinsic | Kind::BinaryMathIntrinsic, _) => {
                let name = self.text(at, "operation")?.to_ascii_lowercase();
                return self.builtin(at, math::intrinsic(&name).ok_or_else(|| self.unsupported(at, &name))?, &operands);
            }
            (Kind::IntegerAddExactOverflow | Kind::IntegerSubExactOverflow, _)
            | (Kind::IntegerMulExactOverflow | Kind::IntegerNegExactOverflow, _) => {
                return self.overflow_test(at, kind, result);
            }
            (Kind::SignedDiv | Kind::SignedRem | Kind::UnsignedDiv | Kind::UnsignedRem, _) => {
                let is_never_zero = self.slots.constant_in(operands[1]).is_some_and(|divisor| divisor != 0);
                if graph.optional_input(at, "zeroGuard").is_none() && !is_never_zero {
                    self.deoptimize_if_zero(operands[1], "ArithmeticException");
                }
            }
            (Kind::UnsignedRightShift, Sort::Int(bits @ ..32)) => {
                let (unsigned, mask) = (self.slots.scratch[1], self.slots.constant((1 << bits) - 1));
                self.emit(Op::And, [unsigned, std::mem::replace(&mut operands[0], unsigned), mask]);
            }
            _ => {}
        }
        let op = match sort {
            Sort::Int(..32) if !works_narrow(kind) => None,
            Sort::Int(bits) => on_integers(kind).map(|ops| ops[usize::from(bits == 64)]),
            Sort::Float | Sort::Double => {
                let variant = node.text("mode").or(node.text("op")).unwrap_or("");
                on_floats(kind, variant).map(|ops| ops[usize::from(sort == Sort::Double)])
            }
            _ => None,
        };
        let op = op.ok_or_else(|| self.unsupported(at, &format!("on {sort}")))?;
        self.emit(op, [result, operands[0], operands[1], operands[2]]);
        if let Sort::Int(bits @ ..32) = graph.sorts[at] {
            self.narrow(result, result, bits);
        }
        Ok(())
    }

    /// The sort of the first operand, and the slots of up to three.
    fn numeric_operands(&self, at: Position) -> Translation<(Sort, [Slot; 3])> {
        let graph = self.graph;
        let first = graph.optional_input(at, "value").map_or_else(|| graph.input(at, "x"), Ok)?;
        let slot = |name| graph.optional_input(at, name).map_or(self.slots.scratch[0], |input| self.slots.of(input));
        Ok((graph.sorts[first], [self.slots.of(first), slot("y"), slot("z")]))
    }

    pub(super) fn overflow_test(&mut self, at: Position, kind: Kind, result: Slot) -> Translation {
        let (sort, [x, y, _]) = self.numeric_operands(at)?;
        let ops = match kind {
            _ if !matches!(sort, Sort::Int(32 | 64)) => return Err(self.unsupported(at, &format!("on {sort}"))),
            Kind::IntegerAddExactOverflow | Kind::IntegerAddExactSplit => [Op::AddOverflows32, Op::AddOverflows64],
            Kind::IntegerSubExactOverflow | Kind::IntegerSubExactSplit => [Op::SubOverflows32, Op::SubOverflows64],
            Kind::IntegerMulExactOverflow | Kind::IntegerMulExactSplit => [Op::MulOverflows32, Op::MulOverflows64],
            _ => [Op::NegateOverflows32, Op::NegateOverflows64],
        };
        self.emit(ops[usize::from(sort == Sort::Int(64))], [result, x, y]);
        Ok(())
    }

    pub(super) fn narrow(&mut self, result: Slot, value: Slot, bits: u8) {
        let bits = self.slots.constant(bits.into());
        self.emit(Op::Narrow, [result, value, bits]);
    }

    pub(super) fn zero_extend(&mut self, result: Slot, value: Slot, bits: u8) {
        let mask = self.slots.constant(u64::MAX >> (64 - bits));
        self.emit(Op::And, [result, value, mask]);
    }

    fn conversion(&mut self, at: Position, kind: Kind, from: Sort, value: Slot) -> Translation {
        use Sort::{Double, Float, Int};
        let (result, to) = (self.slots.of(at), self.graph.sorts[at]);
        let is_unsigned = self.graph.nodes[at].text("op").is_some_and(|op| op.contains('U'));
        match (kind, from, to) {
            (Kind::Narrow, Int(_), Int(bits)) | (Kind::Reinterpret, Float, Int(bits @ 32)) => {
                self.narrow(result, value, bits)
            }
            (Kind::ZeroExtend, Int(bits), Int(wider)) if bits < wider => self.zero_extend(result, value, bits),
            (Kind::Reinterpret, Int(32), Float) => self.zero_extend(result, value, 32),
            (Kind::Reinterpret, Int(64), Double) | (Kind::Reinterpret, Double, Int(64)) => {
                self.emit(Op::Move, [result, value])
            }
            (Kind::ZeroExtend | Kind::Reinterpret, ..) if from == to => self.emit(Op::Move, [result, value]),
            (Kind::FloatConvert, ..) if is_unsigned => return Err(self.unsupported(at, "to or from unsigned")),
            (Kind::FloatConvert, Float, Int(32)) => self.emit(Op::FloatToInt, [result, value]),
            (Kind::FloatConvert, Float, Int(64)) => self.emit(Op::FloatToLong, [result, value]),
            (Kind::FloatConvert, Float, Double) => self.emit(Op::FloatToDouble, [result, value]),
            (Kind::FloatConvert, Double, Int(32)) => self.emit(Op::DoubleToInt, [result, value]),
            (Kind::FloatConvert, Double, Int(64)) => self.emit(Op::DoubleToLong, [result, value]),
            (Kind::FloatConvert, Double, Float) => self.emit(Op::DoubleToFloat, [result, value]),
            (Kind::FloatConvert, Int(_), Float) => self.emit(Op::IntegerToFloat, [result, value]),
            (Kind::FloatConvert, Int(_), Double) => self.emit(Op::IntegerToDouble, [result, value]),
            _ => return Err(self.graph.broken(at, format_args!("cannot convert {from} to {to}")).into()),
        }
        Ok(())
    }
}
