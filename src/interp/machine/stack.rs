//! The slots of all frames.

use std::cell::Cell;
use std::ops::{Deref, DerefMut};

thread_local! {
    /// The slots of this thread's last execution, so that the next need not allocate them again.
    static SPARE: Cell<Vec<u64>> = const { Cell::new(Vec::new()) };
}

pub(super) struct Stack(Vec<u64>);

impl Stack {
    pub fn new() -> Stack {
        Stack(SPARE.take())
    }
}

impl Drop for Stack {
    fn drop(&mut self) {
        SPARE.set(std::mem::take(&mut self.0));
    }
}

impl Deref for Stack {
    type Target = Vec<u64>;

    fn deref(&self) -> &Vec<u64> {
        &self.0
    }
}

impl DerefMut for Stack {
    fn deref_mut(&mut self) -> &mut Vec<u64> {
        &mut self.0
    }
}
