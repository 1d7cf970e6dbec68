//! The text of one expectations file.

use super::depths::Depths;
use super::entry::{Entry, Refuted};
use crate::check::Verdict;
use crate::corpus::files;
use anyhow::{Context, Result, bail, ensure};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use toml_edit::{Array, ArrayOfTables, DocumentMut, Item, Table, Value};

/// The newest format. A file keeps format 1 until it holds something that only this one can.
const FORMAT: i64 = 2;

const DEPTHS_KEY: &str = "checked_to";
const DEPTHS_COMMENT: &str =
    "\n# How deep the cases of each method are checked. An id stands for a case that differs from its method.\n";

const NEW_FILE: &str = "\
# The cases that are known not to pass. Every other case in and below this folder must pass.
# `graal-replay accept` updates the file. It keeps comments, and causes that do not start with \"auto:\".
format = 1

# Folders that this file does not cover.
exclude = [\"external\"]
";

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Written {
    #[serde(rename = "format")]
    _format: i64,
    #[serde(default = "captures_of_others")]
    exclude: Vec<PathBuf>,
    #[serde(default)]
    known: Vec<Entry>,
    #[serde(default)]
    checked_to: Depths,
    #[serde(default)]
    refuted: Vec<Refuted>,
}

/// Captures of other people's code are never committed, so a committed file cannot list their cases.
fn captures_of_others() -> Vec<PathBuf> {
    vec!["external".into()]
}

/// One expectations file.
pub(super) struct ExpectationsFile {
    pub path: PathBuf,
    /// The text as it was read, with its comments.
    text: String,
    exclude: Vec<PathBuf>,
    /// Those of the text, in its order, and then the new ones.
    entries: Vec<Entry>,
    /// How many of them the text has.
    written_entries: usize,
    entry_of: FxHashMap<String, usize>,
    pub depths: Depths,
    pub refuted: Vec<Refuted>,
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
            let advice =
                "mend the file, upgrade graal-replay if a later release wrote it, or run with --no-expectations";
            format!("cannot use the expectations in {shown} ({advice})")
        })
    }

    fn parse(path: PathBuf, text: &str) -> Result<ExpectationsFile> {
        #[derive(Deserialize)]
        struct Head {
            format: Option<i64>,
        }
        match toml::from_str::<Head>(text)?.format {
            Some(1..=FORMAT) => {}
            Some(other) => bail!("it has format {other}, and this release reads formats up to {FORMAT}"),
            None => bail!("it does not start with `format = 1` or `format = {FORMAT}`"),
        }
        let Written { exclude, known: entries, checked_to: depths, refuted, .. } = toml::from_str(text)?;
        if let Some(entry) = refuted.iter().find(|entry| entry.cause.trim().is_empty()) {
            bail!("the refuted step of {:?} has an empty cause", entry.method);
        }
        let mut entry_of = FxHashMap::default();
        for (index, entry) in entries.iter().enumerate() {
            let place = format!("entry {} ({:?})", index + 1, entry.method);
            ensure!(!entry.cause.trim().is_empty(), "{place} has an empty cause");
            ensure!(entry.verdict != Verdict::Deoptimized, "{place}: only a stage ends `deoptimized`, never a case");
            for id in &entry.cases {
                ensure!(entry_of.insert(id.clone(), index).is_none(), "{place} lists {id:?}, as an earlier one does");
            }
        }
        Ok(ExpectationsFile {
            path,
            text: text.into(),
            exclude,
            written_entries: entries.len(),
            entries,
            entry_of,
            depths,
            refuted,
        })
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
        let old = self.entry_of.remove(id);
        if let Some(old) = old {
            self.entries[old].cases.remove(id);
            self.entries[old].wrong.remove(id);
        }
        let Some(new) = new else { return };
        let alike = self.entries.iter().rposition(|entry| entry.method == new.method && entry.without_cases() == new);
        // An entry that has lost its last case hands its place and its comments on, if the verdict stays.
        let vacant = old.filter(|old| self.entries[*old].cases.is_empty() && self.entries[*old].verdict == new.verdict);
        let index = match (alike, vacant) {
            (Some(alike), Some(vacant)) if alike >= self.written_entries => {
                self.entries.swap(alike, vacant);
                self.entry_of.extend(self.entries[vacant].cases.iter().map(|id| (id.clone(), vacant)));
                vacant
            }
            (Some(alike), _) => alike,
            (None, Some(vacant)) => {
                self.entries[vacant] = new;
                vacant
            }
            (None, None) => {
                self.entries.push(new);
                self.entries.len() - 1
            }
        };
        self.entries[index].cases.insert(id.into());
        self.entry_of.insert(id.into(), index);
    }

    /// Sets the wrong values of a listed case, and says whether that changes them.
    pub fn pin(&mut self, id: &str, values: Vec<String>) -> bool {
        let Some(wrong) = self.entry_of.get(id).map(|index| &mut self.entries[*index].wrong) else { return false };
        !values.is_empty() && wrong.insert(id.into(), values.clone()) != Some(values)
    }

    /// Writes the file, and changes only the lines that must change.
    pub fn write(&self) -> Result<()> {
        let Written { known: before, refuted, .. } = toml::from_str(&self.text)?;
        let mut document: DocumentMut = self.text.parse()?;
        let tables = document.remove("known").and_then(|known| known.into_array_of_tables().ok()).unwrap_or_default();
        let mut known = ArrayOfTables::new();
        for (index, entry) in self.entries.iter().enumerate().filter(|(_, entry)| !entry.cases.is_empty()) {
            let mut table = tables.get(index).cloned().map_or_else(|| new_table(entry), Ok)?;
            if before.get(index).is_some_and(|before| before.without_cases() != entry.without_cases()) {
                restate(&mut table, new_table(entry)?);
            }
            if before.get(index).is_none_or(|before| before.cases != entry.cases) {
                table["cases"] = toml_edit::value(id_list(&entry.cases));
            }
            if before.get(index).is_none_or(|before| before.wrong != entry.wrong) {
                put_wrong_values(&mut table, &entry.wrong);
            }
            known.push(table);
        }
        document.insert("known", Item::ArrayOfTables(known));
        put_refuted(&mut document, &refuted, &self.refuted)?;
        put_depths(&mut document, &self.depths);
        let needs_format_2 =
            !self.depths.0.is_empty() || !self.refuted.is_empty() || self.entries().any(Entry::needs_format_2);
        if let Some(format) = document["format"].as_value_mut().filter(|_| needs_format_2) {
            replace_keeping_comments(format, FORMAT.into());
        }
        Ok(files::write_atomically(&self.path, |out| write!(out, "{document}"))?)
    }
}

