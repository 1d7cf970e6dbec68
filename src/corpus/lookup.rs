//! Finding a case by its id or by the start of its id, or the cases of a method by its name.

use super::{Case, Dump, Salvage, find_dumps};
use crate::ir::MethodName;
use anyhow::{Result, anyhow, bail};
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// How many candidates an error lists.
const SHOWN: usize = 8;
const ADVICE: &str = "`run` prints ids, and results.json lists them all";

/// The cases that a name stands for in one dump.
pub(crate) struct Matches {
    pub file: PathBuf,
    pub dump: Dump,
    pub cases: Vec<Case>,
}

/// A case that a name may stand for.
struct Candidate {
    id: String,
    method: String,
    file: PathBuf,
}

struct Search<'a> {
    name: &'a str,
    paths: &'a [PathBuf],
    /// Those whose id starts with the name or whose method has it, by id.
    candidates: Vec<Candidate>,
    unreadable: Option<String>,
}

/// Finds the case with this id, or the only one whose id starts so, or else all cases of the only method with this name.
pub(crate) fn locate_case_or_method(name: &str, paths: &[PathBuf]) -> Result<Vec<Matches>> {
    let search = Search::new(name, paths)?;
    let mut found = match search.by_id() {
        Ok(Some(case)) => vec![case],
        by_id => match search.by_method()? {
            cases if cases.is_empty() => {
                return Err(by_id.err().unwrap_or_else(|| search.nothing_found()));
            }
            cases => cases,
        },
    };
    found.sort_by_key(|case| &case.file);
    found.chunk_by(|a, b| a.file == b.file).map(read).collect()
}

/// The error for a step's id that no dump has. It names a file that cannot be read, which may hold the step.
pub(crate) fn no_such_step(id: &str, paths: &[PathBuf]) -> anyhow::Error {
    let unreadable = Search::new(id, paths).ok().and_then(|search| search.unreadable);
    let cause = unreadable.map(|cause| format!("; {cause}")).unwrap_or_default();
    anyhow!("no step in {} has the id {id}{cause}", places(paths))
}

fn places(paths: &[PathBuf]) -> String {
    paths.iter().map(|path| path.display().to_string()).collect::<Vec<_>>().join(", ")
}

impl<'a> Search<'a> {
    fn new(name: &'a str, paths: &'a [PathBuf]) -> Result<Search<'a>> {
        if name.is_empty() {
            bail!("the id is empty; {ADVICE}");
        }
        let mut files = find_dumps(paths)?.files;
        // A dump that a later capture has left behind can still be looked into by its name.
        files.extend(paths.iter().filter(|path| path.is_file() && !files.contains(path)).cloned().collect::<Vec<_>>());
        let listings: Vec<_> = files.par_iter().map(|file| (file, candidates_in(file, name))).collect();
        let (mut candidates, mut unreadable) = (Vec::new(), None);
        for (file, listing) in listings {
            match listing {
                Ok(more) => candidates.extend(more),
                Err(cause) => _ = unreadable.get_or_insert(format!("{} cannot be read: {cause}", file.display())),
            }
        }
        // The first file with an id is the one that stays.
        candidates.sort_by(|a, b| a.id.cmp(&b.id));
        candidates.dedup_by(|a, b| a.id == b.id);
        Ok(Search { name, paths, candidates, unreadable })
    }

    fn by_id(&self) -> Result<Option<&Candidate>> {
        let found: Vec<_> = self.candidates.iter().filter(|case| case.id.starts_with(self.name)).collect();
        // An id sorts before every longer id that starts with it.
        if found.len() > 1 && found[0].id != self.name {
            let (count, lines) = (found.len(), list(found.into_iter()));
            bail!("{count} cases have an id that starts with {:?}; give more of it:{lines}", self.name);
        }
        Ok(found.first().copied())
    }

    fn by_method(&self) -> Result<Vec<&Candidate>> {
        let mut methods: BTreeMap<&str, Vec<&Candidate>> = BTreeMap::new();
        for case in self.candidates.iter().filter(|case| has_name(&case.method, self.name)) {
            methods.entry(&case.method).or_default().push(case);
        }
        if let Some(cases) = methods.remove(self.name) {
            return Ok(cases);
        }
        if methods.len() > 1 {
            let lines = list(methods.values().map(|cases| cases[0]));
            bail!("{} methods are called {:?}; give more of the name, or an id:{lines}", methods.len(), self.name);
        }
        Ok(methods.into_values().flatten().collect())
    }

    fn nothing_found(&self) -> anyhow::Error {
        let places = places(self.paths);
        let advice = self.unreadable.as_deref().unwrap_or(ADVICE);
        anyhow!("no case in {places} has an id that starts with {:?} or a method of that name; {advice}", self.name)
    }
}

