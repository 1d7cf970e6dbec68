//! The expectations file: the cases that are known not to pass, and whether a result agrees with it.

mod accept;
mod depths;
mod entry;
mod file;
mod judge;
mod refuted;

pub(crate) use super::Finding;
pub(crate) use accept::{Acceptance, Accepted};
pub(crate) use entry::AUTOMATIC;
pub(crate) use judge::Standing;

use super::{Detailed, Options};
use anyhow::Result;
use file::ExpectationsFile;
use rustc_hash::{FxHashMap, FxHashSet};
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

    /// How a result stands against the file that its dump follows.
    pub fn judge(&mut self, case: &Detailed, options: &Options) -> Result<Standing> {
        let file = self.governing(&case.file)?.map(|index| &self.files[index]);
        Ok(judge::standing(case, file, options))
    }

    /// The listed ids that the run would have met if the corpus still had them.
    pub fn vanished(&self, cases: &[&Detailed], paths: &[PathBuf], options: &Options) -> Vec<String> {
        let walked = self.files.iter().filter(|file| was_walked(file, cases, paths, options));
        let mut listed: FxHashSet<&str> = walked.flat_map(ExpectationsFile::ids).collect();
        for case in cases {
            listed.remove(case.id.as_str());
        }
        let mut ids: Vec<String> = listed.into_iter().filter(|id| options.selects_id(id)).map(String::from).collect();
        ids.sort();
        ids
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

/// Whether a run looked at every case in the file's folder. An unreadable dump may hold any.
fn was_walked(file: &ExpectationsFile, cases: &[&Detailed], paths: &[PathBuf], options: &Options) -> bool {
    let is_narrowed = options.filter.is_some() || options.stage.is_some();
    let mut roots = paths.iter().filter_map(|path| path.canonicalize().ok());
    !is_narrowed
        && cases.iter().all(|case| !case.method.is_empty())
        && roots.any(|root| file.folder().starts_with(root))
}
