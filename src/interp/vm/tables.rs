//! The VM's own tables about objects.

use crate::ir::{Name, Text};
use crate::semantics::code::{MethodId, Pc};
use crate::semantics::layout::Handle;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;
use std::mem::swap;

/// What the natives remember during one execution.
#[derive(Default)]
pub(crate) struct Tables {
    /// The monitors that are held, once for each entry.
    pub locks: Vec<Handle>,
    /// The objects whose monitors lowered code has had inflated.
    pub inflated: Vec<Handle>,
    /// Those whose mark words do not say what `locks` says.
    pub marks_at_odds: Vec<Handle>,
    pub hashes: FxHashMap<Handle, u64>,
    pub hashes_made: u64,
    pub interned: FxHashMap<Text, Handle>,
    /// The arrays that stand for memory outside the heap.
    pub native_memory: Vec<Handle>,
    /// The addresses of the words of other native memory that were touched.
    pub native_words: FxHashSet<u64>,
    /// For a throwable, the instructions that its frames stood at.
    pub backtraces: FxHashMap<Handle, Vec<Pc>>,
    /// The throwables that wait for the machine to give them one.
    pub untraced: Vec<Handle>,
    /// For a stack walker, the methods of the frames that it has not fetched yet.
    pub walks: FxHashMap<Handle, VecDeque<Name>>,
    /// The methods that captured handles and member names stand for.
    pub targets: FxHashMap<Handle, MethodId>,
    /// The raw bits of a NaN were read.
    pub has_read_nan: bool,
    /// A native computed a NaN.
    pub has_made_nan: bool,
    pub last_caught: Handle,
    /// The word that lowered code has put above the top of the lock stack.
    pub next_lock: Handle,
    /// The bytes of the allocation buffer that are given out.
    pub buffer_top: u64,
    /// The objects in that buffer, by where they begin.
    pub buffered: Vec<(u64, Handle)>,
    /// The arrays that stand for memory on the stack, by their size.
    pub stack_memory: FxHashMap<u64, Handle>,
}

impl Tables {
    /// Exchanges the parts that each thread has for itself.
    pub fn swap_thread(&mut self, other: &mut Tables) {
        swap(&mut self.locks, &mut other.locks);
        swap(&mut self.marks_at_odds, &mut other.marks_at_odds);
        swap(&mut self.last_caught, &mut other.last_caught);
        swap(&mut self.next_lock, &mut other.next_lock);
        swap(&mut self.buffer_top, &mut other.buffer_top);
        swap(&mut self.buffered, &mut other.buffered);
        swap(&mut self.stack_memory, &mut other.stack_memory);
    }

    pub fn roots(&self) -> impl Iterator<Item = Handle> + '_ {
        self.locks
            .iter()
            .chain(&self.inflated)
            .chain(self.interned.values())
            .chain(&self.native_memory)
            .chain(self.stack_memory.values())
            // Until its header is written, only its address names the newest object.
            .chain(self.buffered.last().map(|(_, newest)| newest))
            .copied()
            .chain([self.last_caught])
    }

    pub fn forget_dead(&mut self, live: &[bool]) {
        self.buffered.retain(|(_, handle)| live[*handle as usize]);
        self.backtraces.retain(|handle, _| live.get(*handle as usize) == Some(&true));
        self.walks.retain(|handle, _| live.get(*handle as usize) == Some(&true));
        self.hashes.retain(|handle, _| live.get(*handle as usize) == Some(&true));
    }
}
