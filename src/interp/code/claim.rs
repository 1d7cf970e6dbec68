//! What a stamp claims, in a form that the step loop tests at once.

use crate::interp::memory::{ClassId, Classes, Heap, sign_extend};
use crate::ir::{Sort, Stamp};

/// Which nodes show their values to an observer.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Observed {
    #[default]
    None,
    /// Those whose value may break their stamp. Nothing is hoisted, so a stamp is tested only where it has to hold.
    Doubtful,
    /// Every node, and nothing is fused or hoisted.
    All,
}

/// Values that surely keep a stamp. The observer rules on any other.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Claim {
    NoValue,
    Integer { low: i64, high: i64, must: u64, may: u64, non_zero: bool },
    Float { low: f64, high: f64, non_nan: bool, is_double: bool },
    Null,
    Reference { non_null: bool, class: Option<ClassId>, exact: bool },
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
                Claim::Integer { low, high, must, may, non_zero }
            }
            Sort::Float | Sort::Double => {
                let (low, high) = float_range.unwrap_or((f64::NEG_INFINITY, f64::INFINITY));
                Claim::Float { low, high, non_nan, is_double: sort == Sort::Double }
            }
            Sort::Ref if null => Claim::Null,
            Sort::Ref => Claim::Reference { non_null, class: class.map(|name| classes.id(name)), exact },
        })
    }

    #[inline(always)]
    pub fn is_kept_by(&self, bits: u64, heap: &Heap, classes: &Classes) -> bool {
        match *self {
            Claim::NoValue => false,
            Claim::Integer { low, high, must, may, non_zero } => {
                (low..=high).contains(&(bits as i64)) && (must & !bits) | (bits & !may) == 0 && (bits != 0 || !non_zero)
            }
            Claim::Float { low, high, non_nan, is_double } => {
                let value = if is_double { f64::from_bits(bits) } else { f32::from_bits(bits as u32).into() };
                (low..=high).contains(&value) || value.is_nan() && !non_nan
            }
            Claim::Null => bits == 0,
            Claim::Reference { non_null, .. } if bits == 0 => !non_null,
            Claim::Reference { class: None, .. } => true,
            Claim::Reference { class: Some(claimed), exact, .. } => {
                let class = heap.entry(bits).class;
                class == claimed || !exact && classes[class].supertypes.contains(&claimed)
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    fn keeps(stamp: &str, bits: u64) -> bool {
        let classes = &mut Classes::default();
        let claim = Claim::of(stamp, Sort::of_stamp(stamp), classes);
        claim.is_none_or(|claim| claim.is_kept_by(bits, &Heap::default(), classes))
    }

    proptest! {
        #[test]
        fn an_integer_keeps_a_claim_just_if_its_stamp_admits_it(
            [low, high, value] in any::<[i8; 3]>(), [must, barred] in [0..8u8, 0..9u8], non_zero in "( non-zero)?",
        ) {
            let (must, may) = (1u8 << must >> 1, !(1u16 << barred) as u8);
            let stamp = format!("i8 {low}..{high} bits {must:#x}..{may:#x}{non_zero}");
            let admitted = Stamp::parse(&stamp).unwrap().admits_integer(value.into(), 8);
            prop_assert_eq!(keeps(&stamp, value as u64), admitted);
        }
    }

    #[test]
    fn floats_and_references_that_break_a_claim_reach_the_observer() {
        assert!(keeps("f64 1.0..2.0", f64::NAN.to_bits()) && !keeps("f64 1.0..2.0 non-nan", f64::NAN.to_bits()));
        assert!(keeps("f32 1.0..2.0", 1.5f32.to_bits().into()) && !keeps("f32 1.0..2.0", 3f32.to_bits().into()));
        assert!(keeps("ref type A", 0) && !keeps("ref type A", 1) && !keeps("ref non-null", 0));
        assert!(!keeps("ref null", 1) && !keeps("i32 empty", 1));
    }
}
