//! A term of 64 bits as the word of the shared rules.

use super::computations::{float, smaller};
use super::term::Term;
use super::values::in_slot;
use crate::ir::JavaType;
use crate::semantics::layout::Word;

impl Word for Term {
    type Truth = Term;

    fn of(bits: u64) -> Term {
        Term::word(bits)
    }

    fn is_plainly_true(condition: Term) -> bool {
        condition.is_true()
    }

    fn select(condition: Term, yes: Term, no: Term) -> Term {
        condition.choose(yes, no)
    }

    fn plus(self, other: Term) -> Term {
        self + other
    }

    fn times(self, factor: u64) -> Term {
        self * Term::word(factor)
    }

    fn masked(self, mask: u64) -> Term {
        self & Term::word(mask)
    }

    fn stored_as(self, ty: JavaType) -> Term {
        in_slot(self, ty)
    }

    fn equals(self, other: Term) -> Term {
        Term::equals(self, other)
    }

    fn is_below(self, other: Term) -> Term {
        self.below(other)
    }

    fn is_null(self) -> Term {
        self.low(32).is_zero()
    }

    fn is_in_range(self, width: u8, low: i64, high: i64) -> Term {
        let (value, least, greatest) = (self.low(width), i64::MIN >> (64 - width), i64::MAX >> (64 - width));
        let number = |number: i64| value.like(number as u128);
        match (low.max(least), high.min(greatest)) {
            (low, high) if low > high => false.into(),
            (low, high) if low == high => value.equals(number(low)),
            (low, high) => {
                let above_low = (low > least).then(|| !value.less(number(low)));
                Term::all(above_low.into_iter().chain((high < greatest).then(|| !number(high).less(value))))
            }
        }
    }

    fn has_bits(self, width: u8, must: u64, may: u64) -> Term {
        let value = self.low(width);
        let [must, may] = [must, may].map(|bits| value.like(bits.into()));
        (value & must).equals(must) & (value & !may).is_zero()
    }

    fn is_nan(self, width: u8) -> Term {
        Term::is_nan(self.low(width))
    }

    fn is_in_float_range(self, width: u8, low: f64, high: f64) -> Term {
        let value = self.low(width);
        if low <= high {
            let above_low = (low > f64::NEG_INFINITY).then(|| !smaller(value, float(value, low)));
            Term::all(above_low.into_iter().chain((high < f64::INFINITY).then(|| !smaller(float(value, high), value))))
        } else {
            false.into()
        }
    }
}
