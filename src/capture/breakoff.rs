//! Tells from the way that a JVM ended what became of the class that it was running.

use super::error_file;
use crate::corpus::{Breakoff, Unfinished};
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::ExitStatus;
use std::time::Duration;

const SIGBUS: i32 = if cfg!(target_os = "linux") { 7 } else { 10 };
/// The others are SIGILL, SIGABRT, SIGFPE and SIGSEGV.
const SIGNALS_OF_A_CRASH: [i32; 5] = [4, 6, SIGBUS, 8, 11];

/// Why the JVM's shutdown hooks ran.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shutdown {
    Exit,
    Signal,
}

/// How a JVM ended.
pub(super) struct JvmEnd {
    /// Absent if it ran out of time, and was stopped.
    pub status: Option<ExitStatus>,
    /// Absent if its hooks did not run.
    pub shutdown: Option<Shutdown>,
    /// Its last lines.
    pub output: Vec<String>,
}

impl JvmEnd {
    pub fn how(&self) -> Breakoff {
        let Some(status) = self.status else { return Breakoff::TimedOut };
        match (status.signal(), self.shutdown) {
            (Some(signal), _) if SIGNALS_OF_A_CRASH.contains(&signal) => Breakoff::Crashed,
            (Some(_), _) | (_, Some(Shutdown::Signal)) => Breakoff::Killed,
            // Without a core dump, HotSpot ends a crash with the status 1.
            (_, None) if error_file::announced_in(&self.output).is_some() => Breakoff::Crashed,
            (_, None) => Breakoff::Halted,
            (_, Some(Shutdown::Exit)) => Breakoff::Exited,
        }
    }

    /// What the record of the class says of it. The JVM's error file is copied into `out`.
    pub fn unfinished(self, class: &str, test: Option<String>, limit: Option<Duration>, out: &Path) -> Unfinished {
        let how = self.how();
        let detail = Some(match self.status {
            Some(status) => status.to_string(),
            None => format!("no test started or ended for {} s; see --timeout", limit.unwrap_or_default().as_secs()),
        });
        let announced = error_file::announced_in(&self.output).filter(|_| how == Breakoff::Crashed);
        let error_file = announced.and_then(|file| error_file::keep(&file, out, class));
        Unfinished { how, detail, test, call: None, error_file, output: self.output }
    }
}
