//! Arithmetic on bit vectors, simplified as it is made. The operations mean what SMT-LIB's do.

use super::table::{Operator, Operator::*, Sort, Term};
use std::ops;

pub(super) fn mask(width: u8) -> u128 {
    u128::MAX >> (128 - width)
}

impl ops::Add for Term {
    type Output = Term;

    /// Constants move outwards, where they meet.
    fn add(self, other: Term) -> Term {
        let (x, y) = self.ordered(other);
        match (x.parts(), y.parts(), x.split_constant(), y.split_constant()) {
            ((Constant(a), _), (Constant(b), _), ..) => x.like(a.wrapping_add(b)),
            (_, (Constant(0), _), ..) => x,
            ((Address, [object, offset, _]), ..) => object.address(offset + y),
            (_, (Address, [object, offset, _]), ..) => object.address(offset + x),
            (_, (Constant(b), _), (rest, a @ 1..), _) => rest + x.like(a.wrapping_add(b)),
            (_, (Constant(_), _), ..) | (.., (_, 0), (_, 0)) => Term::new(Add, x.sort(), &[x, y]),
            (.., (x, a), (y, b)) => (x + y) + x.like(a.wrapping_add(b)),
        }
    }
}

impl ops::Sub for Term {
    type Output = Term;

    fn sub(self, other: Term) -> Term {
        match other.constant() {
            Some(number) => self + self.like(number.wrapping_neg()),
            None if self == other => self.like(0),
            None => Term::new(Sub, self.sort(), &[self, other]),
        }
    }
}

impl ops::Neg for Term {
    type Output = Term;

    fn neg(self) -> Term {
        self.like(0) - self
    }
}

impl ops::Mul for Term {
    type Output = Term;

    fn mul(self, other: Term) -> Term {
        let (x, y) = self.ordered(other);
        match (x.constant(), y.constant()) {
            (Some(a), Some(b)) => x.like(a.wrapping_mul(b)),
            (_, Some(0)) => y,
            (_, Some(b)) if b.is_power_of_two() => x.shift(ShiftLeft, x.like(b.ilog2().into())),
            _ => Term::new(Mul, x.sort(), &[x, y]),
        }
    }
}

impl Term {
    pub fn bits(width: u8, number: u128) -> Term {
        Term::new(Constant(number & mask(width)), Sort::Bits(width), &[])
    }

    pub fn word(number: u64) -> Term {
        Term::bits(64, number.into())
    }

    /// A constant of the same sort.
    pub fn like(self, number: u128) -> Term {
        Term::new(Constant(number & mask(self.width())), self.sort(), &[])
    }

    pub fn signed_constant(self) -> Option<i128> {
        let unused = 128 - self.width();
        self.constant().map(|bits| (bits << unused) as i128 >> unused)
    }

    /// The operands of a commutative operation in their one order, with a constant last.
    pub(super) fn ordered(self, other: Term) -> (Term, Term) {
        let rank = |term: Term| (term.number().is_some(), term.constant().is_some(), term);
        if rank(self) <= rank(other) { (self, other) } else { (other, self) }
    }

    /// A term and a number that add up to this.
    pub(super) fn split_constant(self) -> (Term, u128) {
        match self.parts() {
            (Add, [rest, last, _]) if let Some(number) = last.constant() => (rest, number),
            _ => (self, 0),
        }
    }

    /// The 32 bits of which a word is plainly the sign extension.
    fn signed_half(self) -> Option<Term> {
        let fits = match self.parts() {
            (Constant(_), _) => self.signed_constant().is_some_and(|number| i32::try_from(number).is_ok()),
            (SignExtend, [inner, ..]) => inner.width() <= 32,
            (ZeroExtend, [inner, ..]) => inner.width() < 32,
            _ => false,
        };
        (fits && self.sort() == Sort::Bits(64)).then(|| self.low(32))
    }

    fn unsigned_half(self) -> Option<Term> {
        let fits = match self.parts() {
            (Constant(bits), _) => bits >> 32 == 0,
            (ZeroExtend, [inner, ..]) => inner.width() <= 32,
            _ => false,
        };
        (fits && self.sort() == Sort::Bits(64)).then(|| self.low(32))
    }

    pub(super) fn both_signed(self, other: Term) -> Option<(Term, Term)> {
        Some((self.signed_half()?, other.signed_half()?))
    }

