//! Shows how far a capture is: a bar on a terminal, a line for each class elsewhere.

use std::io::{self, Write};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

/// Prints a line to standard error. A closed pipe must not end a capture, so errors are dropped.
pub(super) fn note(line: &str) {
    let _ = writeln!(io::stderr(), "{line}");
}

/// The progress through a list of classes.
#[derive(Clone)]
pub(super) struct Progress {
    bar: ProgressBar,
    classes: usize,
    quiet: bool,
}

impl Progress {
    pub(super) fn new(classes: usize, quiet: bool) -> Progress {
        let bar = if quiet { ProgressBar::hidden() } else { ProgressBar::new(classes as u64) };
        if let Ok(style) = ProgressStyle::with_template("{elapsed_precise} [{bar:30}] {pos}/{len} {wide_msg}") {
            bar.set_style(style.progress_chars("=> "));
        }
        bar.enable_steady_tick(Duration::from_millis(500));
        Progress { bar, classes, quiet }
    }

    pub(super) fn begin_class(&self, name: &str) {
        self.bar.set_message(name.to_owned());
    }

    pub(super) fn end_class(&self, name: &str, outcome: &str) {
        self.bar.inc(1);
        if self.bar.is_hidden() && !self.quiet {
            note(&format!("[{}/{}] {name}: {outcome}", self.bar.position(), self.classes));
        }
    }

    /// Prints a line above the bar.
    pub(super) fn print(&self, line: &str) {
        self.bar.suspend(|| note(line));
    }

    pub(super) fn clear(&self) {
        self.bar.finish_and_clear();
    }
}
