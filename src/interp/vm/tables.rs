//! The VM's own tables about objects.

use crate::interp::memory::Handle;
use crate::ir::Text;
use rustc_hash::FxHashMap;

/// What the natives remember during one execution.
#[derive(Default)]
pub(crate) struct Tables {
    /// The monitors that are held, once for each entry.
    pub locks: Vec<Handle>,
    pub hashes: FxHashMap<Handle, u64>,
    pub hashes_made: u64,
    pub interned: FxHashMap<Text, Handle>,
    /// The arrays that stand for memory outside the heap.
    pub native_memory: Vec<Handle>,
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
    pub fn roots(&self) -> impl Iterator<Item = Handle> + '_ {
        self.locks
            .iter()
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
        self.hashes.retain(|handle, _| live.get(*handle as usize) == Some(&true));
    }
}
