//! What a stamp claims, and the one rule for whether a value keeps that.

use crate::ir::{Sort, Stamp};
use crate::semantics::layout::{ClassId, Classes, Word, sign_extend};

/// Which nodes show their values to an observer.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Observed {
    #[default]
    None,
    /// Those whose value may break their stamp. Nothing is hoisted, so a stamp is tested only where it has to hold.
    Doubtful,
    /// Every node. Nothing is hoisted, and no comparison becomes part of its branch.
    All,
}

/// The values that keep a stamp.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Claim {
    NoValue,
    Integer {
        width: u8,
        low: i64,
        high: i64,
        must: u64,
        may: u64,
        non_zero: bool,
    },
    /// As in Graal, the range does not tell the two zeros apart.
    Float {
        width: u8,
        low: f64,
        high: f64,
        non_nan: bool,
    },
    Null,
    Reference {
        non_null: bool,
        class: Option<ClassId>,
        exact: bool,
    },
}

impl Claim {
    /// Absent if every value keeps the stamp.
    pub fn of(stamp: &str, sort: Sort, classes: &mut Classes) -> Option<Claim> {
        let Stamp { empty, range, bits, non_zero, float_range, non_nan, null, non_null, exact, class } =
            Stamp::parse(stamp).filter(|stamp| *stamp != Stamp::default())?;
        Some(match sort {
            Sort::Void | Sort::Pointer | Sort::Other => return None,
            _ if empty || null && non_null => Claim::NoValue,
            Sort::Int(width) => {
                let (low, high) = range.unwrap_or((i64::MIN, i64::MAX));
                let (must, may) = bits.unwrap_or((0, u64::MAX));
                let [must, may] = [must, may].map(|mask| sign_extend(mask, width.into()));
                Claim::Integer { width, low, high, must, may, non_zero }
            }
            Sort::Float | Sort::Double => {
                let (low, high) = float_range.unwrap_or((f64::NEG_INFINITY, f64::INFINITY));
                Claim::Float { width: if sort == Sort::Double { 64 } else { 32 }, low, high, non_nan }
            }
            Sort::Ref if null => Claim::Null,
            Sort::Ref => Claim::Reference { non_null, class: class.map(|name| classes.id(name)), exact },
        })
    }

    /// `is_instance` says whether the value is of a class, or exactly of it. What it says of null does not count.
    #[inline(always)]
    pub fn is_kept_by<W: Word>(&self, value: W, is_instance: impl FnOnce(ClassId, bool) -> W::Truth) -> W::Truth {
        let truth = W::Truth::from;
        match *self {
            Claim::NoValue => truth(false),
            Claim::Integer { width, low, high, must, may, non_zero } => {
                let avoids_zero = if non_zero { !value.is_in_range(width, 0, 0) } else { truth(true) };
                value.is_in_range(width, low, high) & value.has_bits(width, must, may) & avoids_zero
            }
            Claim::Float { width, low, high, non_nan } => {
                let is_nan = value.is_nan(width);
                is_nan & truth(!non_nan) | !is_nan & value.is_in_float_range(width, low, high)
            }
            Claim::Null => value.is_null(),
            Claim::Reference { non_null, class, exact } => {
                let fits = class.map_or(truth(true), |class| is_instance(class, exact));
                if non_null { !value.is_null() & fits } else { value.is_null() | fits }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    fn keeps(stamp: &str, bits: u64) -> bool {
        let claim = Claim::of(stamp, Sort::of_stamp(stamp), &mut Classes::default());
        claim.is_none_or(|claim| claim.is_kept_by(bits, |_, _| false))
    }

    proptest! {
        #[test]
        fn an_integer_keeps_a_claim_just_if_the_library_says_that_its_stamp_admits_it(
            [low, high, value] in any::<[i8; 3]>(), [must, barred] in [0..8u8, 0..9u8], non_zero in "( non-zero)?",
        ) {
            let (must, may) = (1u8 << must >> 1, !(1u16 << barred) as u8);
            let stamp = format!("i8 {low}..{high} bits {must:#x}..{may:#x}{non_zero}");
            let admitted = Stamp::parse(&stamp).unwrap().admits_integer(value.into(), 8);
            prop_assert_eq!(keeps(&stamp, value as u64), admitted);
        }
    }

    #[test]
    fn floats_and_references_can_break_a_claim() {
        assert!(keeps("f64 1.0..2.0", f64::NAN.to_bits()) && !keeps("f64 1.0..2.0 non-nan", f64::NAN.to_bits()));
        assert!(keeps("f32 1.0..2.0", 1.5f32.to_bits().into()) && !keeps("f32 1.0..2.0", 3f32.to_bits().into()));
        assert!(keeps("ref type A", 0) && !keeps("ref type A", 1) && !keeps("ref non-null", 0));
        assert!(!keeps("ref null", 1) && !keeps("i32 empty", 1));
    }
}
