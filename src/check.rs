//! Replaying cases and judging their outcomes.

use crate::checks::{self, Activity, Findings};
use crate::corpus::{CaptureRecord, Case, Dump};
use crate::verdict::Detailed;
use std::collections::BTreeMap;
use std::path::PathBuf;

pub use crate::checks::{DEFAULT_MAX_STEPS, Options, Progress, Shard};
pub use crate::verdict::{CaseResult, Difference, Disagreement, Side, StageResult, Verdict, WrongStamp};

/// What replaying found.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Run {
    /// The selected cases, sorted by id. An unreadable file is an `invalid` one, and so is a class whose capture broke
    /// off.
    pub cases: Vec<CaseResult>,
    /// How many nodes of each kind were executed; kinds that never were are absent.
    pub coverage: BTreeMap<String, u64>,
    /// Symbolic links that were not followed.
    pub links: Vec<PathBuf>,
}

/// Replays the dumps in these files and folders in parallel. It fails only if a path does not exist.
pub fn run(paths: &[PathBuf], options: &Options, progress: &(dyn Fn(Progress) + Sync)) -> std::io::Result<Run> {
    let found = checks::run(paths, &checks::of_calls(options), options, progress, &Activity::default())?;
    let Findings { mut cases, coverage, links, records, .. } = found;
    for (path, CaptureRecord { class, unfinished, .. }) in records {
        let reason = unfinished.map(|unfinished| format!("unfinished capture: {class} {unfinished}"));
        cases.extend(reason.and_then(|reason| checks::result_for_file(&path, class, reason, options)));
    }
    cases.sort_by(|a, b| a.id.cmp(&b.id));
    let coverage = coverage.iter().map(|(kind, count)| (kind.name().into(), count)).collect();
    Ok(Run { cases: summaries(cases), coverage, links })
}

/// Replays the selected cases of one dump, in its order. The results' `file` is empty.
pub fn replay(dump: &Dump, options: &Options) -> Vec<CaseResult> {
    summaries(checks::check_calls(dump, options))
}

/// Replays one case, whatever the options select.
pub fn replay_case(dump: &Dump, case: &Case, options: &Options) -> CaseResult {
    checks::check_call(dump, case, options).summary
}

fn summaries(cases: Vec<Detailed>) -> Vec<CaseResult> {
    cases.into_iter().map(|case| case.summary).collect()
}
