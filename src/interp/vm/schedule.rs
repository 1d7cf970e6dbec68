//! Which thread runs. Each goes on until it must wait or has used up its slice, and then they take turns.

use super::Vm;
use super::approximations::scatter;
use super::snapshot::Exit;
use super::threads::{Pause, RUNNABLE, TERMINATED, Thread, Wait};
use crate::semantics::code::MethodId;
use crate::semantics::layout::Handle;
use crate::semantics::stop::{Gap, Stop};

pub(in crate::interp) const THREAD_CLASS: &str = "java.lang.Thread";
pub(in crate::interp) const SCHEDULE: &str = "the schedule of threads";

const CURRENT_THREAD: &str = "java.lang.Thread.<currentThread>:ref";
const CARRIER_THREAD: &str = "java.lang.Thread.<currentCarrierThread>:ref";

const MAX_THREADS: usize = 256;
const SLICE: u64 = 20_000;
/// A slice that is used up takes time, or else a thread that spins would keep another asleep for good.
const NANOS_PER_STEP: u64 = 50;

/// A method that the VM calls at the bottom of a thread, with its arguments.
pub(in crate::interp) type Duty = (MethodId, Vec<u64>);

impl Vm<'_> {
    pub(in crate::interp) fn current_thread(&mut self) -> Result<Handle, Stop> {
        if self.threads.running.object == 0 {
            self.threads.running.object = *self.static_field(CURRENT_THREAD)?;
        }
        Ok(self.threads.running.object)
    }

    /// Only the thread that makes the call can be a virtual one.
    pub(in crate::interp) fn carrier_thread(&mut self) -> Result<Handle, Stop> {
        if self.threads.running.number == 0 {
            self.static_field(CARRIER_THREAD).copied()
        } else {
            self.current_thread()
        }
    }

    /// All threads of the JVM draw on the real counter. This one's numbers lie above theirs.
    pub(in crate::interp) fn thread_id_counter(&mut self) -> &mut u64 {
        let first = match self.approximations.choose("the id of a new thread") {
            0 => 0,
            other => scatter(other) % (1 << 30),
        };
        self.threads.next_id.get_or_insert((1 << 24) + first)
    }

    /// Whether the call counts on other threads or on the collector, which a fork of the JVM lacks.
    pub fn needs_company(&self) -> bool {
        self.threads.needs_company
    }

    pub fn has_started_threads(&self) -> bool {
        self.threads.started > 0
    }

    pub(in crate::interp) fn start_thread(&mut self, object: Handle) -> Result<(), Stop> {
        if self.threads.others.len() == MAX_THREADS {
            return Err(Gap::ManyThreads(MAX_THREADS).into());
        }
        self.current_thread()?;
        self.approximations.choose(SCHEDULE);
        self.set_status(object, RUNNABLE)?;
        self.threads.needs_company = true;
        self.threads.started += 1;
        self.threads.others.push_back(Thread::new(self.threads.started, object));
        if self.threads.others.len() == 1 {
            self.begin_slice();
        }
        Ok(())
    }

    pub(in crate::interp) fn first_duty(&mut self) -> Result<Duty, Stop> {
        let object = self.threads.running.object;
        let (class, run) = (self.class_of(object)?, self.symbols.method("java.lang.Thread.run()V"));
        Ok((self.dispatch(class, run)?, vec![object]))
    }

    /// What a started thread does after a duty has ended so. With none left, it dies.
    pub(in crate::interp) fn next_duty(&mut self, exit: Exit) -> Option<Duty> {
        let thread = &mut self.threads.running;
        let (method, args) = match exit {
            _ if thread.is_exiting => {
                thread.pause = Some(Pause::new(Wait::Death, None));
                return None;
            }
            Exit::Threw(exception) if !thread.has_failed => {
                thread.has_failed = true;
                ("java.lang.Thread.dispatchUncaughtException(Ljava/lang/Throwable;)V", vec![thread.object, exception])
            }
            _ => {
                thread.is_exiting = true;
                ("java.lang.Thread.exit()V", vec![thread.object])
            }
        };
        Some((self.symbols.method(method), args))
    }

    /// Chooses the thread that runs next, which may be the same one.
    pub(in crate::interp) fn switch_thread(&mut self) -> Result<(), Stop> {
        let mut last = std::mem::take(&mut self.threads.running);
        let preempted = last.pause.is_none().then_some(last.number);
        if preempted.is_some() {
            self.threads.elapsed = self.threads.elapsed.saturating_add(self.slice() * NANOS_PER_STEP);
        }
        self.tables.swap_thread(&mut last.tables);
        self.threads.others.push_back(last);
        self.threads.switches += 1;
        self.fuel -= self.threads.others.len() as i64;
        let mut next = self.take_next()?;
        // Stages differ in their steps, so each is stopped in another place.
        if preempted.is_some_and(|number| number != next.number) {
            self.approximations.note(SCHEDULE);
        }
        next.pause.take_if(|pause| matches!(pause.wait, Wait::Monitor(_)));
        self.tables.swap_thread(&mut next.tables);
        self.threads.running = next;
        self.begin_slice();
        self.show_states()
    }

    /// While no thread can run, the clock jumps to the next deadline.
    fn take_next(&mut self) -> Result<Thread, Stop> {
        self.bury_dead()?;
        loop {
            let threads = &mut self.threads;
            let ready: Vec<_> = (0..threads.others.len()).filter(|at| threads.can_run(&threads.others[*at])).collect();
            let choice = match self.approximations.alternative {
                0 => 0,
                other => scatter((other, threads.switches)) as usize % ready.len().max(1),
            };
            if let Some(next) = ready.get(choice).and_then(|at| threads.others.remove(*at)) {
                return Ok(next);
            }
            let deadlines = threads.others.iter().filter_map(|thread| thread.pause?.deadline);
            let stuck = || Stop::from(Gap::WaitForOlderThread);
            threads.elapsed = deadlines.filter(|deadline| *deadline > threads.elapsed).min().ok_or_else(stuck)?;
        }
    }

    fn bury_dead(&mut self) -> Result<(), Stop> {
        let threads = &self.threads;
        let dying = threads.others.iter().filter(|thread| thread.waits_for(Wait::Death)).map(|thread| thread.object);
        for object in dying.filter(|object| !threads.is_taken(*object)).collect::<Vec<_>>() {
            self.threads.others.retain(|thread| thread.object != object);
            self.threads.notify(object, usize::MAX, false);
            self.set_status(object, TERMINATED)?;
        }
        Ok(())
    }

    fn show_states(&mut self) -> Result<(), Stop> {
        let threads = &self.threads;
        let mut states: Vec<_> = threads.others.iter().map(|thread| (thread.object, threads.status(thread))).collect();
        states.extend(self.has_started_threads().then_some((threads.running.object, RUNNABLE)));
        states.into_iter().try_for_each(|(object, status)| self.set_status(object, status))
    }

    fn set_status(&mut self, object: Handle, status: u64) -> Result<(), Stop> {
        self.set_field(object, THREAD_CLASS, "eetop", (status != TERMINATED).into())?;
        match self.field(object, THREAD_CLASS, "holder")? {
            0 => Err(Gap::StartByVirtualThread.into()),
            holder => self.set_field(holder, "java.lang.Thread$FieldHolder", "threadStatus", status),
        }
    }

    /// Every other alternative has slices so short that races show.
    fn slice(&self) -> u64 {
        match self.approximations.alternative {
            other if other % 2 == 1 => scatter((other, self.threads.switches)) % (4 << other.min(8)),
            _ => SLICE,
        }
    }

    fn begin_slice(&mut self) {
        let is_alone = self.threads.others.is_empty();
        self.threads.slice_end = if is_alone { 0 } else { (self.fuel - self.slice() as i64).max(0) };
    }
}
