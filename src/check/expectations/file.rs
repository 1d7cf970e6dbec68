//! The text of one expectations file.

use crate::check::Verdict;
use crate::corpus::files;
use anyhow::{Context, Result, bail, ensure};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

/// The format version that this release reads and writes.
const FORMAT: i64 = 1;

/// What can fail a run although it leaves the case's verdict alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Finding {
    InvalidStage,
    WrongStamp,
    Disagreement,
}

/// Cases of one method that end the same way for the same cause.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Entry {
    /// For the reader: the ids alone select cases.
    #[serde(default)]
    pub method: String,
    pub verdict: Verdict,
    /// The first bad stage of a mismatch.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub stage: Option<String>,
    #[serde(default, skip_serializing_if = "BTreeSet::is_empty")]
    pub findings: BTreeSet<Finding>,
    pub cause: String,
    pub cases: BTreeSet<String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Written {
    #[serde(rename = "format")]
    _format: i64,
    #[serde(default = "captures_of_others")]
    exclude: Vec<PathBuf>,
    #[serde(default)]
    known: Vec<Entry>,
}

/// Captures of other people's code are never committed, so a committed file cannot list their cases.
fn captures_of_others() -> Vec<PathBuf> {
    vec!["external".into()]
}

/// One expectations file.
pub(crate) struct ExpectationsFile {
    pub path: PathBuf,
    exclude: Vec<PathBuf>,
    entries: Vec<Entry>,
    entry_of: FxHashMap<String, usize>,
}

impl ExpectationsFile {
    pub fn read(path: PathBuf) -> Result<ExpectationsFile> {
        let shown = path.display().to_string();
        let text = files::read_text(&path).map_err(anyhow::Error::from);
        text.and_then(|text| Self::parse(path, &text)).with_context(|| {
            format!("cannot use the expectations in {shown} (mend the file, or pass --no-expectations)")
        })
    }

    fn parse(path: PathBuf, text: &str) -> Result<ExpectationsFile> {
        #[derive(Deserialize)]
        struct Head {
            format: Option<i64>,
        }
        match toml::from_str::<Head>(text)?.format {
            Some(FORMAT) => {}
            Some(other) => bail!("it has format {other}, and this release reads format {FORMAT}; upgrade graal-replay"),
            None => bail!("it does not start with `format = {FORMAT}`"),
        }
        let Written { exclude, known: entries, .. } = toml::from_str(text)?;
        let mut entry_of = FxHashMap::default();
        for (index, entry) in entries.iter().enumerate() {
            let place = format!("entry {} ({:?})", index + 1, entry.method);
            ensure!(!entry.cause.trim().is_empty(), "{place} has an empty cause");
            ensure!(entry.verdict != Verdict::Deoptimized, "{place}: only a stage ends `deoptimized`, never a case");
            for id in &entry.cases {
                ensure!(entry_of.insert(id.clone(), index).is_none(), "{place} lists {id:?}, as an earlier one does");
            }
        }
        Ok(ExpectationsFile { path, exclude, entries, entry_of })
    }

    pub fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(&self.path)
    }

    /// The folder that holds this path, if the file leaves that folder alone.
    pub fn excluded_folder(&self, path: &Path) -> Option<PathBuf> {
        self.exclude.iter().map(|name| self.folder().join(name)).find(|folder| path.starts_with(folder))
    }

    pub fn entry(&self, id: &str) -> Option<&Entry> {
        self.entry_of.get(id).map(|index| &self.entries[*index])
    }

    pub fn ids(&self) -> impl Iterator<Item = &str> {
        self.entry_of.keys().map(String::as_str)
    }
}
