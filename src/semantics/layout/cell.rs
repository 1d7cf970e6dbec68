//! How 64 bits hold a value: an integer of any width sign-extended, a float's bits, 0 or 1 for a condition, or an
//! object's handle.

use crate::ir::JavaType;

/// A type that lives in a slot.
pub(crate) trait Cell {
    fn from_slot(slot: u64) -> Self;
    fn into_slot(self) -> u64;
}

macro_rules! cells {
    ($($ty:ty: |$slot:ident| $from:expr, |$value:ident| $into:expr;)*) => {$(
        impl Cell for $ty {
            #[inline(always)]
            fn from_slot($slot: u64) -> Self { $from }
            #[inline(always)]
            fn into_slot(self) -> u64 { let $value = self; $into }
        }
    )*};
}

cells! {
    i32: |slot| slot as i32, |value| value as u64;
    u32: |slot| slot as u32, |value| value as i32 as u64;
    i64: |slot| slot as i64, |value| value as u64;
    u64: |slot| slot, |value| value;
    f32: |slot| f32::from_bits(slot as u32), |value| value.to_bits().into();
    f64: |slot| f64::from_bits(slot), |value| value.to_bits();
    bool: |slot| slot != 0, |value| value.into();
}

/// The lowest `bits` bits as a signed number.
#[inline(always)]
pub(crate) fn sign_extend(value: u64, bits: u32) -> u64 {
    let unused = 64u32.wrapping_sub(bits);
    (value.wrapping_shl(unused) as i64).wrapping_shr(unused) as u64
}

/// What a slot holds after a value was stored in a variable of this type and loaded again.
pub(crate) fn as_stored(ty: JavaType, value: u64) -> u64 {
    match ty {
        JavaType::Boolean => value & 0xff,
        JavaType::Char => value & 0xffff,
        JavaType::Float | JavaType::Ref => value & 0xffff_ffff,
        _ => sign_extend(value, ty.size() * 8),
    }
}

/// Each byte of memory that nothing has filled, and of a slot that a frame state calls dead.
pub(crate) const UNFILLED: u8 = 0xa5;
