//! The threads of one execution, and what each waits for.

use super::tables::Tables;
use crate::semantics::layout::Handle;
use std::collections::VecDeque;

/// What keeps a thread from running.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Wait {
    Monitor(Handle),
    /// In `Object.wait`, which lets go of the monitor for that time.
    Notification(Handle),
    Sleep,
    Permit,
    /// Its code has ended. It dies once it gets its own monitor, to notify those that join it.
    Death,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Waker {
    Signal,
    Interrupt,
}

#[derive(Clone, Copy)]
pub(crate) struct Pause {
    pub wait: Wait,
    pub deadline: Option<u64>,
    pub woken_by: Option<Waker>,
}

#[derive(Default)]
pub(crate) struct Thread {
    /// The thread that makes the call has 0.
    pub number: usize,
    /// Its `java.lang.Thread`. That of the first is null until something needs it.
    pub object: Handle,
    /// While the thread runs, this is the pause that its next call is coming back from.
    pub pause: Option<Pause>,
    pub has_permit: bool,
    /// It is in `Thread.exit`.
    pub is_exiting: bool,
    /// It is in its handler of uncaught exceptions.
    pub has_failed: bool,
    pub scoped_value_cache: Handle,
    /// Its own part of the VM's tables, while it does not run.
    pub(super) tables: Tables,
}

#[derive(Default)]
pub(crate) struct Threads {
    pub running: Thread,
    /// Whoever has not run for longest comes first.
    pub others: VecDeque<Thread>,
    pub started: usize,
    /// The id of the next `Thread` object, once one has been made.
    pub next_id: Option<u64>,
    pub switches: u64,
    /// The fuel at which the running thread must give way; 0 while it is alone.
    pub slice_end: i64,
    /// The nanoseconds since the call began.
    pub elapsed: u64,
    /// The call counts on other threads or on the collector.
    pub needs_company: bool,
}

impl Pause {
    pub fn new(wait: Wait, deadline: Option<u64>) -> Pause {
        Pause { wait, deadline, woken_by: None }
    }

    fn is_over(self, now: u64) -> bool {
        self.woken_by.is_some() || self.deadline.is_some_and(|deadline| deadline <= now)
    }
}

impl Thread {
    pub fn new(number: usize, object: Handle) -> Thread {
        Thread { number, object, ..Thread::default() }
    }

    pub fn waits_for(&self, wait: Wait) -> bool {
        self.pause.is_some_and(|pause| pause.wait == wait)
    }

    /// Ends a pause that is not over yet, and says whether there was one.
    pub fn wake(&mut self, waker: Waker, now: u64) -> bool {
        let pause = self.pause.as_mut().filter(|pause| !pause.is_over(now));
        pause.map(|pause| pause.woken_by = Some(waker)).is_some()
    }
}

impl Threads {
    /// Whether a thread that is not running has the monitor.
    pub fn is_taken(&self, monitor: Handle) -> bool {
        let holds = |thread: &Thread| thread.tables.locks.contains(&monitor);
        self.others.iter().any(|thread| holds(thread) && !thread.waits_for(Wait::Notification(monitor)))
    }

    pub(super) fn can_run(&self, thread: &Thread) -> bool {
        thread.pause.is_none_or(|pause| match pause.wait {
            Wait::Monitor(monitor) => !self.is_taken(monitor),
            Wait::Notification(monitor) => pause.is_over(self.elapsed) && !self.is_taken(monitor),
            Wait::Sleep | Wait::Permit => pause.is_over(self.elapsed),
            Wait::Death => false,
        })
    }

    /// The value of `threadStatus` for a thread that is not running, in the bits of JVMTI.
    pub(super) fn status(&self, thread: &Thread) -> u64 {
        let Some(pause) = thread.pause.filter(|_| !self.can_run(thread)) else { return RUNNABLE };
        let waiting = if pause.deadline.is_some() { 0xa1 } else { 0x91 };
        match pause.wait {
            Wait::Notification(_) if !pause.is_over(self.elapsed) => waiting | 0x100,
            Wait::Monitor(_) | Wait::Notification(_) | Wait::Death => 0x401,
            Wait::Sleep => waiting | 0x40,
            Wait::Permit => waiting | 0x200,
        }
    }

    /// Wakes up to so many of the threads that wait on the monitor.
    pub fn notify(&mut self, monitor: Handle, most: usize, last_first: bool) {
        let mut waiting: Vec<_> =
            self.others.iter_mut().filter(|thread| thread.waits_for(Wait::Notification(monitor))).collect();
        if last_first {
            waiting.reverse();
        }
        let woken = waiting.into_iter().map(|thread| thread.wake(Waker::Signal, self.elapsed));
        woken.filter(|is_woken| *is_woken).take(most).for_each(drop);
    }

    pub fn find(&mut self, object: Handle) -> Option<&mut Thread> {
        self.others.iter_mut().chain([&mut self.running]).find(|thread| thread.object == object)
    }

    pub(super) fn roots(&self) -> impl Iterator<Item = Handle> + '_ {
        let threads = self.others.iter().chain([&self.running]);
        threads.flat_map(|thread| thread.tables.roots().chain([thread.object, thread.scoped_value_cache]))
    }

    pub(super) fn forget_dead(&mut self, live: &[bool]) {
        self.others.iter_mut().for_each(|thread| thread.tables.forget_dead(live));
    }
}

pub(super) const RUNNABLE: u64 = 5;
pub(super) const TERMINATED: u64 = 2;
