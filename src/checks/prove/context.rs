//! What a path's condition plainly says about other conditions.

use crate::symbolic::term::{Operator, Sort, Term};
use rustc_hash::{FxHashMap, FxHashSet};

pub(super) struct Context {
    /// The conditions that the path has passed.
    pub passed: Vec<Term>,
    values: FxHashMap<Term, Option<bool>>,
    rests: FxHashMap<Term, Term>,
}

/// The conditions that must all hold for this one to.
pub(super) fn conjuncts(condition: Term) -> Vec<Term> {
    let (mut found, mut pending, mut seen) = (Vec::new(), vec![condition], FxHashSet::default());
    while let Some(next) = pending.pop() {
        match next.parts() {
            _ if next.is_true() || !seen.insert(next) => {}
            // A path grows by one condition at a time, so its rest is the operand that is a conjunction itself.
            (Operator::And, [x, y, _]) => pending.extend(if y.operator() == Operator::And { [x, y] } else { [y, x] }),
            (Operator::Not, [inner, ..]) if let (Operator::Or, [x, y, _]) = inner.parts() => pending.extend([!y, !x]),
            _ => found.push(next),
        }
    }
    found
}

impl Context {
    pub fn of(path: Term) -> Context {
        let passed = conjuncts(path);
        let literal = |own: &Term| match own.parts() {
            (Operator::Not, [inner, ..]) => (inner, Some(false)),
            _ => (*own, Some(true)),
        };
        Context { values: passed.iter().map(literal).collect(), passed, rests: FxHashMap::default() }
    }

    /// The condition's truth on the path, if that follows from its `and`s, `or`s and `not`s alone.
    pub fn value(&mut self, condition: Term) -> Option<bool> {
        if let Some(known) = self.values.get(&condition) {
            return *known;
        }
        let value = match condition.parts() {
            (Operator::Constant(truth), _) => Some(truth == 1),
            (Operator::Not, [inner, ..]) => self.value(inner).map(|truth| !truth),
            (operator @ (Operator::And | Operator::Or), [x, y, _]) => {
                let deciding = Some(operator == Operator::Or);
                match self.value(x) {
                    first if first == deciding => deciding,
                    first => Some(self.value(y)).filter(|second| *second == deciding || *second == first).flatten(),
                }
            }
            _ => None,
        };
        *self.values.entry(condition).or_insert(value)
    }

    /// What is still open of the condition on the path.
    pub fn rest(&mut self, condition: Term) -> Term {
        debug_assert_eq!(condition.sort(), Sort::Bool);
        if let Some(known) = self.value(condition).map(Term::from).or(self.rests.get(&condition).copied()) {
            return known;
        }
        let rest = match condition.parts() {
            (Operator::Not, [inner, ..]) => !self.rest(inner),
            (Operator::And, [x, y, _]) => self.rest(x) & self.rest(y),
            (Operator::Or, [x, y, _]) => self.rest(x) | self.rest(y),
            _ => condition,
        };
        *self.rests.entry(condition).or_insert(rest)
    }
}
