//! The text of one expectations file.

use crate::check::{Finding, Verdict};
use crate::corpus::files;
use anyhow::{Context, Result, bail, ensure};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use toml_edit::{Array, ArrayOfTables, DocumentMut, Item, Table};

/// The format version that this release reads and writes.
const FORMAT: i64 = 1;

const NEW_FILE: &str = "\
# The cases that are known not to pass. Every other case in and below this folder must pass.
# `graal-replay accept` updates the file. It keeps comments, and causes that do not start with \"auto:\".
format = 1

# Folders that this file does not cover.
exclude = [\"external\"]
";

/// Cases of one method that end the same way for the same cause.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Entry {
    /// For the reader: the ids alone select cases.
    #[serde(default, skip_serializing_if = "String::is_empty")]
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

impl Entry {
    /// What the entry says about each of its cases.
    pub fn without_cases(&self) -> Entry {
        let (method, stage, cause) = (self.method.clone(), self.stage.clone(), self.cause.clone());
        Entry { method, verdict: self.verdict, stage, findings: self.findings.clone(), cause, cases: BTreeSet::new() }
    }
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
    /// The text as it was read, with its comments.
    text: String,
    exclude: Vec<PathBuf>,
    /// Those of the text, in its order, and then the new ones.
    entries: Vec<Entry>,
    entry_of: FxHashMap<String, usize>,
}

impl ExpectationsFile {
    /// A file that lists nothing and is not yet written.
    pub fn empty(path: PathBuf) -> ExpectationsFile {
        Self::parse(path, NEW_FILE).expect("the text of a new file is valid")
    }

    pub fn read(path: PathBuf) -> Result<ExpectationsFile> {
        let shown = path.display().to_string();
        let text = files::read_text(&path).map_err(anyhow::Error::from);
        text.and_then(|text| Self::parse(path, &text)).with_context(|| {
            format!("cannot use the expectations in {shown} (mend the file, or run with --no-expectations)")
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
        Ok(ExpectationsFile { path, text: text.into(), exclude, entries, entry_of })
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

    /// The entries that list a case.
    pub fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.entries.iter().filter(|entry| !entry.cases.is_empty())
    }

    /// Moves a case to the entry that says the same as `new`, or out of the file.
    pub fn set(&mut self, id: &str, new: Option<Entry>) {
        if let Some(old) = self.entry_of.remove(id) {
            self.entries[old].cases.remove(id);
        }
        let Some(new) = new else { return };
        let alike = self.entries.iter().rposition(|entry| entry.method == new.method && entry.without_cases() == new);
        let index = alike.unwrap_or(self.entries.len());
        self.entries.extend(alike.is_none().then_some(new));
        self.entries[index].cases.insert(id.into());
        self.entry_of.insert(id.into(), index);
    }

    /// Writes the file, and changes only the lines that must change.
    pub fn write(&self) -> Result<()> {
        let before = toml::from_str::<Written>(&self.text)?.known;
        let mut document: DocumentMut = self.text.parse()?;
        let tables = document.remove("known").and_then(|known| known.into_array_of_tables().ok()).unwrap_or_default();
        let mut known = ArrayOfTables::new();
        for (index, entry) in self.entries.iter().enumerate().filter(|(_, entry)| !entry.cases.is_empty()) {
            let mut table = tables.get(index).cloned().map_or_else(|| new_table(entry), Ok)?;
            if before.get(index) != Some(entry) {
                table["cases"] = toml_edit::value(id_list(&entry.cases));
            }
            known.push(table);
        }
        document.insert("known", Item::ArrayOfTables(known));
        Ok(files::write_atomically(&self.path, |out| write!(out, "{document}"))?)
    }
}

fn new_table(entry: &Entry) -> Result<Table> {
    Ok(entry.serialize(toml_edit::ser::ValueSerializer::new()).map(Item::Value)?.into_table().unwrap_or_default())
}

/// One id on each line, so that a review shows which ones came and went.
fn id_list(ids: &BTreeSet<String>) -> Array {
    let mut list = Array::from_iter(ids);
    if ids.len() > 1 {
        list.iter_mut().for_each(|id| id.decor_mut().set_prefix("\n    "));
        list.set_trailing_comma(true);
        list.set_trailing("\n");
    }
    list
}
