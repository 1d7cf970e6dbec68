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
}

impl Tables {
    pub fn roots(&self) -> impl Iterator<Item = Handle> + '_ {
        self.locks.iter().chain(self.interned.values()).chain(&self.native_memory).copied().chain([self.last_caught])
    }

    pub fn forget_dead(&mut self, live: &[bool]) {
        self.hashes.retain(|handle, _| live.get(*handle as usize) == Some(&true));
    }
}
