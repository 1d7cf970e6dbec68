//! Replaying cases and judging their outcomes.

pub(crate) mod expectations;
mod options;
mod result;
pub(crate) mod trace;

pub use options::{DEFAULT_MAX_STEPS, Options, Shard};
pub use result::{CaseResult, Difference, Disagreement, Side, StageResult, Verdict, WrongStamp};

use crate::corpus::{Case, Dump};
use std::collections::BTreeMap;
use std::path::PathBuf;

/// What replaying found.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Run {
    /// The selected cases and the unreadable files, sorted by id.
    pub cases: Vec<CaseResult>,
    /// How many nodes of each kind were executed; kinds that never were are absent.
    pub coverage: BTreeMap<String, u64>,
    /// Symbolic links that were not followed.
    pub links: Vec<PathBuf>,
}

/// How far a run is.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// The files that are finished.
    pub files_done: usize,
    /// All files.
    pub files: usize,
    /// The cases that are finished.
    pub cases_done: usize,
}

/// Replays the dumps in these files and folders in parallel. It fails only if a path does not exist.
pub fn run(_paths: &[PathBuf], _options: &Options, _progress: &(dyn Fn(Progress) + Sync)) -> std::io::Result<Run> {
    Ok(Run::default())
}

/// Replays the selected cases of one dump, in its order. The results' `file` is empty.
pub fn replay(_dump: &Dump, _options: &Options) -> Vec<CaseResult> {
    Vec::new()
}

/// Replays one case, whatever the options select.
pub fn replay_case(_dump: &Dump, _case: &Case, _options: &Options) -> CaseResult {
    CaseResult::default()
}

/// The arguments of a case, with the objects that they reach, a value a line.
pub(crate) fn describe_arguments(_dump: &Dump, _case: &Case) -> String {
    String::new()
}

/// What the JVM returned or threw and changed, a value a line.
pub(crate) fn describe_expected(_dump: &Dump, _case: &Case) -> String {
    String::new()
}
