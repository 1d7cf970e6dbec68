//! One expectations file: reading it, finding and changing its entries, and writing it back.

use super::depths::Depths;
use super::entry::{Entry, KnownUnfinished, Listing, Refuted, WrongValues};
use super::text::{put_depths, put_known, put_list, replace_keeping_comments};
use crate::corpus::files;
use crate::ir::MethodName;
use crate::verdict::{CaseResult, Verdict};
use anyhow::{Context, Result, bail, ensure};
use rustc_hash::FxHashMap;
use serde::Deserialize;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use toml_edit::DocumentMut;

/// The newest format. A file keeps its own until it holds something that only a later one can.
const FORMAT: i64 = 3;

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
    format: i64,
    #[serde(default = "captures_of_others")]
    exclude: Vec<PathBuf>,
    #[serde(default)]
    known: Vec<Entry>,
    #[serde(default)]
    checked_to: Depths,
    #[serde(default)]
    refuted: Vec<Refuted>,
    #[serde(default)]
    unfinished: Vec<KnownUnfinished>,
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
    /// The entries that name each method, whether they hold by method or by id.
    entries_of_method: FxHashMap<String, BTreeSet<usize>>,
    pub depths: Depths,
    pub refuted: Vec<Refuted>,
    pub unfinished: Vec<KnownUnfinished>,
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
            None => bail!("it does not start with `format = 1`, or a later format up to {FORMAT}"),
        }
        let Written { exclude, known: entries, checked_to: depths, refuted, unfinished, .. } = toml::from_str(text)?;
        if let Some(entry) = refuted.iter().find(|entry| entry.cause.trim().is_empty()) {
            bail!("the refuted step of {:?} has an empty cause", entry.method);
        }
        if let Some(entry) = unfinished.iter().find(|entry| entry.cause.trim().is_empty()) {
            bail!("the unfinished class {:?} has an empty cause", entry.class);
        }
        let (mut entry_of, mut entries_of_method) = (FxHashMap::default(), FxHashMap::<_, BTreeSet<_>>::default());
        for (index, entry) in entries.iter().enumerate() {
            let place = format!("entry {} ({:?})", index + 1, entry.method);
            let earlier = entries_of_method.entry(entry.method.clone()).or_default();
            check_entry(entry, earlier.iter().map(|index| &entries[*index])).context(place.clone())?;
            earlier.insert(index);
            for id in entry.cases.iter().flatten() {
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
            entries_of_method,
            depths,
            refuted,
            unfinished,
        })
    }

    pub fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(&self.path)
    }

    /// The folder that holds this path, if the file leaves that folder alone.
    pub fn excluded_folder(&self, path: &Path) -> Option<PathBuf> {
        self.exclude.iter().map(|name| self.folder().join(name)).find(|folder| path.starts_with(folder))
    }

    pub fn by_id(&self, id: &str) -> Option<Listing<'_>> {
        self.entry_of.get_key_value(id).map(|(id, index)| Listing { entry: &self.entries[*index], id: Some(id) })
    }

    /// The entries by method for a case: those for its own test, or else those for any. Only ones that vary are several.
    pub fn by_method(&self, case: &CaseResult) -> Vec<&Entry> {
        let of_test = |test: Option<&String>| {
            let entries = self.of_method(&case.method).filter(|entry| entry.is_by_method());
            entries.filter(|entry| entry.test.as_ref() == test).collect::<Vec<_>>()
        };
        Some(of_test(Some(&case.test))).filter(|own| !own.is_empty()).unwrap_or_else(|| of_test(None))
    }

    pub fn of_method(&self, method: &str) -> impl Iterator<Item = &Entry> {
        self.entries_of_method.get(method).into_iter().flatten().map(|index| &self.entries[*index])
    }

    pub fn ids(&self) -> impl Iterator<Item = &str> {
        self.entry_of.keys().map(String::as_str)
    }

    /// The entries that list something.
    pub fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.entries.iter().filter(|entry| !entry.is_vacant())
    }

    /// Takes a case out of its entry by id, and returns the place of that entry.
    pub fn unlist(&mut self, id: &str) -> Option<usize> {
        let index = self.entry_of.remove(id)?;
        let Entry { cases, wrong, .. } = &mut self.entries[index];
        cases.as_mut()?.remove(id);
        if let WrongValues::ById(values) = wrong {
            values.remove(id);
        }
        Some(index)
    }

    /// Drops the entries by method that fit, and returns the place of one.
    pub fn unlist_methods(&mut self, fits: impl Fn(&Entry) -> bool) -> Option<usize> {
        let fitting = self.entries.iter_mut().enumerate().filter(|(_, entry)| entry.is_by_method() && fits(entry));
        fitting.fold(None, |first, (index, entry)| {
            entry.cases = Some(BTreeSet::new());
            first.or(Some(index))
        })
    }

    /// Gives another cause to the entry that is equal to this one.
    pub fn set_cause(&mut self, entry: &Entry, cause: &str) {
        self.entries.iter_mut().filter(|other| *other == entry).for_each(|other| other.cause = cause.into());
    }

    /// Adds an entry. One that has lost its cases hands its place and its comments on, if the verdict stays.
    pub fn add(&mut self, new: Entry, old_place: Option<usize>) -> usize {
        let is_free = |place: &usize| self.entries[*place].is_vacant() && self.entries[*place].verdict == new.verdict;
        let place = old_place.filter(is_free).unwrap_or(self.entries.len());
        match self.entries.get(place) {
            Some(old) => _ = self.entries_of_method.get_mut(&old.method).map(|places| places.remove(&place)),
            None => self.entries.push(Entry::default()),
        }
        self.entries_of_method.entry(new.method.clone()).or_default().insert(place);
        self.entry_of.extend(new.cases.iter().flatten().map(|id| (id.clone(), place)));
        self.entries[place] = new;
        place
    }

    /// Lists a case by its id, in the entry that makes this claim. `old_place` is where it was listed before.
    pub fn list(&mut self, id: &str, claim: Entry, wrong: Vec<String>, old_place: Option<usize>) {
        let places = self.entries_of_method.get(&claim.method).into_iter().flatten().copied();
        let is_alike = |entry: &Entry| !entry.is_by_method() && entry.test.is_none() && entry.claim() == claim;
        let place = match places.rev().find(|place| is_alike(&self.entries[*place])) {
            Some(written) if written < self.written_entries => written,
            // A new entry moves into the old one's place once that is free.
            Some(new) if old_place.is_some_and(|old| self.entries[old].is_vacant()) => {
                let moved = self.entries[new].clone();
                self.entries[new].cases = Some(BTreeSet::new());
                self.add(moved, old_place)
            }
            Some(new) => new,
            None => self.add(Entry { cases: Some(BTreeSet::new()), ..claim }, old_place),
        };
        self.entry_of.insert(id.into(), place);
        let entry = &mut self.entries[place];
        entry.cases.get_or_insert_default().insert(id.into());
        if let (WrongValues::ById(values), false) = (&mut entry.wrong, wrong.is_empty()) {
            values.insert(id.into(), wrong);
        }
    }

    /// Writes the file, and changes only the lines that must change.
    pub fn write(&self) -> Result<()> {
        let before: Written = toml::from_str(&self.text)?;
        let mut document: DocumentMut = self.text.parse()?;
        put_known(&mut document, &before.known, &self.entries)?;
        let step = |entry: &Refuted| (entry.test.clone(), entry.method.clone(), entry.stage.clone());
        put_list(&mut document, "refuted", [&before.refuted, &self.refuted], step)?;
        put_list(&mut document, "unfinished", [&before.unfinished, &self.unfinished], |entry| entry.class.clone())?;
        put_depths(&mut document, &self.depths);
        let of_tables = match self.depths.0.is_empty() && self.refuted.is_empty() {
            _ if !self.unfinished.is_empty() => 3,
            false => 2,
            true => 1,
        };
        let needed = self.entries().map(Entry::format).fold(of_tables, i64::max);
        if let Some(format) = document["format"].as_value_mut().filter(|_| needed > before.format) {
            replace_keeping_comments(format, needed.into());
        }
        Ok(files::write_atomically(&self.path, |out| write!(out, "{document}"))?)
    }
}

