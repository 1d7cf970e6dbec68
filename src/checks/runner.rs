//! Takes many dumps through the checks, in parallel. Each is read once.

use super::activity::Activity;
use super::options::Options;
use super::workbench::{Check, Findings, Workbench};
use crate::corpus::{Case, Salvage, Unfolder, content_key, find_dumps, put_largest_first};
use crate::pool::lock;
use crate::verdict::{Detailed, Producers, Proof};
use rayon::prelude::*;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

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
    /// The steps that a solver is done with.
    pub(crate) steps_done: usize,
}

/// Checks the dumps in these files and folders. It fails if a path does not exist, or a check cannot write a file.
pub(crate) fn run(
    paths: &[PathBuf],
    checks: &[&dyn Check],
    options: &Options,
    progress: &(dyn Fn(Progress) + Sync),
    activity: &Activity,
) -> io::Result<Findings> {
    let runner = Runner { checks, options, activity };
    let stack_bytes = checks.iter().filter_map(|check| check.stack_bytes()).max();
    if options.jobs.is_none() && stack_bytes.is_none() {
        return runner.check_all(paths, progress);
    }
    let mut pool = rayon::ThreadPoolBuilder::new().num_threads(options.jobs.unwrap_or_else(rayon::current_num_threads));
    if let Some(bytes) = stack_bytes {
        pool = pool.stack_size(bytes);
    }
    pool.build().map_err(io::Error::other)?.install(|| runner.check_all(paths, progress))
}

struct Runner<'a> {
    checks: &'a [&'a dyn Check],
    options: &'a Options,
    activity: &'a Activity,
}

impl Runner<'_> {
    fn check_all(&self, paths: &[PathBuf], progress: &(dyn Fn(Progress) + Sync)) -> io::Result<Findings> {
        let mut found = find_dumps(paths)?;
        put_largest_first(&mut found.files);
        let done = Mutex::new(Progress { files_done: 0, files: found.files.len(), cases_done: 0, steps_done: 0 });
        let advance = |change: &dyn Fn(&mut Progress)| {
            let mut done = lock(&done);
            change(&mut done);
            let now = *done;
            drop(done);
            progress(now);
        };
        let all = Mutex::new(Findings::default());
        found.files.iter().par_bridge().try_for_each(|file| {
            let more = self.check_file(file, &|| advance(&|done| done.steps_done += 1))?;
            advance(&|done| {
                done.files_done += 1;
                done.cases_done += more.cases.len();
            });
            let all = &mut *lock(&all);
            all.cases.extend(more.cases);
            all.steps.extend(more.steps);
            all.coverage.add(&more.coverage);
            all.producers.add(more.producers);
            all.unselected.extend(more.unselected);
            all.uncalled += more.uncalled;
            io::Result::Ok(())
        })?;
        let mut all = std::mem::take(&mut *lock(&all));
        all.cases.extend(found.unreadable.iter().filter_map(|(path, cause)| self.unreadable(path, cause)));
        all.cases.par_sort_unstable_by(|a, b| (&a.id, &a.file).cmp(&(&b.id, &b.file)));
        Proof::sort(&mut all.steps);
        Ok(Findings { links: found.links, records: found.records, ..all })
    }

    fn check_file(&self, path: &Path, count_step: &(dyn Fn() + Sync)) -> io::Result<Findings> {
        let read_whole = || Salvage::read(path).map(|salvage| (salvage, Unfolder::default()));
        let read = match self.checks.iter().any(|check| check.needs_whole_graphs()) {
            true => read_whole(),
            // A witness has a runner of its own, which cannot unfold graphs.
            false => match Salvage::read_folded(path) {
                Ok((salvage, _)) if salvage.dump.has_witnesses() => read_whole(),
                folded => folded,
            },
        };
        let (Salvage { dump, broken }, unfolder) = match read {
            Ok(salvage) => salvage,
            Err(error) => {
                let cases = Vec::from_iter(self.unreadable(path, &error.to_string()));
                return Ok(Findings { cases, ..Findings::default() });
            }
        };
        let (selected, unselected): (_, Vec<_>) = dump.cases.iter().partition(|case| self.options.selects(case));
        let bench = Workbench::new(&dump, selected, unfolder, self.options, self.activity, count_step);
        let (mut found, file) = (bench.run(self.checks)?, path.display().to_string());
        for (case, cause) in broken.iter().filter(|(case, _)| self.options.selects(case)) {
            found.cases.push(Detailed::invalid(case, format_args!("unreadable case: {file}: {cause}")));
        }
        let of_cases = found.cases.iter_mut().map(|case| &mut case.summary.file);
        for own in of_cases.chain(found.steps.iter_mut().map(|step| &mut step.file)) {
            own.clone_from(&file);
        }
        if !found.cases.is_empty() || !found.steps.is_empty() {
            found.producers = Producers::of(&dump, &file);
        }
        found.unselected = unselected.into_iter().map(|case| case.id.clone()).collect();
        found.uncalled = dump.uncalled().filter(|own| !own.origin.is_built_by_test()).count();
        Ok(found)
    }

    /// No filter hides an unreadable file, since it might hold what the filter asks for.
    fn unreadable(&self, path: &Path, cause: &str) -> Option<Detailed> {
        let test = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        result_for_file(path, test, format!("unreadable file: {}: {cause}", path.display()), self.options)
    }
}

/// An `invalid` result that stands for a whole file.
pub(crate) fn result_for_file(path: &Path, test: String, reason: String, options: &Options) -> Option<Detailed> {
    let file = path.display().to_string();
    let mut result = Detailed::invalid(&Case { id: content_key(&file), test, ..Case::default() }, reason);
    result.summary.file = file;
    options.selects_id(&result.id).then_some(result)
}
