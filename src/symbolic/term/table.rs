//! The table that holds each term once. Each thread has its own.

use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Term(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Sort {
    Bool,
    Bits(u8),
    /// An IEEE number of so many bits.
    Float(u8),
}

/// A variable, or a function about which nothing is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Symbol(pub &'static str, pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operator {
    Constant(u128),
    Apply(Symbol),
    Not,
    And,
    Or,
    Xor,
    Ite,
    Equal,
    Less,
    Below,
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    UnsignedDiv,
    UnsignedRem,
    ShiftLeft,
    ShiftRight,
    ShiftRightUnsigned,
    /// The bits from this one up.
    Extract(u8),
    SignExtend,
    ZeroExtend,
    /// A function of SMT-LIB's theory of floats, with its rounding mode.
    Ieee(&'static str),
    /// The float that has these bits.
    FromBits,
    /// The bits of a float. Those of a NaN are not specified.
    ToBits,

    /// A reference to an object that nobody else can see yet. It equals no other reference.
    Private(u32),
    /// A reference to an object that the dump names.
    Known(u32),
    /// A reference to the new object that is the nth to be shown to others: n, its class, its length.
    Escaped,
    /// An object and an offset.
    Address,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Node {
    operator: Operator,
    sort: Sort,
    operands: [Term; 3],
}

/// What follows from a term's shape.
#[derive(Clone, Copy, Default)]
struct Traits {
    may_be_private: bool,
    is_choice_of_constants: bool,
    trailing_zeros: u8,
}

#[derive(Default)]
struct Table {
    nodes: Vec<(Node, Traits)>,
    numbers: FxHashMap<Node, Term>,
    /// Equalities that were worked out through choices, which may share their branches.
    equalities: FxHashMap<(Term, Term), Term>,
    /// How many more terms may be made or looked up.
    allowance: Option<u32>,
}

thread_local! {
    static TABLE: RefCell<Table> = RefCell::default();
}

/// Empties this thread's table. No term made before may be used again.
pub(crate) fn forget_all() {
    TABLE.take();
}

/// What unwinds out of work that has used up its allowance.
struct Overdrawn;

/// Does the work, unless it makes or looks up more terms than this. One simplification can multiply choices without
/// end, and operators cannot return errors, so the work is left by unwinding.
pub(crate) fn within<T>(allowance: u32, work: impl FnOnce() -> T) -> Option<T> {
    TABLE.with_borrow_mut(|table| table.allowance = Some(allowance));
    let result = catch_unwind(AssertUnwindSafe(work));
    TABLE.with_borrow_mut(|table| table.allowance = None);
    result.map_err(|cause| cause.downcast::<Overdrawn>().map_err(resume_unwind)).ok()
}

pub(crate) fn term_count() -> usize {
    TABLE.with_borrow(|table| table.nodes.len())
}

/// The terms that the roots are made of and that were not seen yet, each after its operands.
pub(crate) fn cone(roots: &[Term], seen: &mut FxHashSet<Term>) -> Vec<Term> {
    let (mut order, mut pending) = (Vec::new(), roots.iter().rev().map(|root| (*root, false)).collect::<Vec<_>>());
    while let Some((term, has_operands)) = pending.pop() {
        if has_operands {
            order.push(term);
        } else if seen.insert(term) {
            pending.push((term, true));
            pending.extend(term.operand_list().rev().map(|operand| (operand, false)));
        }
    }
    order
}

impl Term {
    /// Stands where there is no term.
    pub const ABSENT: Term = Term(u32::MAX);

    /// The term as it is written, with no simplification.
    pub fn new(operator: Operator, sort: Sort, given: &[Term]) -> Term {
        let mut operands = [Term::ABSENT; 3];
        operands[..given.len()].copy_from_slice(given);
        let node = Node { operator, sort, operands };
        TABLE.with_borrow_mut(|Table { nodes, numbers, allowance, .. }| {
            if let Some(left) = allowance {
                *left = left.checked_sub(1).unwrap_or_else(|| resume_unwind(Box::new(Overdrawn)));
            }
            *numbers.entry(node).or_insert_with(|| {
                let of = |index: usize| nodes.get(operands[index].0 as usize);
                let shift = of(1).map(|(node, _)| node.operator);
                let traits = Traits::of(operator, [0, 1, 2].map(|at| of(at).map(|e| e.1).unwrap_or_default()), shift);
                nodes.push((node, traits));
                Term(nodes.len() as u32 - 1)
            })
        })
    }

    pub fn apply(symbol: Symbol, sort: Sort, operands: &[Term]) -> Term {
        Term::new(Operator::Apply(symbol), sort, operands)
    }

    #[inline]
    fn entry(self) -> (Node, Traits) {
        TABLE.with_borrow(|table| table.nodes[self.0 as usize])
    }

    /// Its operator, and its operands with [`Term::ABSENT`] after them.
    #[inline]
    pub fn parts(self) -> (Operator, [Term; 3]) {
        let (node, _) = self.entry();
        (node.operator, node.operands)
    }

    pub fn operator(self) -> Operator {
        self.parts().0
    }

    pub fn operand_list(self) -> impl DoubleEndedIterator<Item = Term> {
        self.parts().1.into_iter().filter(|operand| *operand != Term::ABSENT)
    }

    pub fn sort(self) -> Sort {
        self.entry().0.sort
    }

    pub fn width(self) -> u8 {
        match self.sort() {
            Sort::Bool => 1,
            Sort::Bits(width) | Sort::Float(width) => width,
        }
    }

    /// The number that it is, or that stands for it in a solver's answer.
    pub fn number(self) -> Option<u128> {
        match self.operator() {
            Operator::Constant(bits) => Some(bits),
            Operator::Known(index) => Some(1 << 30 | u128::from(index)),
            Operator::Private(index) => Some(1 << 31 | u128::from(index)),
            _ => None,
        }
    }

    pub fn constant(self) -> Option<u128> {
        if let Operator::Constant(bits) = self.operator() { Some(bits) } else { None }
    }

    /// Whether it may be a private reference, or an address within such an object.
    pub fn may_be_private(self) -> bool {
        self.entry().1.may_be_private
    }

    pub(super) fn is_choice_of_constants(self) -> bool {
        self.entry().1.is_choice_of_constants
    }

    /// So many of its lowest bits are sure to be zero.
    pub(super) fn trailing_zeros(self) -> u8 {
        self.entry().1.trailing_zeros
    }

    pub(super) fn remembered_equality(self, other: Term, work_out: impl FnOnce() -> Term) -> Term {
        TABLE.with_borrow(|table| table.equalities.get(&(self, other)).copied()).unwrap_or_else(|| {
            let result = work_out();
            TABLE.with_borrow_mut(|table| table.equalities.insert((self, other), result));
            result
        })
    }
}

impl Traits {
    fn of(operator: Operator, [x, y, z]: [Traits; 3], second: Option<Operator>) -> Traits {
        use Operator::*;
        Traits {
            may_be_private: match operator {
                Private(_) => true,
                Ite => y.may_be_private || z.may_be_private,
                ZeroExtend | Address => x.may_be_private,
                _ => false,
            },
            is_choice_of_constants: match operator {
                Constant(_) | Known(_) | Private(_) => true,
                Ite => y.is_choice_of_constants && z.is_choice_of_constants,
                _ => false,
            },
            trailing_zeros: match (operator, second) {
                (Constant(bits), _) => bits.trailing_zeros() as u8,
                (ShiftLeft, Some(Constant(by))) => x.trailing_zeros.saturating_add(by.min(128) as u8),
                (Add | Sub, _) => x.trailing_zeros.min(y.trailing_zeros),
                (And | Mul, _) => x.trailing_zeros.max(y.trailing_zeros),
                (Ite, _) => y.trailing_zeros.min(z.trailing_zeros),
                (SignExtend | ZeroExtend, _) => x.trailing_zeros,
                _ => 0,
            },
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn work_beyond_its_allowance_is_given_up_and_leaves_the_table_sound() {
        let count_to = |end: u64| (0..end).map(Term::word).collect::<Vec<_>>();
        assert_eq!(within(100, || count_to(1000)), None);
        assert_eq!(within(100, || count_to(50)).unwrap(), count_to(1000)[..50]);
    }
}
