//! Finding one case by its id, or by the start of its id.

use super::{Case, Dump, Salvage, files};
use anyhow::{Result, anyhow, bail};
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// How many candidates an error lists.
const SHOWN: usize = 8;

/// A case, with the dump that holds it.
pub(crate) struct Located {
    pub file: PathBuf,
    pub dump: Dump,
    pub case: Case,
}

/// Finds the case with this id in files and folders, or else the only one whose id starts so.
pub(crate) fn locate(prefix: &str, paths: &[PathBuf]) -> Result<Located> {
    if prefix.is_empty() {
        bail!("the id is empty; `run` prints ids, and results.json lists them all");
    }
    let found = files::find(paths, &["json"])?;
    let listings: Vec<_> = found.files.par_iter().map(|file| (file, matching_ids(file, prefix))).collect();
    let mut candidates = BTreeMap::new();
    let mut unreadable = None;
    // Backwards, so that the first file with an id is the one that stays.
    for (file, listing) in listings.into_iter().rev() {
        match listing {
            Ok(ids) => candidates.extend(ids.into_iter().map(|(id, method)| (id, (file, method)))),
            Err(cause) => unreadable = Some(format!("; {} cannot be read: {cause}", file.display())),
        }
    }
    // An id sorts before every longer id that starts with it.
    let Some((id, (file, _))) = candidates.first_key_value() else {
        let places = paths.iter().map(|path| path.display().to_string()).collect::<Vec<_>>().join(", ");
        let hint = unreadable.unwrap_or("; `run` prints ids, and results.json lists them all".into());
        bail!("no case in {places} has an id that starts with {prefix:?}{hint}");
    };
    if id != prefix && candidates.len() > 1 {
        let line = |(id, (_, method)): (&String, &(_, String))| {
            format!("\n  {}  {}", id.escape_debug(), method.escape_debug())
        };
        let lines: String = candidates.iter().take(SHOWN).map(line).collect();
        bail!("{} cases have an id that starts with {prefix:?}; give more of it:{lines}", candidates.len());
    }
    let Salvage { dump, broken } = Salvage::read(file).map_err(|cause| anyhow!("{}: {cause}", file.display()))?;
    match dump.cases.iter().find(|case| case.id == *id).cloned() {
        Some(case) => Ok(Located { file: file.to_path_buf(), dump, case }),
        None => {
            let cause = broken.iter().find(|(case, _)| case.id == *id).map_or("the file has changed", |entry| &entry.1);
            bail!("{}: the case {id:?} cannot be read: {cause}", file.display())
        }
    }
}

/// The id and method of each case in the file whose id has the prefix.
fn matching_ids(file: &Path, prefix: &str) -> Result<Vec<(String, String)>> {
    let salvage = Salvage::read(file)?;
    let cases = salvage.dump.cases.into_iter().chain(salvage.broken.into_iter().map(|(case, _)| case));
    Ok(cases.filter(|case| case.id.starts_with(prefix)).map(|case| (case.id, case.method)).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_prefix_must_be_unique_unless_it_is_a_whole_id() {
        let folder = tempfile::tempdir().unwrap();
        let cases = ["ab", "abc1", "abc2", "d9"].map(|id| Case { id: id.into(), ..Case::default() }).into();
        Dump { cases, ..Dump::new() }.write(&folder.path().join("a.json")).unwrap();
        std::fs::write(folder.path().join("empty.json"), "").unwrap();
        let find =
            |prefix| locate(prefix, &[folder.path().into()]).map(|found| found.case.id).map_err(|e| e.to_string());
        assert_eq!(find("d").as_deref(), Ok("d9"));
        assert_eq!(find("ab").as_deref(), Ok("ab"));
        assert!(find("abc").unwrap_err().starts_with("2 cases"));
        assert!(find("x").unwrap_err().ends_with("empty.json cannot be read: the file is empty"));
    }
}
