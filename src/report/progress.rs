//! Showing how far a run is: a bar on a terminal, and a plain line now and then elsewhere.

use super::text::{counted, number, printable};
use crate::check::{Activity, Progress};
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
    /// The past tense of what is done, and what it is done to.
    words: [&'static str; 2],
}

impl Meter {
    pub fn start() -> Meter {
        Meter::new("Replaying", ["replayed", "case"])
    }

    pub fn start_proving() -> Meter {
        Meter::new("Proving", ["tried to prove", "step"])
    }

    fn new(title: &str, words: [&'static str; 2]) -> Meter {
        let template = [title, " [{bar:30}] {human_pos}/{human_len} files, {msg} ({elapsed}) {prefix}"].concat();
        let style = ProgressStyle::with_template(&template);
        let bar = ProgressBar::no_length().with_style(style.expect("the template is valid").progress_chars("=> "));
        Meter { bar, lines_due: AtomicU64::new(0), words }
    }

    pub fn update(&self, progress: Progress) {
        let [verb, noun] = self.words;
        if !self.bar.is_hidden() {
            self.bar.set_length(progress.files as u64);
            self.bar.set_position(progress.files_done as u64);
            self.bar.set_message(counted(progress.cases_done, noun));
            return;
        }
        let due = self.bar.elapsed().as_secs() / SECONDS_BETWEEN_LINES;
        if self.lines_due.fetch_max(due, Ordering::Relaxed) < due {
            let (done, files) = (number(progress.files_done), number(progress.files));
            let _ =
                writeln!(std::io::stderr(), "{verb} {done} of {files} files, {}", counted(progress.cases_done, noun));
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
