//! Between Java's values and terms.

use super::term::{Sort, Symbol, Term};
use crate::ir::{JavaType, Value};
use sha2::{Digest, Sha256};

pub(super) const REFERENCE: Sort = Sort::Bits(32);
/// The parameter with the symbol's number.
pub(super) const ARGUMENT: &str = "argument";

/// The bits of a value of the type in memory.
pub(super) fn width(ty: JavaType) -> u8 {
    8 * ty.size().max(1) as u8
}

/// What a slot holds for the lowest bits, taken as a value of the type.
pub(super) fn in_slot(bits: Term, ty: JavaType) -> Term {
    let bits = bits.low(width(ty));
    match ty {
        JavaType::Boolean | JavaType::Char | JavaType::Float | JavaType::Ref => bits.zero_extend(64),
        _ => bits.sign_extend(64),
    }
}

/// Any value of the type, as a slot holds it.
pub(super) fn any_value(symbol: Symbol, operands: &[Term], ty: JavaType) -> Term {
    match ty {
        JavaType::Void => Term::word(0),
        JavaType::Boolean => Term::apply(symbol, Sort::Bits(1), operands).zero_extend(64),
        _ => in_slot(Term::apply(symbol, Sort::Bits(width(ty)), operands), ty),
    }
}

pub(crate) fn argument(index: usize, ty: JavaType) -> Term {
    any_value(Symbol(ARGUMENT, index as u32), &[], ty)
}

/// What the nth event returns, if it is a call.
pub(crate) fn call_result(number: Term, ty: JavaType) -> Term {
    any_value(Symbol("result", 0), &[number], ty)
}

/// What it throws; null if it returns.
pub(crate) fn call_exception(number: Term) -> Term {
    any_value(Symbol("exception", 0), &[number], JavaType::Ref)
}

/// What a slot holds for a primitive value.
pub(super) fn bits_of(value: &Value) -> Option<u64> {
    match *value {
        Value::Float(bits) => Some(bits.into()),
        Value::Double(bits) => Some(bits),
        _ => value.integer().map(|number| number as u64),
    }
}

/// A word that stands for the text.
pub(super) fn tag(text: &str) -> Term {
    Term::word(Sha256::digest(text)[..8].iter().fold(0, |hash, byte| hash << 8 | u64::from(*byte)))
}
