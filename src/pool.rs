//! Things that are costly to fill, and that one thread at a time can use.

use std::sync::{Mutex, MutexGuard, PoisonError};

/// It grows only while all that it has are in use, so one thread needs just one.
pub(crate) struct Pool<T>(Mutex<Vec<T>>);

impl<T> Default for Pool<T> {
    fn default() -> Self {
        Pool(Mutex::default())
    }
}

impl<T> Pool<T> {
    /// Lends an idle one, or else a new one. One whose borrower panics is not lent again.
    pub fn lend<R>(&self, new: impl FnOnce() -> T, work: impl FnOnce(&mut T) -> R) -> R {
        let idle = lock(&self.0).pop();
        let mut lent = idle.unwrap_or_else(new);
        let result = work(&mut lent);
        lock(&self.0).push(lent);
        result
    }

    pub fn take_all(&self) -> Vec<T> {
        std::mem::take(&mut lock(&self.0))
    }
}

/// A case that panics must not take the others with it.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
