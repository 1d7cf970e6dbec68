//! Showing how far a run is: a bar on a terminal, and a plain line now and then elsewhere.

use super::text::{counted, number};
use crate::check::Progress;
use indicatif::{ProgressBar, ProgressStyle};
use std::io::Write;
use std::sync::atomic::{AtomicU64, Ordering};

const SECONDS_BETWEEN_LINES: u64 = 5;

/// Progress on standard error. Dropping it clears the bar.
pub(crate) struct Meter {
    bar: ProgressBar,
    lines_due: AtomicU64,
}

impl Meter {
    pub fn start() -> Meter {
        let style =
            ProgressStyle::with_template("Replaying [{bar:30}] {human_pos}/{human_len} files, {msg} ({elapsed})");
        let bar = ProgressBar::no_length().with_style(style.expect("the template is valid").progress_chars("=> "));
        Meter { bar, lines_due: AtomicU64::new(0) }
    }

    pub fn update(&self, progress: Progress) {
        if !self.bar.is_hidden() {
            self.bar.set_length(progress.files as u64);
            self.bar.set_position(progress.files_done as u64);
            self.bar.set_message(counted(progress.cases_done, "case"));
            return;
        }
        let due = self.bar.elapsed().as_secs() / SECONDS_BETWEEN_LINES;
        if self.lines_due.fetch_max(due, Ordering::Relaxed) < due {
            let (done, files) = (number(progress.files_done), number(progress.files));
            let _ = writeln!(
                std::io::stderr(),
                "replayed {done} of {files} files, {}",
                counted(progress.cases_done, "case")
            );
        }
    }
}

impl Drop for Meter {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
