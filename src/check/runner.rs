//! Replays many dumps in parallel.

use super::activity::{Activity, lock};
use super::details::Detailed;
use super::judge::Judge;
use super::producers::Producers;
use super::result::OWN_FAULT;
use super::{CaseResult, Options, Verdict};
use crate::corpus::{CaptureRecord, Case, Dump, Salvage, Unfolder, content_key, find_dumps, put_largest_first};
use crate::interp::Coverage;
use rayon::prelude::*;
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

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

/// A [`Run`] with the details of its cases.
#[derive(Default)]
pub(crate) struct DetailedRun {
    pub cases: Vec<Detailed>,
    pub coverage: BTreeMap<String, u64>,
    pub links: Vec<PathBuf>,
    pub producers: Producers,
    /// What the captures have noted, each with its file.
    pub records: Vec<(PathBuf, CaptureRecord)>,
    /// The ids that the dumps have and the options left out.
    pub unselected: FxHashSet<String>,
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
pub fn run(paths: &[PathBuf], options: &Options, progress: &(dyn Fn(Progress) + Sync)) -> std::io::Result<Run> {
    let DetailedRun { mut cases, coverage, links, records, .. } =
        run_in_detail(paths, options, progress, &Activity::default())?;
    for (path, CaptureRecord { class, unfinished, .. }) in records {
        let reason = unfinished.map(|unfinished| format!("unfinished capture: {class} {unfinished}"));
        cases.extend(reason.and_then(|reason| stand_in(&path, class, reason, options)));
    }
    cases.sort_by(|a, b| a.id.cmp(&b.id));
    Ok(Run { cases: summaries(cases), coverage, links })
}

pub(crate) fn run_in_detail(
    paths: &[PathBuf],
    options: &Options,
    progress: &(dyn Fn(Progress) + Sync),
    activity: &Activity,
) -> std::io::Result<DetailedRun> {
    let Some(jobs) = options.jobs else { return run_in_current_pool(paths, options, progress, activity) };
    let pool = rayon::ThreadPoolBuilder::new().num_threads(jobs).build().map_err(std::io::Error::other)?;
    pool.install(|| run_in_current_pool(paths, options, progress, activity))
}

fn run_in_current_pool(
    paths: &[PathBuf],
    options: &Options,
    progress: &(dyn Fn(Progress) + Sync),
    activity: &Activity,
) -> std::io::Result<DetailedRun> {
    let mut found = find_dumps(paths)?;
    put_largest_first(&mut found.files);
    let (run, coverage) = (Mutex::new(DetailedRun::default()), Mutex::new(Coverage::default()));
    let (files_done, cases_done) = (AtomicUsize::new(0), AtomicUsize::new(0));
    found.files.iter().par_bridge().for_each(|file| {
        let DetailedRun { cases, producers, unselected, .. } = replay_file(file, options, &coverage, activity);
        let cases_done = cases_done.fetch_add(cases.len(), Relaxed) + cases.len();
        lock(&run).cases.extend(cases);
        lock(&run).producers.add(producers);
        lock(&run).unselected.extend(unselected);
        progress(Progress { files_done: files_done.fetch_add(1, Relaxed) + 1, files: found.files.len(), cases_done });
    });
    let DetailedRun { mut cases, producers, unselected, .. } = std::mem::take(&mut *lock(&run));
    cases.extend(found.unreadable.iter().filter_map(|(path, cause)| unreadable(path, cause, options)));
    cases.par_sort_unstable_by(|a, b| (&a.id, &a.file).cmp(&(&b.id, &b.file)));
    let coverage = lock(&coverage).iter().map(|(kind, count)| (kind.name().into(), count)).collect();
    Ok(DetailedRun { cases, coverage, links: found.links, producers, records: found.records, unselected })
}

/// Replays the selected cases of one dump, in its order. The results' `file` is empty.
pub fn replay(dump: &Dump, options: &Options) -> Vec<CaseResult> {
    summaries(replay_dump(dump, &Unfolder::default(), options, &Mutex::default(), &Activity::default()))
}

fn summaries(cases: Vec<Detailed>) -> Vec<CaseResult> {
    cases.into_iter().map(|case| case.summary).collect()
}

/// Replays one case, whatever the options select.
pub fn replay_case(dump: &Dump, case: &Case, options: &Options) -> CaseResult {
    replay_case_in_detail(dump, case, options).summary
}

pub(crate) fn replay_case_in_detail(dump: &Dump, case: &Case, options: &Options) -> Detailed {
    let options = &Options { skims: false, ..options.clone() };
    Judge::new(dump, Unfolder::default(), options).judge(case).unwrap_or_else(|| {
        let reason = format!("no such stage: {}", options.stage.as_deref().unwrap_or_default());
        CaseResult { verdict: Verdict::Unsupported, reason: Some(reason), ..CaseResult::of(case) }.into()
    })
}

fn invalid(case: &Case, reason: String) -> Detailed {
    CaseResult { verdict: Verdict::Invalid, reason: Some(reason.replace(['\n', '\r'], " ")), ..CaseResult::of(case) }
        .into()
}

/// No filter hides an unreadable file, since it might hold what the filter asks for.
fn unreadable(path: &Path, cause: &str, options: &Options) -> Option<Detailed> {
    let test = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    stand_in(path, test, format!("unreadable file: {}: {cause}", path.display()), options)
}

/// An `invalid` result that stands for a whole file.
fn stand_in(path: &Path, test: String, reason: String, options: &Options) -> Option<Detailed> {
    let file = path.display().to_string();
    let case = Case { id: content_key(&file), test, ..Case::default() };
    options.selects_id(&case.id).then(|| CaseResult { file, ..invalid(&case, reason).summary }.into())
}

fn replay_file(path: &Path, options: &Options, coverage: &Mutex<Coverage>, activity: &Activity) -> DetailedRun {
    // Exploration draws its arguments from the constants of all stages at once.
    let read = match options.explore {
        0 => Salvage::read_folded(path),
        _ => Salvage::read(path).map(|salvage| (salvage, Unfolder::default())),
    };
    let (Salvage { dump, broken }, unfolder) = match read {
        Ok(salvage) => salvage,
        Err(error) => {
            return DetailedRun {
                cases: Vec::from_iter(unreadable(path, &error.to_string(), options)),
                ..Default::default()
            };
        }
    };
    let file = path.display().to_string();
    let mut results = replay_dump(&dump, &unfolder, options, coverage, activity);
    let broken = broken.iter().filter(|(case, _)| options.selects(case));
    results.extend(broken.map(|(case, cause)| invalid(case, format!("unreadable case: {file}: {cause}"))));
    results.iter_mut().for_each(|result| result.summary.file.clone_from(&file));
    let producers = if results.is_empty() { Producers::default() } else { Producers::of(&dump, &file) };
    let unselected = dump.cases.iter().filter(|case| !options.selects(case)).map(|case| case.id.clone()).collect();
    DetailedRun { cases: results, producers, unselected, ..DetailedRun::default() }
}

/// Each thread that joins in translates for itself, so a dump is shared out only when threads are idle.
fn replay_dump(
    dump: &Dump,
    unfolder: &Unfolder,
    options: &Options,
    coverage: &Mutex<Coverage>,
    activity: &Activity,
) -> Vec<Detailed> {
    let idle: Mutex<Vec<Judge>> = Mutex::default();
    let judge_case = |case| {
        let spare = lock(&idle).pop();
        let mut judge = spare.unwrap_or_else(|| Judge::new(dump, unfolder.clone(), options));
        let (judged, time) = activity.during(case, || catch_unwind(AssertUnwindSafe(|| judge.judge(case))));
        lock(&idle).extend(judged.is_ok().then_some(judge));
        let fault = |_| Some(invalid(case, OWN_FAULT.into()));
        let mut result = judged.unwrap_or_else(fault)?;
        result.time = time;
        Some(result)
    };
    let results =
        dump.cases.par_iter().with_max_len(1).filter(|case| options.selects(case)).filter_map(judge_case).collect();
    lock(&idle).iter().for_each(|judge| lock(coverage).add(&judge.executor.coverage));
    results
}
