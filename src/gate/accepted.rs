//! What accepting did to one file.

use super::entry::AUTOMATIC;
use std::path::PathBuf;

#[derive(Debug, Default)]
pub(crate) struct Accepted {
    pub path: PathBuf,
    pub created: bool,
    /// Numbers of cases, steps and classes.
    pub added: usize,
    pub changed: usize,
    pub removed: usize,
    /// The mismatches, listed before, whose wrong values were not.
    pub pinned: usize,
    /// The methods and cases whose depth is new, other or gone.
    pub depths: usize,
    /// The mismatches, refuted steps and unfinished classes whose cause nobody has written yet.
    pub unexplained: usize,
    /// Causes that people wrote and that no case has any more.
    pub retired_causes: Vec<String>,
}

impl Accepted {
    /// Counts a step or a class that is no longer listed.
    pub(super) fn retire(&mut self, cause: String) {
        self.retired_causes.extend((!cause.starts_with(AUTOMATIC)).then_some(cause));
        self.removed += 1;
    }

    /// Gives a step or a class that stays listed the new cause, if it needs one or that `replaces` the written one.
    pub(super) fn explain(&mut self, old: &mut String, new: Option<&str>, replaces: bool) {
        if let Some(new) = new.filter(|new| old != new && (replaces || old.starts_with(AUTOMATIC))) {
            *old = new.into();
            self.changed += 1;
        }
    }
}
