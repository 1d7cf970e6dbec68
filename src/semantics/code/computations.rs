//! The meaning of each instruction that only computes.
//!
//! Every computation is total, since a floating node may run on a path that does not use its value.

/// Hands the table of computations to another macro, after that macro's own arguments. The step loop needs it so to
/// have a single `match`: a second level of dispatch would halve its speed.
macro_rules! with_computations {
    ($consumer:ident! $arguments:tt) => {
        $consumer! { $arguments
            Move(x: u64) = x;
            Select(condition: bool, x: u64, y: u64) = if condition { x } else { y };

            // eval:add
            Add32(x: i32, y: i32) = x.wrapping_add(y);
            Add64(x: i64, y: i64) = x.wrapping_add(y);
            Sub32(x: i32, y: i32) = x.wrapping_sub(y);
            Sub64(x: i64, y: i64) = x.wrapping_sub(y);
            Mul32(x: i32, y: i32) = x.wrapping_mul(y);
            Mul64(x: i64, y: i64) = x.wrapping_mul(y);
            Div32(x: i32, y: i32) = if y == 0 { 0 } else { x.wrapping_div(y) };
            Div64(x: i64, y: i64) = if y == 0 { 0 } else { x.wrapping_div(y) };
            Rem32(x: i32, y: i32) = x.checked_rem(y).unwrap_or(0);
            Rem64(x: i64, y: i64) = x.checked_rem(y).unwrap_or(0);
            UnsignedDiv32(x: u32, y: u32) = x.checked_div(y).unwrap_or(0);
            UnsignedDiv64(x: u64, y: u64) = x.checked_div(y).unwrap_or(0);
            UnsignedRem32(x: u32, y: u32) = x.checked_rem(y).unwrap_or(0);
            UnsignedRem64(x: u64, y: u64) = x.checked_rem(y).unwrap_or(0);
            MulHigh32(x: i32, y: i32) = (i64::from(x) * i64::from(y)) >> 32;
            MulHigh64(x: i64, y: i64) = ((i128::from(x) * i128::from(y)) >> 64) as i64;
            UnsignedMulHigh32(x: u32, y: u32) = ((u64::from(x) * u64::from(y)) >> 32) as u32;
            UnsignedMulHigh64(x: u64, y: u64) = ((u128::from(x) * u128::from(y)) >> 64) as u64;
            Negate32(x: i32) = x.wrapping_neg();
            Negate64(x: i64) = x.wrapping_neg();
            Abs32(x: i32) = x.wrapping_abs();
            Abs64(x: i64) = x.wrapping_abs();
            Min(x: i64, y: i64) = x.min(y);
            Max(x: i64, y: i64) = x.max(y);
            UnsignedMin(x: u64, y: u64) = x.min(y);
            UnsignedMax(x: u64, y: u64) = x.max(y);
            AddOverflows32(x: i32, y: i32) = x.checked_add(y).is_none();
            AddOverflows64(x: i64, y: i64) = x.checked_add(y).is_none();
            SubOverflows32(x: i32, y: i32) = x.checked_sub(y).is_none();
            SubOverflows64(x: i64, y: i64) = x.checked_sub(y).is_none();
            MulOverflows32(x: i32, y: i32) = x.checked_mul(y).is_none();
            MulOverflows64(x: i64, y: i64) = x.checked_mul(y).is_none();
            NegateOverflows32(x: i32) = x == i32::MIN;
            NegateOverflows64(x: i64) = x == i64::MIN;
            // On the highest bits, so that any width saturates where a `long` does.
            SaturatingAdd(x: i64, y: i64, unused: u32) =
                x.wrapping_shl(unused).saturating_add(y.wrapping_shl(unused)).wrapping_shr(unused);
            SaturatingSub(x: i64, y: i64, unused: u32) =
                x.wrapping_shl(unused).saturating_sub(y.wrapping_shl(unused)).wrapping_shr(unused);
            UnsignedSaturatingAdd(x: u64, y: u64, unused: u32) =
                (x.wrapping_shl(unused).saturating_add(y.wrapping_shl(unused)) as i64).wrapping_shr(unused);
            UnsignedSaturatingSub(x: u64, y: u64, unused: u32) =
                (x.wrapping_shl(unused).saturating_sub(y.wrapping_shl(unused)) as i64).wrapping_shr(unused);

            And(x: u64, y: u64) = x & y;
            Or(x: u64, y: u64) = x | y;
            Xor(x: u64, y: u64) = x ^ y;
            Not(x: u64) = !x;
            LeftShift32(x: i32, y: u32) = x.wrapping_shl(y);
            LeftShift64(x: i64, y: u32) = x.wrapping_shl(y);
            RightShift32(x: i32, y: u32) = x.wrapping_shr(y);
            RightShift64(x: i64, y: u32) = x.wrapping_shr(y);
            UnsignedRightShift32(x: u32, y: u32) = x.wrapping_shr(y);
            UnsignedRightShift64(x: u64, y: u32) = x.wrapping_shr(y);
            BitCount32(x: u32) = x.count_ones();
            BitCount64(x: u64) = x.count_ones();
            LeadingZeros32(x: u32) = x.leading_zeros();
            LeadingZeros64(x: u64) = x.leading_zeros();
            TrailingZeros32(x: u32) = x.trailing_zeros();
            TrailingZeros64(x: u64) = x.trailing_zeros();
            HighestBit32(x: u32) = 31 - x.leading_zeros() as i32;
            HighestBit64(x: u64) = 63 - x.leading_zeros() as i32;
            ReverseBits32(x: u32) = x.reverse_bits();
            ReverseBits64(x: u64) = x.reverse_bits();
            ReverseBytes32(x: u32) = x.swap_bytes();
            ReverseBytes64(x: u64) = x.swap_bytes();
            CompressBits32(x: u32, mask: u32) = compress_bits(x.into(), mask.into()) as u32;
            CompressBits64(x: u64, mask: u64) = compress_bits(x, mask);
            ExpandBits32(x: u32, mask: u32) = expand_bits(x.into(), mask.into()) as u32;
            ExpandBits64(x: u64, mask: u64) = expand_bits(x, mask);
            Narrow(x: u64, bits: u32) = sign_extend(x, bits);

            AddressOf(object: u64, offset: u64) = address(object, offset);

            Equal(x: u64, y: u64) = x == y;
            Less(x: i64, y: i64) = x < y;
            Below(x: u64, y: u64) = x < y;
            NoCommonBits(x: u64, y: u64) = x & y == 0;
            Compare(x: i64, y: i64) = x.cmp(&y) as i32;
            CompareUnsigned(x: u64, y: u64) = x.cmp(&y) as i32;

            AddFloat(x: f32, y: f32) = x + y;
            AddDouble(x: f64, y: f64) = x + y;
            SubFloat(x: f32, y: f32) = x - y;
            SubDouble(x: f64, y: f64) = x - y;
            MulFloat(x: f32, y: f32) = x * y;
            MulDouble(x: f64, y: f64) = x * y;
            DivFloat(x: f32, y: f32) = x / y;
            DivDouble(x: f64, y: f64) = x / y;
            RemFloat(x: f32, y: f32) = x % y;
            RemDouble(x: f64, y: f64) = x % y;
            FmaFloat(x: f32, y: f32, z: f32) = x.mul_add(y, z);
            FmaDouble(x: f64, y: f64, z: f64) = x.mul_add(y, z);
            NegateFloat(x: f32) = -x;
            NegateDouble(x: f64) = -x;
            AbsFloat(x: f32) = x.abs();
            AbsDouble(x: f64) = x.abs();
            SqrtFloat(x: f32) = x.sqrt();
            SqrtDouble(x: f64) = x.sqrt();
            MinFloat(x: f32, y: f32) = if x.is_nan() || !y.is_nan() && x.total_cmp(&y).is_le() { x } else { y };
            MinDouble(x: f64, y: f64) = if x.is_nan() || !y.is_nan() && x.total_cmp(&y).is_le() { x } else { y };
            MaxFloat(x: f32, y: f32) = if x.is_nan() || !y.is_nan() && x.total_cmp(&y).is_ge() { x } else { y };
            MaxDouble(x: f64, y: f64) = if x.is_nan() || !y.is_nan() && x.total_cmp(&y).is_ge() { x } else { y };
            SignumFloat(x: f32) = if x == 0.0 || x.is_nan() { x } else { x.signum() };
            SignumDouble(x: f64) = if x == 0.0 || x.is_nan() { x } else { x.signum() };
            CopySignFloat(x: f32, y: f32) = x.copysign(y);
            CopySignDouble(x: f64, y: f64) = x.copysign(y);
            FloorFloat(x: f32) = x.floor();
            FloorDouble(x: f64) = x.floor();
            CeilFloat(x: f32) = x.ceil();
            CeilDouble(x: f64) = x.ceil();
            TruncateFloat(x: f32) = x.trunc();
            TruncateDouble(x: f64) = x.trunc();
            NearestFloat(x: f32) = x.round_ties_even();
            NearestDouble(x: f64) = x.round_ties_even();
            RoundFloat(x: f32) = round_half_up(x.into()) as i32;
            RoundDouble(x: f64) = round_half_up(x) as i64;
            IsFiniteFloat(x: f32) = x.is_finite();
            IsFiniteDouble(x: f64) = x.is_finite();
            IsInfiniteFloat(x: f32) = x.is_infinite();
            IsInfiniteDouble(x: f64) = x.is_infinite();
            EqualFloat(x: f32, y: f32) = x == y;
            EqualDouble(x: f64, y: f64) = x == y;
            LessFloat(x: f32, y: f32, unordered: bool) = x.partial_cmp(&y).map_or(unordered, |order| order.is_lt());
            LessDouble(x: f64, y: f64, unordered: bool) = x.partial_cmp(&y).map_or(unordered, |order| order.is_lt());
            CompareFloat(x: f32, y: f32, unordered: i32) = x.partial_cmp(&y).map_or(unordered, |order| order as i32);
            CompareDouble(x: f64, y: f64, unordered: i32) = x.partial_cmp(&y).map_or(unordered, |order| order as i32);

            // Rust's casts saturate and turn NaN into 0, as Java's do.
            FloatToInt(x: f32) = x as i32;
            FloatToLong(x: f32) = x as i64;
            FloatToDouble(x: f32) = f64::from(x);
            DoubleToInt(x: f64) = x as i32;
            DoubleToLong(x: f64) = x as i64;
            DoubleToFloat(x: f64) = x as f32;
            IntegerToFloat(x: i64) = x as f32;
            IntegerToDouble(x: i64) = x as f64;
            FloatToHalf(x: f32) = i32::from(half::f16::from_f32(x).to_bits() as i16);
            HalfToFloat(x: u32) = half::f16::from_bits(x as u16).to_f32();
        }
    };
}
pub(crate) use with_computations;

pub(crate) fn round_half_up(x: f64) -> f64 {
    let floor = x.floor();
    if x - floor >= 0.5 { floor + 1.0 } else { floor }
}

fn set_bits(mask: u64) -> impl Iterator<Item = (usize, u32)> {
    (0..64).filter(move |bit| mask >> bit & 1 == 1).enumerate()
}

#[inline(never)]
pub(crate) fn compress_bits(x: u64, mask: u64) -> u64 {
    set_bits(mask).fold(0, |packed, (rank, bit)| packed | (x >> bit & 1) << rank)
}

#[inline(never)]
pub(crate) fn expand_bits(x: u64, mask: u64) -> u64 {
    set_bits(mask).fold(0, |spread, (rank, bit)| spread | (x >> rank & 1) << bit)
}