/// An entry that stays keeps its table, and so its comments.
fn put_refuted(document: &mut DocumentMut, old: &[Refuted], new: &[Refuted]) -> Result<()> {
    if old == new {
        return Ok(());
    }
    let tables = document.remove("refuted").and_then(|item| item.into_array_of_tables().ok()).unwrap_or_default();
    let mut refuted = ArrayOfTables::new();
    for entry in new {
        let is_same =
            |old: &Refuted| (&old.test, &old.method, &old.stage) == (&entry.test, &entry.method, &entry.stage);
        let mut table = old.iter().position(is_same).and_then(|index| tables.get(index)).cloned().unwrap_or_default();
        restate(&mut table, new_table(entry)?);
        refuted.push(table);
    }
    document.insert("refuted", Item::ArrayOfTables(refuted));
    Ok(())
}

fn new_table(entry: &impl Serialize) -> Result<Table> {
    Ok(entry.serialize(toml_edit::ser::ValueSerializer::new()).map(Item::Value)?.into_table().unwrap_or_default())
}

/// Gives an entry's table the values of another.
fn restate(table: &mut Table, new: Table) {
    table.retain(|key, _| key == "wrong" || new.contains_key(key));
    for (key, item) in new.into_iter().filter(|(key, _)| key != "cases") {
        match (table.get_mut(&key).and_then(Item::as_value_mut), item) {
            (Some(old), Item::Value(value)) => replace_keeping_comments(old, value),
            (_, item) => table[key.as_str()] = item,
        }
    }
}

fn replace_keeping_comments(old: &mut Value, mut new: Value) {
    new.decor_mut().clone_from(old.decor());
    *old = new;
}

/// One line for each case, such as `wrong.3fa9 = ["result = 671"]`.
fn put_wrong_values(entry: &mut Table, wrong: &BTreeMap<String, Vec<String>>) {
    let mut table: Table = wrong.iter().map(|(id, values)| (id, Array::from_iter(values))).collect();
    table.set_dotted(true);
    entry.insert("wrong", Item::Table(table));
}

/// The table is long, so it comes last.
fn put_depths(document: &mut DocumentMut, Depths(depths): &Depths) {
    let old = document.remove(DEPTHS_KEY).and_then(|table| table.into_table().ok());
    if depths.is_empty() {
        return;
    }
    let mut table = old.unwrap_or_else(|| {
        let mut table = Table::new();
        table.decor_mut().set_prefix(DEPTHS_COMMENT);
        table
    });
    table.retain(|key, _| depths.contains_key(key));
    for (key, depth) in depths {
        match table.get_mut(key).and_then(Item::as_value_mut) {
            Some(old) => replace_keeping_comments(old, depth.to_string().into()),
            None => table[key] = toml_edit::value(depth.to_string()),
        }
    }
    table.sort_values();
    table.set_position(Some(isize::MAX));
    document.insert(DEPTHS_KEY, Item::Table(table));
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
