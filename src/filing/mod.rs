//! Filing dumps in a corpus.
//!
//! New cases go to a new file, and a replaced case leaves its old file only after that. So a kill loses nothing.

mod same;

use crate::check::replay;
use crate::checks::Options;
use crate::corpus::{Case, Dump, Salvage, content_key, files, find_dumps};
use crate::verdict::CaseResult;
use anyhow::{Context, Result, ensure};
use rayon::prelude::*;
use std::collections::{BTreeMap, BTreeSet};
use std::fs::File;
use std::path::{Path, PathBuf};

/// What became of one offered file.
#[derive(Default)]
pub(crate) struct Filing {
    pub source: PathBuf,
    /// The results of its cases, filed or not.
    pub results: Vec<CaseResult>,
    /// The file that was written, if any case was new or replaced.
    pub target: Option<PathBuf>,
    pub new: usize,
    pub duplicates: usize,
    pub replaced: usize,
    /// Each case that was kept out because the corpus has another with its id, and how they differ.
    pub conflicts: Vec<String>,
    /// Why the file, or some cases of it, cannot be read.
    pub faults: Vec<String>,
    /// If the file is the record of a class that broke off, how it did.
    pub breakoff: Option<String>,
}

/// Files the dumps of these files and folders in `corpus`, and hands each one's fate to `done`.
pub(crate) fn add(
    paths: &[PathBuf],
    corpus: &Path,
    replace: bool,
    options: &Options,
    done: &mut dyn FnMut(Filing) -> Result<()>,
) -> Result<()> {
    let found = find_dumps(paths)?;
    ensure!(!found.files.is_empty() || !found.unreadable.is_empty(), "found no .json file to add");
    for (source, cause) in found.unreadable {
        done(Filing { source, faults: vec![cause], ..Filing::default() })?;
    }
    for (source, record) in found.records {
        let breakoff = record.unfinished.map(|unfinished| format!("{} {unfinished}", record.class));
        done(Filing { source, breakoff, ..Filing::default() })?;
    }
    let mut corpus = Corpus::open(corpus)?;
    for source in found.files {
        let mut filing = Filing { source, ..Filing::default() };
        match Salvage::read(&filing.source) {
            Err(cause) => filing.faults.push(cause.to_string()),
            Ok(Salvage { dump, broken }) => {
                filing.faults.extend(broken.into_iter().map(|(case, cause)| format!("case {}: {cause}", case.id)));
                filing.results = replay(&dump, options);
                corpus.file(dump, replace, &mut filing)?;
            }
        }
        done(filing)?;
    }
    Ok(())
}

/// A corpus that no other `add` is changing.
struct Corpus<'a> {
    folder: &'a Path,
    /// The files that hold each id.
    holders: BTreeMap<String, BTreeSet<PathBuf>>,
    _lock: File,
}

/// A file of the corpus, with its cases by id. An unreadable case is absent.
struct Held {
    dump: Dump,
    cases: BTreeMap<String, Case>,
    is_whole: bool,
}

impl Held {
    fn read(path: &Path) -> Result<Held> {
        let Salvage { mut dump, broken } = Salvage::read(path).with_context(|| path.display().to_string())?;
        let cases = std::mem::take(&mut dump.cases).into_iter().map(|case| (case.id.clone(), case)).collect();
        Ok(Held { dump, cases, is_whole: broken.is_empty() })
    }
}

impl<'a> Corpus<'a> {
    fn open(folder: &'a Path) -> Result<Self> {
        let lock = || {
            std::fs::create_dir_all(folder)?;
            // Windows cannot open a folder.
            let lock = File::open(folder).or_else(|_| File::create(folder.join(".lock")))?;
            lock.lock().map(|()| lock)
        };
        let _lock = lock().with_context(|| format!("cannot use {} as the corpus folder", folder.display()))?;
        let ids_of = |path: &PathBuf| match Salvage::read(path) {
            Ok(Salvage { dump, broken }) => {
                dump.cases.into_iter().chain(broken.into_iter().map(|(case, _)| case)).map(|case| case.id).collect()
            }
            Err(_) => Vec::new(),
        };
        let paths = files::find(&[folder.into()], &["json"])?.files;
        let mut holders: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
        for (path, ids) in paths.iter().zip(paths.par_iter().map(ids_of).collect::<Vec<_>>()) {
            for id in ids {
                holders.entry(id).or_default().insert(path.clone());
            }
        }
        Ok(Corpus { folder, holders, _lock })
    }

