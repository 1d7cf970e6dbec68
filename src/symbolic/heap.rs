//! Memory as the history of what was done to it. An access is an object, a byte offset and a width, in every tier.
//!
//! A [`Heap`] names a point in that history, and a write only appends to it. A read walks backwards. At each store it asks
//! whether that one hits: if plainly not it walks on, if plainly so it has its value, and otherwise it chooses between that
//! value and what lies further back. So the solver gets no arrays, and two graphs that read the same place get the same
//! term even where one has dropped or moved the stores between.
//!
//! The walk ends in one of three ways. A new object is zero, or garbage if the graph is to fill it. An old object has an
//! unknown word from before the call. And an unknown call may have written anything that it can reach, so a walk that
//! meets one ends with a fresh unknown word, unless the object is private.
//!
//! A new object is *private* until a store or a call shows it to others. No other reference equals it, so no such store
//! or call can touch it, and escape analysis may remove it unnoticed. When it *escapes* it gets a name that counts the
//! escapes so far, and reads of that name go on in the private object's history. `State::publish` says why two graphs
//! agree on those names.
//!
//! Accesses are aligned, or else the run gives up. So of two that overlap, the narrower lies within the wider, and one
//! comparison of their indices tells whether they do. Locks are counted over the same history.

use super::term::{Operator, Sort, Symbol, Term};
use super::values::REFERENCE;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

/// The word of an object at an index, before the call.
pub(crate) const INITIAL_MEMORY: Symbol = Symbol("memory", 0);
/// The same after the nth event, if that is an unknown call or acquires.
pub(crate) const LATER_MEMORY: Symbol = Symbol("memory", 1);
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
    UnlockAll,
    /// The nth event. Its callee, or another thread, may have written all that is not private.
    Call(Term),
    /// A private object escapes, and goes on under a name.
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
    holds: FxHashMap<(Heap, Option<Term>), Term>,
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
        let value = match object.operator() == Operator::Ite && object.may_be_private() {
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
                Change::Call(_) | Change::Publish { .. } | Change::Lock { .. } | Change::UnlockAll => continue,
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

    /// How often the execution holds the object's lock; without an object, any lock.
    pub fn held(&mut self, heap: Heap, object: Option<Term>) -> Term {
        let none = Term::bits(16, 0);
        let Some((earlier, change)) = self.last_change(heap) else { return none };
        if let Some(known) = self.holds.get(&(heap, object)) {
            return *known;
        }
        let before = self.held(earlier, object);
        let count = match (change, object) {
            (Change::Lock { count, .. }, None) => before.map_choices(&mut |before| before + count),
            (Change::Lock { object: locked, count }, Some(object)) => {
                object.equals(locked).choose(before + count, before)
            }
            (Change::Publish { when, private, name }, Some(object)) => {
                (when & object.equals(name)).choose(self.held(earlier, Some(private)) + before, before)
            }
            (Change::Unless(condition, other), _) => condition.choose(self.held(other, object), before),
            (Change::UnlockAll, _) => none,
            (Change::Store { .. } | Change::Call(_) | Change::Publish { .. }, _) => before,
        };
        *self.holds.entry((heap, object)).or_insert(count)
    }

    /// The objects that any path has locked so far.
    pub fn ever_locked(&self) -> BTreeSet<Term> {
        let locked =
            |(_, change): &(Heap, Change)| if let Change::Lock { object, .. } = change { Some(*object) } else { None };
        self.history.iter().filter_map(locked).collect()
    }
}
