//! Memory as the history of what was done to it. An access is an object, a byte offset and a width, in every tier.
//!
//! Accesses are aligned, so of two that overlap, the narrower lies within the wider.

use super::values::REFERENCE;
use crate::prove::term::{Operator, Sort, Symbol, Term};
use rustc_hash::FxHashMap;

/// The word of an object at an index, before the call.
pub(crate) const INITIAL_MEMORY: Symbol = Symbol("memory", 0);
/// The same after the nth unknown call.
const LATER_MEMORY: Symbol = Symbol("memory", 1);
/// The word at an index of a new object that is not zeroed, given what it was made from.
const CONTENT: Symbol = Symbol("content", 0);

/// Memory at one moment.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Default)]
pub(super) struct Heap(u32);

#[derive(Clone, Copy)]
pub(super) enum Change {
    Store {
        when: Term,
        object: Term,
        offset: Term,
        value: Term,
    },
    Lock {
        object: Term,
        count: Term,
    },
    /// The nth unknown call, which may write all that is not private.
    Call(Term),
    /// A private object goes on under a name.
    Publish {
        when: Term,
        private: Term,
        name: Term,
    },
    /// If the condition holds, memory is this other one.
    Unless(Term, Heap),
}

/// An object that the execution has made.
#[derive(Clone)]
pub(super) struct Made {
    pub class: Term,
    pub length: Term,
    /// What its first content depends on, unless that is zero.
    pub seed: Option<Term>,
    /// The offsets at which it may hold private references.
    pub links: Vec<Term>,
}

#[derive(Default)]
pub(super) struct Memory {
    /// What made each heap but the first, and from which.
    history: Vec<(Heap, Change)>,
    made: Vec<Made>,
    reads: FxHashMap<(Heap, Term, Term, u8), Term>,
    holds: FxHashMap<(Heap, Term), Term>,
}

/// The object whose fields are the static ones. No reference equals it, but every call can write it.
pub(crate) fn statics() -> Term {
    Term::new(Operator::Private(0), REFERENCE, &[])
}

pub(super) fn halves(word: Term) -> [Term; 2] {
    [word.low(32), word.extract(32, 32)]
}

/// How many bits into an aligned value as wide as `whole` the offset is.
fn distance(offset: Term, whole: Term) -> Term {
    offset.low((whole.width() / 8).ilog2() as u8).zero_extend(whole.width()) * whole.like(8)
}

fn part(whole: Term, offset: Term, width: u8) -> Term {
    if width == whole.width() {
        whole
    } else {
        whole.shift(Operator::ShiftRightUnsigned, distance(offset, whole)).low(width)
    }
}

fn with_part(whole: Term, offset: Term, value: Term) -> Term {
    let placed = |value: Term| value.zero_extend(whole.width()).shift(Operator::ShiftLeft, distance(offset, whole));
    whole & !placed(value.like(u128::MAX)) | placed(value)
}

/// The offset in units of so many bits.
fn index(offset: Term, width: u8) -> Term {
    let skipped = (width / 8).ilog2() as u8;
    offset.extract(skipped, 64 - skipped)
}

impl Memory {
    pub fn allocate(&mut self, class: Term, length: Term, seed: Option<Term>) -> Term {
        self.made.push(Made { class, length, seed, links: Vec::new() });
        Term::new(Operator::Private(self.made.len() as u32), REFERENCE, &[])
    }

    pub fn made(&mut self, object: Term) -> Option<&mut Made> {
        let Operator::Private(number @ 1..) = object.operator() else { return None };
        self.made.get_mut(number as usize - 1)
    }

    pub fn change(&mut self, heap: &mut Heap, change: Change) {
        self.history.push((*heap, change));
        *heap = Heap(self.history.len() as u32);
    }

    fn last_change(&self, heap: Heap) -> Option<(Heap, Change)> {
        Some(self.history[heap.0.checked_sub(1)? as usize])
    }

    pub fn read(&mut self, heap: Heap, object: Term, offset: Term, width: u8) -> Term {
        if let Some(known) = self.reads.get(&(heap, object, offset, width)) {
            return *known;
        }
        let value = match object.operator() == Operator::Choose && object.may_be_private() {
            true => object.map_choices(&mut |object| self.read(heap, object, offset, width)),
            false => self.read_one(heap, object, offset, width),
        };
        *self.reads.entry((heap, object, offset, width)).or_insert(value)
    }

    fn read_one(&mut self, mut heap: Heap, object: Term, offset: Term, width: u8) -> Term {
        let seed = self.made(object).map(|made| made.seed);
        let word = |symbol, keys: &[Term]| {
            part(Term::apply(symbol, Sort::Bits(64), &[keys, &[index(offset, 64)]].concat()), offset, width)
        };
        while let Some((earlier, change)) = self.last_change(heap) {
            heap = earlier;
            let (hits, value) = match change {
                Change::Store { when, object: target, offset: place, value } => {
                    let (is_target, widest) = (when & object.equals(target), width.max(value.width()));
                    match value.width().cmp(&width) {
                        _ if is_target.is_false() => continue,
                        std::cmp::Ordering::Equal => (is_target & offset.equals(place), value),
                        order => {
                            let hits = is_target & index(offset, widest).equals(index(place, widest));
                            match order.is_lt() {
                                true => (hits, with_part(self.read(heap, object, offset, width), place, value)),
                                false => (hits, part(value, offset, width)),
                            }
                        }
                    }
                }
                Change::Call(number) if seed.is_none() => return word(LATER_MEMORY, &[number, object]),
                Change::Publish { when, private, name } if !object.equals(name).is_false() => {
                    (when & object.equals(name), self.read(heap, private, offset, width))
                }
                Change::Unless(condition, other) => (condition, self.read(other, object, offset, width)),
                Change::Call(_) | Change::Publish { .. } | Change::Lock { .. } => continue,
            };
            if hits.is_true() {
                return value;
            } else if !hits.is_false() {
                return hits.choose(value, self.read(heap, object, offset, width));
            }
        }
        match seed {
            None => word(INITIAL_MEMORY, &[object]),
            Some(Some(seed)) => word(CONTENT, &[seed]),
            Some(None) => Term::bits(width, 0),
        }
    }

    /// How often the execution holds the object's lock.
    pub fn held(&mut self, heap: Heap, object: Term) -> Term {
        let none = Term::bits(16, 0);
        let Some((earlier, change)) = self.last_change(heap) else { return none };
        if let Some(known) = self.holds.get(&(heap, object)) {
            return *known;
        }
        let before = self.held(earlier, object);
        let count = match change {
            Change::Lock { object: locked, count } => object.equals(locked).choose(before + count, before),
            Change::Publish { when, private, name } => {
                (when & object.equals(name)).choose(self.held(earlier, private) + before, before)
            }
            Change::Unless(condition, other) => condition.choose(self.held(other, object), before),
            Change::Store { .. } | Change::Call(_) => before,
        };
        *self.holds.entry((heap, object)).or_insert(count)
    }
}
