//! Showing how far a run is: a bar on a terminal, and a plain line now and then elsewhere.

use super::text::{counted, number, printable};
use crate::checks::{Activity, Progress};
use indicatif::{ProgressBar, ProgressStyle};
use std::io::Write;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

const SECONDS_BETWEEN_LINES: u64 = 5;
const LONG_CASE: Duration = Duration::from_secs(2);

/// Progress on standard error. Dropping it clears the bar.
pub(crate) struct Meter {
    bar: ProgressBar,
    lines_due: AtomicU64,
}

impl Meter {
    pub fn start() -> Meter {
        let style = ProgressStyle::with_template(
            "Replaying [{bar:30}] {human_pos}/{human_len} files, {msg} ({elapsed}) {prefix}",
        );
        let bar = ProgressBar::no_length().with_style(style.expect("the template is valid").progress_chars("=> "));
        Meter { bar, lines_due: AtomicU64::new(0) }
    }

    pub fn update(&self, progress: Progress) {
        let finished = || {
            let steps = (progress.steps_done > 0).then(|| format!(", {}", counted(progress.steps_done, "step")));
            counted(progress.cases_done, "case") + &steps.unwrap_or_default()
        };
        if !self.bar.is_hidden() {
            self.bar.set_length(progress.files as u64);
            self.bar.set_position(progress.files_done as u64);
            self.bar.set_message(finished());
            return;
        }
        let due = self.bar.elapsed().as_secs() / SECONDS_BETWEEN_LINES;
        if self.lines_due.fetch_max(due, Ordering::Relaxed) < due {
            let (done, files) = (number(progress.files_done), number(progress.files));
            let _ = writeln!(std::io::stderr(), "replayed {done} of {files} files, {}", finished());
        }
    }

    /// Does the work, and meanwhile names the case that it has spent long on.
    pub fn naming_long_cases<T>(&self, work: impl FnOnce(&Activity) -> T) -> T {
        let (activity, (working, ended)) = (&Activity::default(), mpsc::channel::<()>());
        let pause = Duration::from_secs(if self.bar.is_hidden() { SECONDS_BETWEEN_LINES } else { 1 });
        thread::scope(|scope| {
            scope.spawn(move || {
                while ended.recv_timeout(pause) == Err(RecvTimeoutError::Timeout) {
                    self.name(activity.longest().filter(|(_, time)| *time >= LONG_CASE));
                }
            });
            let _working = working;
            work(activity)
        })
    }

    fn name(&self, long_case: Option<(String, Duration)>) {
        let line = long_case.map(|(case, time)| format!("still on {} after {} s", printable(&case), time.as_secs()));
        match line {
            Some(line) if self.bar.is_hidden() => drop(writeln!(std::io::stderr(), "{line}")),
            line => self.bar.set_prefix(line.unwrap_or_default()),
        }
    }
}

impl Drop for Meter {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
