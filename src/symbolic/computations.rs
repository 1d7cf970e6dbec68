//! The second column of the table of computations: what each means on terms. A test holds it against the first.

use super::term::{Operator, Operator::*, Sort, Symbol, Term};
use crate::semantics::code::{Op, compress_bits, expand_bits, round_half_up, with_computations};
use crate::semantics::layout::{Cell, address, sign_extend};

/// How a slot holds a term of the type.
#[rustfmt::skip]
macro_rules! cell {
    (read i32, $slot:expr) => { $slot.low(32) };
    (read f32, $slot:expr) => { $slot.low(32) };
    (read bool, $slot:expr) => { !$slot.is_zero() };
    (read $wide:ident, $slot:expr) => { $slot };
    (write i32, $value:expr) => { $value.sign_extend(64) };
    (write f32, $value:expr) => { $value.zero_extend(64) };
    (write bool, $value:expr) => { $value.choose(Term::word(1), Term::word(0)) };
    (write $wide:ident, $value:expr) => { $value };
}

/// Each line has the operations for 32 and for 64 bits, where `int` and `float` stand for the types of that width.
macro_rules! column {
    ($op:ident, $slots:ident; $($($name:ident)|+ ($($operand:ident: $ty:ident),*) -> $result:ident = $value:expr;)*) => {
        match $op {
            $($(Op::$name)|+ => {
                let [$($operand,)* ..] = $slots;
                $(let $operand = column!(read $ty, $op, $operand);)*
                let value: Term = $value;
                Some(column!(write $result, $op, value))
            })*
            _ => None,
        }
    };
    ($way:ident int, $op:ident, $term:ident) => { if is_narrow($op) { cell!($way i32, $term) } else { $term } };
    ($way:ident float, $op:ident, $term:ident) => { if is_narrow($op) { cell!($way f32, $term) } else { $term } };
    ($way:ident $ty:ident, $op:ident, $term:ident) => { cell!($way $ty, $term) };
}

macro_rules! first_column {
    ({} $($name:ident($x:ident: $xt:ty $(, $y:ident: $yt:ty $(, $z:ident: $zt:ty)?)?) = $result:expr;)*) => {
        /// Each computation, with the number of its operands.
        #[cfg(test)]
        pub(crate) const COMPUTATIONS: &[Op] = &[$(Op::$name),*];

        /// The result on numbers, if each operand that the computation reads is one.
        pub(crate) fn on_numbers(op: Op, slots: [Option<u64>; 3]) -> Option<u64> {
            match op {
                $(Op::$name => {
                    let $x = <$xt>::from_slot(slots[0]?);
                    $(let $y = <$yt>::from_slot(slots[1]?);
                    $(let $z = <$zt>::from_slot(slots[2]?);)?)?
                    Some(Cell::into_slot($result))
                })*
                _ => None,
            }
        }

        /// Whether its first operand has 32 bits.
        fn is_narrow(op: Op) -> bool {
            match op {
                $(Op::$name => size_of::<$xt>() == 4,)*
                _ => false,
            }
        }
    };
}

with_computations!(first_column! {});

/// The result of a computation, as a slot holds it.
pub(super) fn compute(op: Op, slots: [Term; 3]) -> Option<Term> {
    let numbers = slots.map(|slot| slot.constant().map(|bits| bits as u64));
    on_numbers(op, numbers).map(Term::word).or_else(|| on_terms(op, slots))
}

