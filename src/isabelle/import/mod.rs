//! Turning the tests of Isabelle theories into dumps.

mod cases;
mod definitions;
mod entry;
mod graph;
mod layout;
mod signatures;
mod sorts;
mod subject;
mod theory;
mod typed;

use super::source::Places;
use super::{Problem, unique};
use crate::corpus::{Calls, Dump, content_key, files};
use anyhow::{Result, bail};
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use theory::Theory;

/// The largest theory that is read. Veriopt's largest has about 1 MiB.
const MAX_THEORY_BYTES: u64 = 16 << 20;

/// The key of a dump's `producer` that marks it as imported, and names its source.
const SOURCE: &str = "isabelle";

/// What an import did.
#[derive(Debug, Default)]
pub(crate) struct Summary {
    pub files: usize,
    pub cases: usize,
    /// The calls that did not become cases.
    pub lost_calls: usize,
    /// What could not be read or imported, each with its file, line and column.
    pub problems: Vec<String>,
    /// What was passed over without losing a call.
    pub notes: Vec<String>,
}

/// Imports theories, and the `.thy` and `.test` files of folders, into the folder `out`.
pub(crate) fn import(paths: &[PathBuf], out: &Path) -> Result<Summary> {
    let found = files::find(paths, &["thy", "test"])?;
    if found.files.is_empty() && found.unreadable.is_empty() {
        bail!("found no .thy or .test file to import");
    }
    let mut summary = Summary { files: found.files.len(), ..Summary::default() };
    summary.problems.extend(found.unreadable.iter().map(|(path, cause)| format!("{}: {cause}", path.display())));
    summary.notes.extend(found.links.iter().map(|link| format!("{}: a symbolic link is not followed", link.display())));
    let mut stems = BTreeSet::new();
    for file in &found.files {
        let test = file.file_stem().unwrap_or_default().to_string_lossy();
        let stem = unique(&mut stems, |suffix| files::file_stem(&test) + suffix);
        match files::read_text_up_to(file, MAX_THEORY_BYTES) {
            Ok(text) => store(&convert(&text, &file.display().to_string(), (&test, &stem), &mut summary), out, &stem)?,
            Err(cause) => summary.problems.push(format!("{}: {cause}", file.display())),
        }
    }
    Ok(summary)
}

/// The dumps of one theory: a single one, unless its programs give one name different meanings.
pub(crate) fn convert(text: &str, file: &str, (test, stem): (&str, &str), summary: &mut Summary) -> Vec<Dump> {
    let mut theory = Theory::read(text);
    let mut dumps: Vec<Dump> = Vec::new();
    let mut repeats = BTreeMap::new();
    for subject in std::mem::take(&mut theory.subjects) {
        let definition = subject.definition;
        let (mut dump, problems) = cases::to_dump(subject);
        problems.into_iter().for_each(|fault| theory.note(fault, 1));
        dump.producer.insert(SOURCE.into(), test.into());
        for case in &mut dump.cases {
            let call = content_key(&(stem, definition, &case.method, &case.args));
            let repeat = repeats.entry(call.clone()).and_modify(|count| *count += 1).or_insert(0);
            (case.id, case.test) = (content_key(&(call, *repeat)), test.into());
        }
        summary.cases += dump.cases.len();
        match dumps.last_mut() {
            _ if dump.cases.is_empty() => {}
            Some(last) if agree(last, &dump) => absorb(last, dump),
            _ => dumps.push(dump),
        }
    }
    for dump in &mut dumps {
        for case in &dump.cases {
            let Calls { seen, kept } = dump.calls.entry(case.method.clone()).or_default();
            (*seen, *kept) = (*seen + 1, *kept + 1);
        }
    }
    if dumps.is_empty() && theory.problems.is_empty() {
        summary.problems.push(format!("{file}: it has no `value` or `lemma` line with a test"));
    }
    report(text, file, &theory, summary);
    dumps
}

fn report(text: &str, file: &str, theory: &Theory, summary: &mut Summary) {
    let mut places = Places::of(text);
    for (Problem { at, message }, lost) in &theory.problems {
        let (line, column) = places.advance_to(*at);
        let loss = if *lost > 1 { format!(" ({lost} calls)") } else { String::new() };
        summary.problems.push(format!("{file}:{line}:{column}: {message}{loss}"));
        summary.lost_calls += lost;
    }
    let mut places = Places::of(text);
    for (at, name) in &theory.unused {
        let (line, column) = places.advance_to(*at);
        summary.notes.push(format!("{file}:{line}:{column}: no imported test uses `{name}`"));
    }
}

fn agree(one: &Dump, other: &Dump) -> bool {
    fn same_where_both<T: PartialEq>(one: &BTreeMap<String, T>, other: &BTreeMap<String, T>) -> bool {
        other.iter().all(|(name, entry)| one.get(name).is_none_or(|known| known == entry))
    }
    same_where_both(&one.methods, &other.methods) && same_where_both(&one.classes, &other.classes)
}

fn absorb(into: &mut Dump, other: Dump) {
    into.cases.extend(other.cases);
    into.methods.extend(other.methods);
    into.graphs.extend(other.graphs);
    into.classes.extend(other.classes);
    into.statics.extend(other.statics);
}

/// Writes a theory's dumps in place of those of its last import.
fn store(dumps: &[Dump], out: &Path, stem: &str) -> Result<()> {
    let path = |part: usize| out.join(if part == 0 { format!("{stem}.json") } else { format!("{stem}+{part}.json") });
    let is_imported = |path: &Path| Dump::read(path).is_ok_and(|dump| dump.producer.contains_key(SOURCE));
    for (part, dump) in dumps.iter().enumerate() {
        let path = path(part);
        if path.exists() && !is_imported(&path) {
            bail!("{} exists and was not written by `import`; move it, or choose another --out", path.display());
        }
        dump.write(&path)?;
    }
    if !dumps.is_empty() {
        (dumps.len()..).map(path).take_while(|path| is_imported(path)).try_for_each(std::fs::remove_file)?;
    }
    Ok(())
}
