//! Truth values, bitwise operations, choices and comparisons, simplified as they are made.

use super::bits::mask;
use super::table::{Operator, Operator::*, Sort, Term};
use rustc_hash::FxHashMap;
use std::ops;

impl From<bool> for Term {
    fn from(truth: bool) -> Term {
        Term::new(Constant(truth.into()), Sort::Bool, &[])
    }
}

impl ops::Not for Term {
    type Output = Term;

    fn not(self) -> Term {
        match self.parts() {
            (Constant(bits), _) => self.like(!bits),
            (Not, [inner, ..]) => inner,
            (SignExtend, [inner, ..]) => (!inner).sign_extend(self.width()),
            _ => Term::new(Not, self.sort(), &[self]),
        }
    }
}

macro_rules! bitwise {
    ($($name:ident $method:ident $operator:ident;)*) => {$(
        impl ops::$name for Term {
            type Output = Term;

            fn $method(self, other: Term) -> Term {
                self.bitwise($operator, other)
            }
        }
    )*};
}

bitwise! { BitAnd bitand And; BitOr bitor Or; BitXor bitxor Xor; }

impl Term {
    pub fn is_true(self) -> bool {
        self.constant() == Some(1)
    }

    pub fn is_false(self) -> bool {
        self.constant() == Some(0)
    }

    pub fn all(terms: impl IntoIterator<Item = Term>) -> Term {
        terms.into_iter().fold(true.into(), |all, term| all & term)
    }

    pub fn any(terms: impl IntoIterator<Item = Term>) -> Term {
        terms.into_iter().fold(false.into(), |any, term| any | term)
    }

    pub fn implies(self, other: Term) -> Term {
        !self | other
    }

    fn is_negation_of(self, other: Term) -> bool {
        let negates = |x: Term, y| matches!(x.parts(), (Not, [inner, ..]) if inner == y);
        negates(self, other) || negates(other, self)
    }

    fn bitwise(self, operator: Operator, other: Term) -> Term {
        let ((x, y), ones) = (self.ordered(other), mask(self.width()));
        match (operator, x.constant(), y.constant()) {
            (And, Some(a), Some(b)) => x.like(a & b),
            (Or, Some(a), Some(b)) => x.like(a | b),
            (_, Some(a), Some(b)) => x.like(a ^ b),
            (And, _, Some(0)) => y,
            (_, _, Some(0)) => x,
            (And, _, Some(b)) if b == ones => x,
            (Or, _, Some(b)) if b == ones => y,
            (_, _, Some(b)) if b == ones => !x,
            (And, _, Some(b @ (0xff | 0xffff | 0xffff_ffff))) => x.low(b.count_ones() as u8).zero_extend(x.width()),
            (Xor, ..) if x == y => x.like(0),
            _ if x == y => x,
            _ if x.is_negation_of(y) => x.like(if operator == And { 0 } else { ones }),
            _ if let Some((x, y)) = x.both_signed(y) => x.bitwise(operator, y).sign_extend(64),
            _ => Term::new(operator, x.sort(), &[x, y]),
        }
    }

    /// `yes` if this holds, else `no`.
    pub fn choose(self, yes: Term, no: Term) -> Term {
        match (self.parts(), yes.parts(), no.parts()) {
            _ if yes == no => yes,
            ((Constant(truth), _), ..) => [no, yes][truth as usize],
            ((Not, [inner, ..]), ..) => inner.choose(no, yes),
            (_, (Ite, [test, yes, _]), _) if test == self => self.choose(yes, no),
            (_, _, (Ite, [test, _, no])) if test == self => self.choose(yes, no),
            (_, (Constant(truth), _), _) if yes.sort() == Sort::Bool => [!self & no, self | no][truth as usize],
            (_, _, (Constant(truth), _)) if yes.sort() == Sort::Bool => [self & yes, !self | yes][truth as usize],
            (_, (Address, [a, x, _]), (Address, [b, y, _])) => self.choose(a, b).address(self.choose(x, y)),
            _ if let Some((x, y)) = yes.both_signed(no) => self.choose(x, y).sign_extend(64),
            _ if let Some((x, y)) = yes.both_unsigned(no) => self.choose(x, y).zero_extend(64),
            _ => Term::new(Ite, yes.sort(), &[self, yes, no]),
        }
    }

    /// The same choices, with each alternative changed.
    pub fn map_choices(self, change: &mut impl FnMut(Term) -> Term) -> Term {
        fn map(term: Term, change: &mut impl FnMut(Term) -> Term, done: &mut FxHashMap<Term, Term>) -> Term {
            let (Ite, [test, yes, no]) = term.parts() else { return change(term) };
            if let Some(result) = done.get(&term) {
                return *result;
            }
            let result = test.choose(map(yes, change, done), map(no, change, done));
            *done.entry(term).or_insert(result)
        }
        map(self, change, &mut FxHashMap::default())
    }

    pub fn equals(self, other: Term) -> Term {
        let (x, y) = self.ordered(other);
        let is_expanded = |x: Term, y: Term| {
            x.operator() == Ite && (x.may_be_private() || x.is_choice_of_constants() && y.number().is_some())
        };
        match (x.parts(), y.parts()) {
            _ if x == y => true.into(),
            _ if x.number().is_some() && y.number().is_some() => false.into(),
            _ if x.sort() == Sort::Bool => !(x ^ y),
            _ if let Some((x, y)) = x.both_signed(y).or_else(|| x.both_unsigned(y)) => x.equals(y),
            _ if is_expanded(x, y) => x.equals_in_each_choice(y),
            _ if is_expanded(y, x) => y.equals_in_each_choice(x),
            ((Private(_), _), _) | (_, (Private(_), _)) | ((Escaped, _), (Constant(0) | Known(_), _)) => false.into(),
            ((Escaped, [a, ..]), (Escaped, [b, ..])) if a.equals(b).is_false() => false.into(),
            _ if let ((a, i), (b, j)) = (x.split_constant(), y.split_constant())
                && a == b =>
            {
                (i == j).into()
            }
            _ => Term::new(Equal, Sort::Bool, &[x, y]),
        }
    }

    fn equals_in_each_choice(self, other: Term) -> Term {
        let (_, [test, yes, no]) = self.parts();
        self.remembered_equality(other, || test.choose(yes.equals(other), no.equals(other)))
    }

    pub fn is_zero(self) -> Term {
        self.equals(self.like(0))
    }

    pub fn less(self, other: Term) -> Term {
        match (self.signed_constant(), other.signed_constant()) {
            _ if self == other => false.into(),
            (Some(a), Some(b)) => (a < b).into(),
            (_, Some(..=0)) if self.operator() == ZeroExtend => false.into(),
            _ if let Some((x, y)) = self.both_signed(other) => x.less(y),
            _ => Term::new(Less, Sort::Bool, &[self, other]),
        }
    }

    /// Less, as unsigned numbers.
    pub fn below(self, other: Term) -> Term {
        match (self.constant(), other.constant()) {
            (Some(a), Some(b)) => (a < b).into(),
            (_, b) if self == other || b == Some(0) => false.into(),
            _ if let Some((x, y)) = self.both_signed(other) => x.below(y),
            _ => Term::new(Below, Sort::Bool, &[self, other]),
        }
    }
}