#[rustfmt::skip]
pub(crate) fn on_terms(op: Op, slots: [Term; 3]) -> Option<Term> {
    column! { op, slots;
        Move(x: i64) -> i64 = x;
        Select(condition: bool, x: i64, y: i64) -> i64 = condition.choose(x, y);

        Add32 | Add64(x: int, y: int) -> int = x + y;
        Sub32 | Sub64(x: int, y: int) -> int = x - y;
        Mul32 | Mul64(x: int, y: int) -> int = x * y;
        Div32 | Div64(x: int, y: int) -> int = divide(Div, x, y);
        Rem32 | Rem64(x: int, y: int) -> int = divide(Rem, x, y);
        UnsignedDiv32 | UnsignedDiv64(x: int, y: int) -> int = divide(UnsignedDiv, x, y);
        UnsignedRem32 | UnsignedRem64(x: int, y: int) -> int = divide(UnsignedRem, x, y);
        MulHigh32 | MulHigh64(x: int, y: int) -> int = high(wide(x) * wide(y));
        UnsignedMulHigh32 | UnsignedMulHigh64(x: int, y: int) -> int = high(wide_unsigned(x) * wide_unsigned(y));
        Negate32 | Negate64(x: int) -> int = -x;
        Abs32 | Abs64(x: int) -> int = x.less(x.like(0)).choose(-x, x);
        Min(x: i64, y: i64) -> i64 = x.less(y).choose(x, y);
        Max(x: i64, y: i64) -> i64 = x.less(y).choose(y, x);
        UnsignedMin(x: i64, y: i64) -> i64 = x.below(y).choose(x, y);
        UnsignedMax(x: i64, y: i64) -> i64 = x.below(y).choose(y, x);
        AddOverflows32 | AddOverflows64(x: int, y: int) -> bool = !(wide(x) + wide(y)).equals(wide(x + y));
        SubOverflows32 | SubOverflows64(x: int, y: int) -> bool = !(wide(x) - wide(y)).equals(wide(x - y));
        MulOverflows32 | MulOverflows64(x: int, y: int) -> bool = !(wide(x) * wide(y)).equals(wide(x * y));
        NegateOverflows32 | NegateOverflows64(x: int) -> bool = x.equals(sign_bit(x));
        SaturatingAdd(x: i64, y: i64, unused: i32) -> i64 = on_highest([x, y], unused, |x, y| clamped(wide(x) + wide(y)));
        SaturatingSub(x: i64, y: i64, unused: i32) -> i64 = on_highest([x, y], unused, |x, y| clamped(wide(x) - wide(y)));
        UnsignedSaturatingAdd(x: i64, y: i64, unused: i32) -> i64 =
            on_highest([x, y], unused, |x, y| (x + y).below(x).choose(!x.like(0), x + y));
        UnsignedSaturatingSub(x: i64, y: i64, unused: i32) -> i64 =
            on_highest([x, y], unused, |x, y| x.below(y).choose(x.like(0), x - y));

        And(x: i64, y: i64) -> i64 = x & y;
        Or(x: i64, y: i64) -> i64 = x | y;
        Xor(x: i64, y: i64) -> i64 = x ^ y;
        Not(x: i64) -> i64 = !x;
        LeftShift32 | LeftShift64(x: int, y: i32) -> int = shift(ShiftLeft, x, y);
        RightShift32 | RightShift64(x: int, y: i32) -> int = shift(ShiftRight, x, y);
        UnsignedRightShift32 | UnsignedRightShift64(x: int, y: i32) -> int = shift(ShiftRightUnsigned, x, y);
        BitCount32 | BitCount64(x: int) -> i32 = bit_count(x);
        LeadingZeros32 | LeadingZeros64(x: int) -> i32 = zeros_before_one(x, (0..x.width()).rev());
        TrailingZeros32 | TrailingZeros64(x: int) -> i32 = zeros_before_one(x, 0..x.width());
        HighestBit32 | HighestBit64(x: int) -> i32 = int(x.width() - 1) - zeros_before_one(x, (0..x.width()).rev());
        ReverseBits32 | ReverseBits64(x: int) -> int = reverse(x, 1);
        ReverseBytes32 | ReverseBytes64(x: int) -> int = reverse(x, 8);
        CompressBits32 | CompressBits64(x: int, mask: int) -> int = compress(x, mask);
        ExpandBits32 | ExpandBits64(x: int, mask: int) -> int = expand(x, mask);
        Narrow(x: i64, bits: i32) -> i64 = narrow(x, bits);

        AddressOf(object: i32, offset: i64) -> i64 = object.address(offset);

        Equal(x: i64, y: i64) -> bool = x.equals(y);
        Less(x: i64, y: i64) -> bool = x.less(y);
        Below(x: i64, y: i64) -> bool = x.below(y);
        NoCommonBits(x: i64, y: i64) -> bool = (x & y).is_zero();
        Compare(x: i64, y: i64) -> i32 = order(x.less(y), x.equals(y));
        CompareUnsigned(x: i64, y: i64) -> i32 = order(x.below(y), x.equals(y));

        AddFloat | AddDouble(x: float, y: float) -> float = arithmetic("fp.add RNE", [x.min(y), x.max(y)]);
        SubFloat | SubDouble(x: float, y: float) -> float = arithmetic("fp.sub RNE", [x, y]);
        MulFloat | MulDouble(x: float, y: float) -> float = arithmetic("fp.mul RNE", [x.min(y), x.max(y)]);
        DivFloat | DivDouble(x: float, y: float) -> float = arithmetic("fp.div RNE", [x, y]);
        // No solver copes with the circuit of a remainder, so all that is known is that it is a function.
        RemFloat | RemDouble(x: float, y: float) -> float = Term::apply(Symbol("remainder", 0), x.sort(), &[x, y]);
        FmaFloat | FmaDouble(x: float, y: float, z: float) -> float = arithmetic("fp.fma RNE", [x, y, z]);
        NegateFloat | NegateDouble(x: float) -> float = x ^ sign_bit(x);
        AbsFloat | AbsDouble(x: float) -> float = x.magnitude();
        SqrtFloat | SqrtDouble(x: float) -> float = arithmetic("fp.sqrt RNE", [x]);
        MinFloat | MinDouble(x: float, y: float) -> float = pick(x, y, !rank(y).less(rank(x)));
        MaxFloat | MaxDouble(x: float, y: float) -> float = pick(x, y, !rank(x).less(rank(y)));
        SignumFloat | SignumDouble(x: float) -> float = (is_zero(x) | x.is_nan()).choose(x, with_sign(float(x, 1.0), x));
        CopySignFloat | CopySignDouble(x: float, y: float) -> float = with_sign(x, y);
        FloorFloat | FloorDouble(x: float) -> float = arithmetic("fp.roundToIntegral RTN", [x]);
        CeilFloat | CeilDouble(x: float) -> float = arithmetic("fp.roundToIntegral RTP", [x]);
        TruncateFloat | TruncateDouble(x: float) -> float = arithmetic("fp.roundToIntegral RTZ", [x]);
        NearestFloat | NearestDouble(x: float) -> float = arithmetic("fp.roundToIntegral RNE", [x]);
        RoundFloat | RoundDouble(x: float) -> int = to_integer(round(x), x.width());
        IsFiniteFloat | IsFiniteDouble(x: float) -> bool = x.magnitude().below(x.infinity());
        IsInfiniteFloat | IsInfiniteDouble(x: float) -> bool = x.magnitude().equals(x.infinity());
        EqualFloat | EqualDouble(x: float, y: float) -> bool = !unordered(x, y) & same(x, y);
        LessFloat | LessDouble(x: float, y: float, otherwise: bool) -> bool = unordered(x, y).choose(otherwise, smaller(x, y));
        CompareFloat | CompareDouble(x: float, y: float, otherwise: i32) -> i32 =
            unordered(x, y).choose(otherwise, order(smaller(x, y), same(x, y)));

        FloatToInt | DoubleToInt(x: float) -> i32 = to_integer(x, 32);
        FloatToLong | DoubleToLong(x: float) -> i64 = to_integer(x, 64);
        FloatToDouble(x: f32) -> f64 = to_float(x.as_float(), 64);
        DoubleToFloat(x: f64) -> f32 = to_float(x.as_float(), 32);
        IntegerToFloat(x: i64) -> f32 = to_float(x, 32);
        IntegerToDouble(x: i64) -> f64 = to_float(x, 64);
        FloatToHalf(x: f32) -> i32 = to_float(x.as_float(), 16);
        HalfToFloat(x: i32) -> f32 = to_float(x.low(16).as_float(), 32);
    }
}

