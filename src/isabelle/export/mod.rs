//! Writing cases as Isabelle theories.

mod graph;
mod test;
mod theory;

use super::unique;
use crate::checks::Options;
use crate::corpus::{Salvage, files, find_dumps};
use anyhow::{Result, ensure};
use rayon::prelude::*;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use test::{Test, Translator};
use theory::{Theory, identifier};

/// The first line of every exported theory. Only a file that starts with it is overwritten.
const MARK: &str = "(* Written by graal-replay export. *)";

/// Past this size a test class goes on in another theory.
const THEORY_BYTES: usize = 4 << 20;

/// What an export did.
#[derive(Debug, Default)]
pub(crate) struct Summary {
    pub theories: usize,
    pub cases: usize,
    /// How many cases were left out, by the node or value that the notation lacks.
    pub left_out: BTreeMap<String, usize>,
    /// The files and cases that cannot be read, each with its cause.
    pub problems: Vec<String>,
}

/// Writes the selected cases of these files and folders into `out`, a theory for each test class.
pub(crate) fn export(paths: &[PathBuf], out: &Path, options: &Options) -> Result<Summary> {
    let found = find_dumps(paths)?;
    let mut summary = Summary::default();
    summary.problems.extend(found.unreadable.iter().map(|(path, cause)| format!("{}: {cause}", path.display())));
    let translated: Vec<_> = found.files.par_iter().map(|file| translate_file(file, options)).collect();
    let mut theories: BTreeMap<String, Vec<Theory>> = BTreeMap::new();
    let mut names = BTreeSet::from(["UnitTesting".to_owned()]);
    for (tests, problems) in translated {
        summary.problems.extend(problems);
        for (class, test) in tests {
            match test {
                Err(cause) => *summary.left_out.entry(cause).or_default() += 1,
                Ok(test) => {
                    let parts = theories.entry(class.clone()).or_default();
                    if parts.last().is_none_or(|theory| theory.bytes() > THEORY_BYTES) {
                        parts.push(Theory::new(unique(&mut names, |suffix| identifier(&class) + suffix)));
                    }
                    parts.last_mut().into_iter().for_each(|theory| theory.add(&test));
                    summary.cases += 1;
                }
            }
        }
    }
    let nothing = summary.cases == 0 && summary.left_out.is_empty() && summary.problems.is_empty();
    ensure!(!nothing, "no case selected; check the paths and --filter");
    for theory in theories.values().flatten() {
        let path = out.join(format!("{}.thy", theory.name));
        let is_ours = !path.exists() || files::read_text(&path).is_ok_and(|text| text.starts_with(MARK));
        ensure!(is_ours, "{} exists and was not written by `export`; move it, or choose another --out", path.display());
        files::write_atomically(&path, |file| file.write_all(theory.text().as_bytes()))?;
        summary.theories += 1;
    }
    Ok(summary)
}

/// Each case's test class, with its test or why it has none.
type Translated = Vec<(String, Result<Test, String>)>;

pub(crate) fn translate_file(file: &Path, options: &Options) -> (Translated, Vec<String>) {
    let Salvage { dump, broken } = match Salvage::read(file) {
        Ok(salvage) => salvage,
        Err(cause) => return (Vec::new(), vec![format!("{}: {cause}", file.display())]),
    };
    let mut translator = Translator::new(&dump, options);
    let selected = dump.cases.iter().filter(|case| options.selects(case));
    let tests = selected.map(|case| (case.test.clone(), translator.translate(case))).collect();
    (tests, broken.iter().map(|(_, cause)| format!("{}: {cause}", file.display())).collect())
}
