//! What the shared rules compute with: the content of a slot, be it a number or a term.

use super::cell::as_stored;
use crate::ir::JavaType;
use std::ops::{BitAnd, BitOr, Not};

/// 64 bits, which hold a value as `cell` says. Arithmetic wraps around.
pub(crate) trait Word: Copy {
    /// What a test gives. A rule cannot branch on one, since a term may be either.
    type Truth: Copy
        + From<bool>
        + Not<Output = Self::Truth>
        + BitAnd<Output = Self::Truth>
        + BitOr<Output = Self::Truth>;

    fn of(bits: u64) -> Self;
    /// Whether a test holds whatever the input, which lets a rule skip work that cannot matter.
    fn is_plainly_true(condition: Self::Truth) -> bool;
    fn select(condition: Self::Truth, yes: Self, no: Self) -> Self;
    fn plus(self, other: Self) -> Self;
    fn times(self, factor: u64) -> Self;
    fn masked(self, mask: u64) -> Self;
    /// The word after a variable of the type has held it.
    fn stored_as(self, ty: JavaType) -> Self;

    fn equals(self, other: Self) -> Self::Truth;
    /// Unsigned.
    fn is_below(self, other: Self) -> Self::Truth;
    fn is_null(self) -> Self::Truth;
    /// For an integer of so many bits, as is the next.
    fn is_in_range(self, width: u8, low: i64, high: i64) -> Self::Truth;
    fn has_bits(self, width: u8, must: u64, may: u64) -> Self::Truth;
    /// For a float of so many bits, as is the next.
    fn is_nan(self, width: u8) -> Self::Truth;
    /// Whether it is neither less than `low` nor greater than `high`.
    fn is_in_float_range(self, width: u8, low: f64, high: f64) -> Self::Truth;

    /// 1 or 0.
    #[inline(always)]
    fn of_truth(condition: Self::Truth) -> Self {
        Self::select(condition, Self::of(1), Self::of(0))
    }
}

#[inline(always)]
fn as_float(bits: u64, width: u8) -> f64 {
    if width == 64 { f64::from_bits(bits) } else { f32::from_bits(bits as u32).into() }
}

impl Word for u64 {
    type Truth = bool;

    fn of(bits: u64) -> u64 {
        bits
    }

    fn is_plainly_true(condition: bool) -> bool {
        condition
    }

    fn select(condition: bool, yes: u64, no: u64) -> u64 {
        if condition { yes } else { no }
    }

    fn plus(self, other: u64) -> u64 {
        self.wrapping_add(other)
    }

    fn times(self, factor: u64) -> u64 {
        self.wrapping_mul(factor)
    }

    fn masked(self, mask: u64) -> u64 {
        self & mask
    }

    fn stored_as(self, ty: JavaType) -> u64 {
        as_stored(ty, self)
    }

    fn equals(self, other: u64) -> bool {
        self == other
    }

    fn is_below(self, other: u64) -> bool {
        self < other
    }

    fn is_null(self) -> bool {
        self == 0
    }

    fn is_in_range(self, _: u8, low: i64, high: i64) -> bool {
        (low..=high).contains(&(self as i64))
    }

    fn has_bits(self, _: u8, must: u64, may: u64) -> bool {
        (must & !self) | (self & !may) == 0
    }

    fn is_nan(self, width: u8) -> bool {
        as_float(self, width).is_nan()
    }

    fn is_in_float_range(self, width: u8, low: f64, high: f64) -> bool {
        (low..=high).contains(&as_float(self, width))
    }
}
