//! What lowered code sees of the locks: the thread's lock stack, each object's mark word, and inflated monitors.
//!
//! All three are views of the one list of held locks. A fast path changes the stack and the mark word one after the other,
//! so in between an object's mark is at odds with the list. It must not stay so.

use super::Vm;
use crate::semantics::layout::{ClassId, HUB_SHIFT, Handle, UNKNOWN};
use crate::semantics::stop::{Crash, Stop};

/// The low bits of a mark word. The others are zero, as in an object without a hash.
const LOCKED: u64 = 0;
const UNLOCKED: u64 = 1;
const INFLATED: u64 = 2;

/// Marks a pointer into an object's inflated monitor.
const MONITOR: u64 = 1 << 58;
/// The number by which a monitor names the running thread.
pub(in crate::interp) const OWNER_ID: u64 = 7;

/// The object into whose monitor an address points.
pub(in crate::interp) fn monitor_at(address: u64) -> Option<Handle> {
    (address >> 48 == MONITOR >> 48).then_some((address & !MONITOR) >> 16)
}

impl Vm<'_> {
    /// An inflated lock is not on it.
    pub(in crate::interp) fn lock_stack(&self) -> impl DoubleEndedIterator<Item = Handle> + '_ {
        self.tables.locks.iter().copied().filter(|object| !self.tables.inflated.contains(object))
    }

    pub(in crate::interp) fn times_locked(&self, object: Handle) -> u64 {
        self.tables.locks.iter().filter(|held| **held == object).count() as u64
    }

    pub(in crate::interp) fn mark_word(&self, object: Handle) -> u64 {
        match self.tables.locks.contains(&object) != self.tables.marks_at_odds.contains(&object) {
            // With compact headers, the VM finds a monitor in a table.
            _ if self.tables.inflated.contains(&object) && self.heap.layout.is_compact() => INFLATED,
            _ if self.tables.inflated.contains(&object) => MONITOR | object << 16 | INFLATED,
            true => LOCKED,
            false => UNLOCKED,
        }
    }

    /// The mark word, with the class's number if the header is compact.
    pub(in crate::interp) fn whole_mark_word(&mut self, object: Handle) -> Result<u64, Stop> {
        Ok(self.mark_word(object) | self.bits_of_hub(object)?)
    }

    fn bits_of_hub(&mut self, object: Handle) -> Result<u64, Stop> {
        Ok(if self.heap.layout.is_compact() { u64::from(self.class_of(object)?) << HUB_SHIFT } else { 0 })
    }

    pub(in crate::interp) fn numbered_class(&self, number: u64) -> Option<ClassId> {
        ClassId::try_from(number).ok().filter(|class| *class != UNKNOWN && (*class as usize) < self.classes.all.len())
    }

    /// Takes the whole word, which must leave the class as it is.
    pub(in crate::interp) fn set_whole_mark_word(&mut self, object: Handle, word: u64) -> Result<(), Stop> {
        let lock_bits = word ^ self.bits_of_hub(object)?;
        self.set_mark_word(object, lock_bits)
    }

    /// Turns a locked mark into an unlocked one, or the reverse.
    pub(in crate::interp) fn flip_mark(&mut self, object: Handle) {
        let odd = &mut self.tables.marks_at_odds;
        match odd.iter().position(|other| *other == object) {
            Some(position) => _ = odd.remove(position),
            None => odd.push(object),
        }
    }

    pub(in crate::interp) fn set_mark_word(&mut self, object: Handle, word: u64) -> Result<(), Stop> {
        match (self.mark_word(object), word) {
            (LOCKED, UNLOCKED) | (UNLOCKED, LOCKED) => self.flip_mark(object),
            (old, _) if old == word => {}
            _ => return Err(Crash::WrongMarkWord.into()),
        }
        Ok(())
    }

    /// For wherever the VM or another thread gets to look.
    pub(in crate::interp) fn check_marks(&self) -> Result<(), Stop> {
        if self.tables.marks_at_odds.is_empty() { Ok(()) } else { Err(Crash::WrongMarkWord.into()) }
    }
}
