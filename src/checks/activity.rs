//! Which cases and steps are being checked just now, for a display that would otherwise stand still.

use crate::pool::lock;
use std::sync::Mutex;
use std::time::{Duration, Instant};

/// Each thread has a list of its own as far as these go, so that short cases do not queue for a lock.
const LISTS: usize = 32;

#[derive(Default)]
pub(crate) struct Activity([Mutex<Vec<(Instant, String)>>; LISTS]);

impl Activity {
    /// Does the work of a case or step, and gives the time that it took.
    pub(super) fn during<T>(&self, method: &str, id: &str, work: impl FnOnce() -> T) -> (T, Duration) {
        let (list, start) = (&self.0[rayon::current_thread_index().unwrap_or(0) % LISTS], Instant::now());
        lock(list).push((start, [method, " [", id, "]"].concat()));
        let result = work();
        lock(list).retain(|(since, _)| *since != start);
        (result, start.elapsed())
    }

    /// The method and id of the case that has been running for longest, and for how long.
    pub fn longest(&self) -> Option<(String, Duration)> {
        let (since, case) = self.0.iter().filter_map(|list| lock(list).first().cloned()).min()?;
        Some((case, since.elapsed()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_oldest_case_is_named_until_it_ends() {
        let activity = Activity::default();
        let ((named, _), _) =
            activity.during("A.m()V", "old", || activity.during("A.m()V", "new", || activity.longest()));
        assert_eq!(named.unwrap().0, "A.m()V [old]");
        assert_eq!(activity.longest(), None);
    }
}