/// Refuses an entry that would not do what it seems to. `earlier` has those of the same method.
fn check_entry<'e>(entry: &Entry, mut earlier: impl Iterator<Item = &'e Entry>) -> Result<()> {
    ensure!(!entry.cause.trim().is_empty(), "it has an empty cause");
    ensure!(entry.verdict != Verdict::Deoptimized, "only a stage ends `deoptimized`, never a case");
    let has_one_list = matches!(entry.wrong, WrongValues::OfAll(_));
    if !entry.is_by_method() {
        ensure!(entry.test.is_none() && !entry.varies, "`test` and `varies` are for an entry without `cases`");
        ensure!(!has_one_list, "with `cases`, write `wrong.ID = […]` for each id");
        return Ok(());
    }
    ensure!(
        MethodName::parse(&entry.method).is_some(),
        "it needs `cases`, or a full `method` such as demo.Sums.add(II)I"
    );
    ensure!(has_one_list || entry.wrong == WrongValues::default(), "without `cases`, write one list as `wrong = […]`");
    let clashes = |other: &Entry| other.is_by_method() && other.test == entry.test && !(other.varies && entry.varies);
    ensure!(
        !earlier.any(clashes),
        "an earlier entry holds for the same method; only those with `varies` can be several"
    );
    Ok(())
}
