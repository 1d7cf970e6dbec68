//! The gate: the expectations file, with what is known not to pass, and whether a result agrees with it.

mod accept;
mod accepted;
mod depths;
mod entry;
mod file;
mod judge;
mod listings;
mod refuted;
mod relist;
mod text;
mod unfinished;

pub(crate) use accept::Acceptance;
pub(crate) use accepted::Accepted;
pub(crate) use entry::AUTOMATIC;
pub(crate) use judge::require_stages;

use crate::checks::Options;
use crate::verdict::{Detailed, GateResult};
use anyhow::Result;
use entry::{Entry, Listing};
use file::ExpectationsFile;
use listings::listings;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

/// The name of the file in a corpus folder.
const FILE_NAME: &str = "expectations.toml";

/// Where expectations come from.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) enum Source {
    /// Each dump follows the nearest file in its folder or above it.
    #[default]
    Nearest,
    /// Every dump follows this file.
    Named(PathBuf),
    /// No file is read.
    Ignored,
}

/// The cases of a run, and how they were selected.
#[derive(Clone, Copy)]
pub(crate) struct Replay<'a> {
    pub cases: &'a [&'a Detailed],
    /// The ids of the other cases in their dumps.
    pub unselected: &'a FxHashSet<String>,
    pub paths: &'a [PathBuf],
    pub options: &'a Options,
    /// Some of the cases that were selected did not run, since they had passed before.
    pub only_failed: bool,
    /// A capture has broken off or left dumps behind, so that cases are missing through no choice.
    pub has_broken_class: bool,
}

/// The expectations files that a run has met so far.
#[derive(Default)]
pub(crate) struct Expectations {
    source: Source,
    files: Vec<ExpectationsFile>,
    /// For each dump, the position of its file.
    governing: FxHashMap<String, Option<usize>>,
}

impl Expectations {
    /// Reads the files that the given paths follow, so that a broken one is refused before anything runs.
    pub fn open(source: Source, paths: &[PathBuf]) -> Result<Expectations> {
        let mut expectations = Expectations { source, ..Expectations::default() };
        for path in paths {
            expectations.locate(path)?;
        }
        Ok(expectations)
    }

    /// The files that were read.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.files.iter().map(|file| file.path.as_path())
    }

    /// How each case stands against the file that its dump follows, and what those files list in vain: the ids and the
    /// methods that the run would have met if the corpus still had them.
    pub fn judge(&mut self, run: Replay) -> Result<(Vec<GateResult>, Vec<String>)> {
        let mut by_file: BTreeMap<Option<usize>, Vec<usize>> =
            (0..self.files.len()).map(|file| (Some(file), Vec::new())).collect();
        for (position, case) in run.cases.iter().enumerate() {
            by_file.entry(self.governing(&case.file)?).or_default().push(position);
        }
        let (mut gate_results, mut vanished) = (vec![GateResult::default(); run.cases.len()], Vec::new());
        for (file, positions) in by_file {
            let cases: Vec<&Detailed> = positions.iter().map(|position| run.cases[*position]).collect();
            let file = file.map(|index| &self.files[index]);
            let listed =
                file.map_or(vec![None; cases.len()], |file| listings(file, &cases, run.unselected, run.options));
            for (position, listing) in positions.into_iter().zip(&listed) {
                gate_results[position] = judge::gate_result(run.cases[position], file, *listing, run.options);
            }
            if let Some(file) = file {
                let (ids, methods) = run.vanished(file, &listed);
                vanished.extend(ids.into_iter().chain(methods.into_iter().map(|entry| entry.method)));
            }
        }
        vanished.sort();
        Ok((gate_results, vanished))
    }

    /// Whether a file that was read has changed after this time.
    pub fn changed_since(&self, time: SystemTime) -> bool {
        self.paths().any(|path| path.metadata().and_then(|data| data.modified()).is_ok_and(|changed| changed > time))
    }

    fn governing(&mut self, dump: &str) -> Result<Option<usize>> {
        if let Some(known) = self.governing.get(dump) {
            return Ok(*known);
        }
        let found = self.locate(Path::new(dump))?;
        self.governing.insert(dump.into(), found);
        Ok(found)
    }

    /// The file that a dump or folder follows.
    fn locate(&mut self, path: &Path) -> Result<Option<usize>> {
        match self.source.clone() {
            Source::Ignored => Ok(None),
            Source::Named(named) => self.load(&named).map(Some),
            Source::Nearest => {
                let Ok(path) = path.canonicalize() else { return Ok(None) };
                Ok(self.nearest(&path)?.filter(|index| self.files[*index].excluded_folder(&path).is_none()))
            }
        }
    }

    /// The search ends at the root of a repository: what lies above it is not the project's.
    fn nearest(&mut self, path: &Path) -> Result<Option<usize>> {
        for folder in path.ancestors() {
            let candidate = folder.join(FILE_NAME);
            if self.paths().any(|known| known == candidate) || candidate.is_file() {
                return self.load(&candidate).map(Some);
            }
            if folder.join(".git").exists() {
                break;
            }
        }
        Ok(None)
    }

    fn load(&mut self, path: &Path) -> Result<usize> {
        let path = std::path::absolute(path)?;
        if let Some(index) = self.files.iter().position(|file| file.path == path) {
            return Ok(index);
        }
        self.files.push(ExpectationsFile::read(path)?);
        Ok(self.files.len() - 1)
    }
}

impl Replay<'_> {
    /// Whether the run looked at every case in the file's folder, or at its share of them. An unreadable dump may hold any.
    fn has_walked(&self, file: &ExpectationsFile) -> bool {
        let is_narrowed = self.options.filter.is_some() || self.options.stage.is_some() || self.only_failed;
        let mut roots = self.paths.iter().filter_map(|path| path.canonicalize().ok());
        !is_narrowed
            && !self.has_broken_class
            && self.cases.iter().all(|case| !case.method.is_empty())
            && roots.any(|root| file.folder().starts_with(root))
    }

    /// The ids and the entries by method that the file lists and the corpus lacks. `listed` is of the file's cases.
    fn vanished(&self, file: &ExpectationsFile, listed: &[Option<Listing>]) -> (Vec<String>, Vec<Entry>) {
        if !self.has_walked(file) {
            return Default::default();
        }
        let met: FxHashSet<&str> = listed.iter().filter_map(|listing| listing.as_ref()?.id).collect();
        let ids = file.ids().filter(|id| !met.contains(id) && self.options.selects_id(id));
        let called: FxHashSet<_> =
            self.cases.iter().flat_map(|case| [(None, &case.method), (Some(&case.test), &case.method)]).collect();
        // A method's cases may all lie in other shards.
        let by_method = file.entries().filter(|entry| entry.is_by_method() && self.options.shard.is_none());
        let uncalled = by_method.filter(|entry| !called.contains(&(entry.test.as_ref(), &entry.method)));
        (ids.map(String::from).collect(), uncalled.cloned().collect())
    }
}