fn int(number: u8) -> Term {
    Term::bits(32, number.into())
}

fn sign_bit(x: Term) -> Term {
    x.like(1 << (x.width() - 1))
}

fn wide(x: Term) -> Term {
    x.sign_extend(2 * x.width())
}

fn wide_unsigned(x: Term) -> Term {
    x.zero_extend(2 * x.width())
}

fn high(x: Term) -> Term {
    x.extract(x.width() / 2, x.width() / 2)
}

fn divide(operator: Operator, x: Term, y: Term) -> Term {
    y.is_zero().choose(x.like(0), x.divide(operator, y))
}

fn shift(operator: Operator, x: Term, distance: Term) -> Term {
    x.shift(operator, distance.low(x.width().ilog2() as u8).zero_extend(x.width()))
}

fn narrow(x: Term, bits: Term) -> Term {
    match bits.constant() {
        Some(bits @ 1..=64) => x.low(bits as u8).sign_extend(64),
        _ => shift(ShiftRight, shift(ShiftLeft, x, -bits), -bits),
    }
}

fn on_highest(operands: [Term; 2], unused: Term, operation: impl Fn(Term, Term) -> Term) -> Term {
    let [x, y] = operands.map(|operand| shift(ShiftLeft, operand, unused));
    shift(ShiftRight, operation(x, y), unused)
}

