//! A value for each unknown, and what terms come to under it. The operations mean what SMT-LIB's do.

use super::bits::mask;
use super::table::{Operator, Sort, Term};
use crate::semantics::layout::address;
use rustc_hash::FxHashMap;

/// An unknown function with its arguments. One name may serve for several widths.
type Point = (Operator, u8, [(u8, u128); 3]);

/// Each function is zero wherever nothing else is said. A model outlives the table of terms.
#[derive(Default)]
pub(crate) struct Model {
    points: FxHashMap<Point, u128>,
}

/// Floats are not computed, so a term that depends on one has none.
pub(crate) type Values = FxHashMap<Term, u128>;

impl Model {
    /// The terms of a cone whose values make a model.
    pub fn unknowns(cone: &[Term]) -> impl Iterator<Item = Term> {
        let fits_a_word = |term: &Term| matches!(term.sort(), Sort::Bool | Sort::Bits(..=64));
        cone.iter().copied().filter(|term| is_unknown(term.operator())).filter(fits_a_word)
    }

    /// The one in which the cone's unknowns have these values.
    pub fn of(cone: &[Term], unknowns: &[u64]) -> Model {
        let given: FxHashMap<Term, u64> = Model::unknowns(cone).zip(unknowns.iter().copied()).collect();
        let mut points = FxHashMap::default();
        evaluate(cone, |term, point| *points.entry(point).or_insert(given.get(&term).copied().unwrap_or(0).into()));
        Model { points }
    }

    pub fn values(&self, cone: &[Term]) -> Values {
        evaluate(cone, |_, point| self.points.get(&point).copied().unwrap_or(0))
    }
}

fn is_unknown(operator: Operator) -> bool {
    matches!(operator, Operator::Apply(_) | Operator::Escaped)
}

fn evaluate(cone: &[Term], mut look_up: impl FnMut(Term, Point) -> u128) -> Values {
    let mut values = Values::with_capacity_and_hasher(cone.len(), Default::default());
    for &term in cone.iter().filter(|term| !matches!(term.sort(), Sort::Float(_))) {
        let (operator, operands) = term.parts();
        let value_of = |operand| if operand == Term::ABSENT { Some(0) } else { values.get(&operand).copied() };
        let width_of = |operand: Term| if operand == Term::ABSENT { 0 } else { operand.width() };
        let value = match (operator, operands.map(value_of)) {
            (Operator::Ite, [Some(test), yes, no]) => [no, yes][test as usize],
            (Operator::And, [Some(0), ..] | [_, Some(0), _]) => Some(0),
            (Operator::Or, [Some(1), ..] | [_, Some(1), _]) if term.sort() == Sort::Bool => Some(1),
            (_, [Some(x), Some(y), Some(z)]) if is_unknown(operator) => {
                let [a, b, c] = operands.map(width_of);
                Some(look_up(term, (operator, term.width(), [(a, x), (b, y), (c, z)])))
            }
            (_, [Some(x), Some(y), _]) => term.number().or_else(|| compute(operator, width_of(operands[0]), x, y)),
            _ => None,
        };
        values.extend(value.map(|value| (term, value & mask(term.width()))));
    }
    values
}

/// The width is the first operand's.
fn compute(operator: Operator, width: u8, x: u128, y: u128) -> Option<u128> {
    use Operator::*;
    let signed = |bits: u128| (bits << (128 - width)) as i128 >> (128 - width);
    let distance = y.min(127) as u32;
    Some(match operator {
        Not => !x,
        And => x & y,
        Or => x | y,
        Xor => x ^ y,
        Equal => (x == y).into(),
        Less => (signed(x) < signed(y)).into(),
        Below => (x < y).into(),
        Add => x.wrapping_add(y),
        Sub => x.wrapping_sub(y),
        Mul => x.wrapping_mul(y),
        Div => signed(x).checked_div(signed(y))? as u128,
        Rem => signed(x).checked_rem(signed(y))? as u128,
        UnsignedDiv => x.checked_div(y)?,
        UnsignedRem => x.checked_rem(y)?,
        ShiftLeft | ShiftRightUnsigned if y >= width.into() => 0,
        ShiftLeft => x << distance,
        ShiftRightUnsigned => x >> distance,
        ShiftRight => (signed(x) >> distance) as u128,
        Extract(from) => x >> from,
        SignExtend => signed(x) as u128,
        ZeroExtend => x,
        Address if x == 0 => y,
        Address => (u128::from(address(1, 0) - (1 << 32)) | x << 32) + y,
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::super::{Symbol, cone};
    use super::*;

    #[test]
    fn a_function_has_one_value_for_equal_arguments_however_they_are_spelled() {
        let [x, y] = [0, 1].map(|index| Term::apply(Symbol("x", index), Sort::Bits(8), &[]));
        let f = |argument| Term::apply(Symbol("f", 0), Sort::Bits(8), &[argument]);
        let model = Model::of(&cone(&[x, y, f(x)], &mut Default::default()), &[3, 2, 77]);
        let asked = [f(y + y.like(1)), f(y), f(x).as_float().as_bits()];
        let values = model.values(&cone(&asked, &mut Default::default()));
        assert_eq!(asked.map(|term| values.get(&term).copied()), [Some(77), Some(0), None]);
    }
}