    pub(super) fn both_unsigned(self, other: Term) -> Option<(Term, Term)> {
        Some((self.unsigned_half()?, other.unsigned_half()?))
    }

    /// One of the four operators that divide.
    pub fn divide(self, operator: Operator, divisor: Term) -> Term {
        Term::new(operator, self.sort(), &[self, divisor])
    }

    /// One of the three operators that shift.
    pub fn shift(self, operator: Operator, distance: Term) -> Term {
        let by = distance.constant().filter(|by| *by < self.width().into());
        match (operator, self.constant().zip(self.signed_constant()), by) {
            (_, Some((0, _)), _) | (_, _, Some(0)) => self,
            (ShiftLeft, Some((bits, _)), Some(by)) => self.like(bits << by),
            (ShiftRight, Some((_, signed)), Some(by)) => self.like((signed >> by) as u128),
            (_, Some((bits, _)), Some(by)) => self.like(bits >> by),
            _ => Term::new(operator, self.sort(), &[self, distance]),
        }
    }

    pub fn low(self, width: u8) -> Term {
        self.extract(0, width)
    }

    pub fn is_bit_set(self, bit: u8) -> Term {
        !self.extract(bit, 1).is_zero()
    }

    /// So many bits, from bit `from` up.
    pub fn extract(self, from: u8, width: u8) -> Term {
        let end = from + width;
        match self.parts() {
            _ if width == self.width() => self,
            (Constant(bits), _) => Term::bits(width, bits >> from),
            _ if end <= self.trailing_zeros() => Term::bits(width, 0),
            (Extract(skipped), [inner, ..]) => inner.extract(skipped + from, width),
            (SignExtend | ZeroExtend, [inner, ..]) if end <= inner.width() => inner.extract(from, width),
            (SignExtend, [inner, ..]) if from == 0 => inner.sign_extend(width),
            (ZeroExtend, [inner, ..]) if from == 0 => inner.zero_extend(width),
            (ShiftRightUnsigned, [inner, by, _])
                if let Some(by) = by.constant().filter(|by| *by <= (self.width() - end).into()) =>
            {
                inner.extract(from + by as u8, width)
            }
            (Ite, _) if self.is_choice_of_constants() || self.may_be_private() && self.width() == 64 => {
                self.map_choices(&mut |choice| choice.extract(from, width))
            }
            _ => Term::new(Extract(from), Sort::Bits(width), &[self]),
        }
    }

    pub fn sign_extend(self, width: u8) -> Term {
        match self.parts() {
            _ if width == self.width() => self,
            _ if let Some(number) = self.signed_constant() => Term::bits(width, number as u128),
            (operator @ (SignExtend | ZeroExtend), [inner, ..]) => Term::new(operator, Sort::Bits(width), &[inner]),
            _ => Term::new(SignExtend, Sort::Bits(width), &[self]),
        }
    }

    pub fn zero_extend(self, width: u8) -> Term {
        match self.parts() {
            _ if width == self.width() => self,
            (Constant(bits), _) => Term::bits(width, bits),
            (ZeroExtend, [inner, ..]) => inner.zero_extend(width),
            _ => Term::new(ZeroExtend, Sort::Bits(width), &[self]),
        }
    }

    /// The address of an offset in this object.
    pub fn address(self, offset: Term) -> Term {
        if self.constant() == Some(0) { offset } else { Term::new(Address, Sort::Bits(64), &[self, offset]) }
    }

    /// The float that has these bits.
    pub fn as_float(self) -> Term {
        match self.parts() {
            (ToBits, [float, ..]) => float,
            _ => Term::new(FromBits, Sort::Float(self.width()), &[self]),
        }
    }

    /// The bits of this float.
    pub fn as_bits(self) -> Term {
        Term::new(ToBits, Sort::Bits(self.width()), &[self])
    }

    /// Whether these are the bits of a NaN.
    pub fn is_nan(self) -> Term {
        self.infinity().below(self.magnitude())
    }

    /// These bits without the sign of a float.
    pub fn magnitude(self) -> Term {
        self & self.like(mask(self.width() - 1))
    }

    /// The bits of the positive infinity that is as wide as this.
    pub fn infinity(self) -> Term {
        self.like(if self.width() == 32 { f32::INFINITY.to_bits().into() } else { f64::INFINITY.to_bits().into() })
    }
}