fn list<'a>(cases: impl Iterator<Item = &'a Candidate>) -> String {
    cases.take(SHOWN).map(|case| format!("\n  {}  {}", case.id.escape_debug(), case.method.escape_debug())).collect()
}

/// Whether the name is the method's, with or without its descriptor, package, outer classes or class.
fn has_name(method: &str, name: &str) -> bool {
    let name = name.replace("::", ".").replace('#', ".");
    let without_descriptor = MethodName::without_descriptor(method);
    [method, without_descriptor].into_iter().filter_map(|whole| whole.strip_suffix(&name)).any(|left_out| {
        left_out.is_empty() || left_out.ends_with('.') || (left_out.ends_with('$') && name.contains('.'))
    })
}

fn candidates_in(file: &Path, name: &str) -> Result<Vec<Candidate>> {
    let salvage = Salvage::read(file)?;
    let cases = salvage.dump.cases.into_iter().chain(salvage.broken.into_iter().map(|(case, _)| case));
    let cases = cases.filter(|case| case.id.starts_with(name) || has_name(&case.method, name));
    Ok(cases.map(|Case { id, method, .. }| Candidate { id, method, file: file.into() }).collect())
}

/// Reads some cases of one file. It fails unless one of them can be read.
fn read(wanted: &[&Candidate]) -> Result<Matches> {
    let Candidate { file, id, .. } = wanted[0];
    let Salvage { dump, broken } = Salvage::read(file).map_err(|cause| anyhow!("{}: {cause}", file.display()))?;
    let find = |wanted: &&Candidate| dump.cases.iter().find(|case| case.id == wanted.id).cloned();
    let cases: Vec<Case> = wanted.iter().filter_map(find).collect();
    if cases.is_empty() {
        let cause = broken.iter().find(|(case, _)| case.id == *id).map_or("the file has changed", |entry| &entry.1);
        bail!("{}: the case {id:?} cannot be read: {cause}", file.display());
    }
    Ok(Matches { file: file.clone(), dump, cases })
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
        let find = |prefix| {
            let found = locate_case_or_method(prefix, &[folder.path().into()]);
            found.map(|found| found[0].cases[0].id.clone()).map_err(|e| e.to_string())
        };
        assert_eq!(find("d").as_deref(), Ok("d9"));
        assert_eq!(find("ab").as_deref(), Ok("ab"));
        assert!(find("abc").unwrap_err().starts_with("2 cases"));
        assert!(find("x").unwrap_err().ends_with("empty.json cannot be read: the file is empty"));
    }

    #[test]
    fn a_method_goes_by_whole_parts_of_its_name() {
        let method = "demo.Outer$Sums.wraps(II)Z";
        for name in [method, "wraps", "wraps(II)Z", "Sums.wraps", "Outer$Sums::wraps", "demo.Outer$Sums#wraps"] {
            assert!(has_name(method, name), "{name}");
        }
        for name in ["raps", "wrap", "ums.wraps", "Sums", "wraps(I)Z", "Z"] {
            assert!(!has_name(method, name), "{name}");
        }
    }
}