    fn file(&mut self, mut dump: Dump, replace: bool, filing: &mut Filing) -> Result<()> {
        let paths: BTreeSet<_> = dump.cases.iter().filter_map(|case| self.holders.get(&case.id)).flatten().collect();
        let held = paths.into_iter().map(|path| Ok((path.clone(), Held::read(path)?))).collect::<Result<_>>()?;
        let Plan { mut incoming, mut outgoing } = self.plan(&dump, &held, replace, filing);
        // A dump that has every case of a file that it corrects takes that file's place.
        let offered: BTreeSet<_> = dump.cases.iter().map(|case| &case.id).collect();
        let superseded = outgoing.keys().find(|path| held[*path].cases.keys().all(|id| offered.contains(id))).cloned();
        if let Some(path) = &superseded {
            let leaving = outgoing.remove(path).unwrap_or_default();
            incoming.extend(held[path].cases.keys().filter(|id| !leaving.contains(*id)).cloned());
            leaving.iter().for_each(|id| self.forget(id, path));
        }
        if !incoming.is_empty() {
            dump.retain_cases(|case| incoming.remove(&case.id));
            let target = superseded.unwrap_or_else(|| self.free_path(&filing.source, &dump));
            dump.write(&target)?;
            for case in dump.cases {
                self.holders.entry(case.id).or_default().insert(target.clone());
            }
            filing.target = Some(target);
        } else if let Some(path) = superseded {
            std::fs::remove_file(path)?;
        }
        outgoing.iter().try_for_each(|(path, ids)| self.withdraw(path, ids))
    }

    fn plan(&self, dump: &Dump, held: &BTreeMap<PathBuf, Held>, replace: bool, filing: &mut Filing) -> Plan {
        let mut plan = Plan::default();
        let mut firsts = BTreeMap::new();
        for case in &dump.cases {
            if let Some(first) = firsts.get(&case.id) {
                match same::difference((dump, case), (dump, *first)) {
                    Some(how) => filing.faults.push(format!("case {} is in the file twice, and {how}", case.id)),
                    None => filing.duplicates += 1,
                }
                continue;
            }
            firsts.insert(&case.id, case);
            let holders: Vec<_> = self.holders.get(&case.id).into_iter().flatten().collect();
            let differing = holders.iter().filter_map(|path| {
                let Held { dump: old_dump, cases, .. } = &held[*path];
                let difference = |old| same::difference((dump, case), (old_dump, old));
                Some((*path, cases.get(&case.id).map_or(Some("it cannot be read".into()), difference)?))
            });
            let differing: Vec<(&PathBuf, String)> = differing.collect();
            // Rewriting a file would lose the cases in it that cannot be read.
            if let Some((path, how)) = differing.iter().find(|(path, _)| !replace || !held[*path].is_whole) {
                let advice = if replace { "; mend that file first" } else { "" };
                filing.conflicts.push(format!("case {} is in {}, where {how}{advice}", case.id, path.display()));
                continue;
            }
            *match (holders.len(), differing.len()) {
                (0, _) => &mut filing.new,
                (_, 0) => &mut filing.duplicates,
                _ => &mut filing.replaced,
            } += 1;
            if holders.len() == differing.len() {
                plan.incoming.insert(case.id.clone());
            }
            for (path, _) in differing {
                plan.outgoing.entry(path.clone()).or_default().insert(case.id.clone());
            }
        }
        plan
    }

    /// A path in the corpus that is named after the source and that nothing has yet.
    fn free_path(&self, source: &Path, dump: &Dump) -> PathBuf {
        let stem = files::file_stem(&source.file_stem().unwrap_or_default().to_string_lossy());
        let mut path = self.folder.join(format!("{stem}.json"));
        let mut key = content_key(&dump.cases);
        while path.symlink_metadata().is_ok() {
            path = self.folder.join(format!("{stem}+{}.json", &key[..8]));
            key = content_key(&key);
        }
        path
    }

    fn forget(&mut self, id: &str, path: &Path) {
        if let Some(paths) = self.holders.get_mut(id) {
            paths.remove(path);
        }
    }

    fn withdraw(&mut self, path: &Path, ids: &BTreeSet<String>) -> Result<()> {
        let mut dump = Dump::read(path).with_context(|| path.display().to_string())?;
        dump.retain_cases(|case| !ids.contains(&case.id));
        if dump.cases.is_empty() { std::fs::remove_file(path) } else { dump.write(path) }?;
        ids.iter().for_each(|id| self.forget(id, path));
        Ok(())
    }
}

/// The ids of the cases to write, and of those to take out of each file.
#[derive(Default)]
struct Plan {
    incoming: BTreeSet<String>,
    outgoing: BTreeMap<PathBuf, BTreeSet<String>>,
}