/// The `long` that is nearest to a wider number.
fn clamped(exact: Term) -> Term {
    let (low, is_negative) = (exact.low(64), exact.less(exact.like(0)));
    wide(low).equals(exact).choose(low, is_negative.choose(sign_bit(low), !sign_bit(low)))
}

fn order(is_less: Term, is_equal: Term) -> Term {
    is_less.choose(-int(1), is_equal.choose(int(0), int(1)))
}

fn bit_count(x: Term) -> Term {
    (0..x.width()).fold(Term::bits(7, 0), |sum, bit| sum + x.extract(bit, 1).zero_extend(7)).zero_extend(32)
}

fn zeros_before_one(x: Term, bits: impl DoubleEndedIterator<Item = u8> + ExactSizeIterator) -> Term {
    bits.enumerate().rfold(int(x.width()), |rest, (zeros, bit)| x.is_bit_set(bit).choose(int(zeros as u8), rest))
}

/// The groups of so many bits in the opposite order.
fn reverse(x: Term, group: u8) -> Term {
    (0..x.width()).step_by(group.into()).fold(x.like(0), |done, from| {
        done.shift(ShiftLeft, x.like(group.into())) | x.extract(from, group).zero_extend(x.width())
    })
}

fn compress(x: Term, mask: Term) -> Term {
    (0..x.width()).rfold(x.like(0), |packed, bit| {
        let longer = packed.shift(ShiftLeft, x.like(1)) | x.extract(bit, 1).zero_extend(x.width());
        mask.is_bit_set(bit).choose(longer, packed)
    })
}

fn expand(x: Term, mask: Term) -> Term {
    let step = |(spread, rest): (Term, Term), bit| {
        let (is_wanted, rest_after) = (mask.is_bit_set(bit), rest.shift(ShiftRightUnsigned, x.like(1)));
        let set = (is_wanted & rest.is_bit_set(0)).choose(x.like(1 << bit), x.like(0));
        (spread | set, is_wanted.choose(rest_after, rest))
    };
    (0..x.width()).fold((x.like(0), x), step).0
}

/// The bits of a float as wide as `x`.
pub(super) fn float(x: Term, number: f64) -> Term {
    x.like(if x.width() == 32 { (number as f32).to_bits().into() } else { number.to_bits().into() })
}

fn arithmetic<const N: usize>(function: &'static str, operands: [Term; N]) -> Term {
    Term::new(Ieee(function), Sort::Float(operands[0].width()), &operands.map(Term::as_float)).as_bits()
}

fn to_float(x: Term, width: u8) -> Term {
    Term::new(Ieee("(_ to_fp LAYOUT) RNE"), Sort::Float(width), &[x]).as_bits()
}

/// Saturates, and turns NaN into 0.
fn to_integer(x: Term, width: u8) -> Term {
    let truncated = Term::new(Ieee("(_ fp.to_sbv WIDTH) RTZ"), Sort::Bits(width), &[x.as_float()]);
    let (least, fits) = (sign_bit(truncated), x.magnitude().below(float(x, 2f64.powi(i32::from(width) - 1))));
    x.is_nan().choose(least.like(0), fits.choose(truncated, x.less(x.like(0)).choose(least, !least)))
}

/// Rounding the sum down keeps it from reaching the next whole number too early.
fn round(x: Term) -> Term {
    arithmetic("fp.roundToIntegral RTN", [arithmetic("fp.add RTN", [x, float(x, 0.5)])])
}

fn with_sign(x: Term, sign: Term) -> Term {
    x.magnitude() | sign & sign_bit(x)
}

fn is_zero(x: Term) -> Term {
    x.magnitude().is_zero()
}

/// An integer that orders floats, with the negative zero before the positive one.
fn rank(x: Term) -> Term {
    x.less(x.like(0)).choose(!x.magnitude(), x)
}

fn unordered(x: Term, y: Term) -> Term {
    x.is_nan() | y.is_nan()
}

fn same(x: Term, y: Term) -> Term {
    x.equals(y) | is_zero(x) & is_zero(y)
}

/// For floats that are not NaN.
pub(super) fn smaller(x: Term, y: Term) -> Term {
    rank(x).less(rank(y)) & !(is_zero(x) & is_zero(y))
}

fn pick(x: Term, y: Term, prefers_first: Term) -> Term {
    (x.is_nan() | !y.is_nan() & prefers_first).choose(x, y)
}
