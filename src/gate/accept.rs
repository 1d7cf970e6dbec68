//! Making the expectations agree with a run.

use super::accepted::Accepted;
use super::depths::Depths;
use super::entry::Entry;
use super::file::ExpectationsFile;
use super::listings::listings;
use super::refuted::update_refuted;
use super::relist::{Causes, Listed, demands_of, relist, written_for};
use super::unfinished::{update_unfinished, written_for_class};
use super::{Expectations, FILE_NAME, Replay, Source};
use crate::corpus::Breakoff;
use crate::verdict::{Detailed, NotedClass, Proof, Verdict};
use anyhow::{Context, Result, bail, ensure};
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

/// A run to accept.
pub(crate) struct Acceptance<'a> {
    pub replay: Replay<'a>,
    pub proofs: &'a [Proof],
    pub classes: &'a [NotedClass],
    /// The cause of the cases for which nobody has written one, and of those that were picked out.
    pub cause: Option<&'a str>,
    /// New entries name ids, even where the method would say the same.
    pub by_id: bool,
}

/// The part of a run that follows one file.
#[derive(Default)]
struct Share<'a> {
    cases: Vec<&'a Detailed>,
    steps: Vec<&'a Proof>,
    classes: Vec<&'a NotedClass>,
}

impl Expectations {
    /// Like [`Expectations::open`], but a named file need not exist yet.
    pub fn open_to_accept(source: Source, paths: &[PathBuf]) -> Result<Expectations> {
        match &source {
            Source::Named(path) if !path.exists() => {
                let files = vec![ExpectationsFile::empty(std::path::absolute(path)?)];
                Ok(Expectations { source, files, ..Expectations::default() })
            }
            _ => Expectations::open(source, paths),
        }
    }

    /// Rewrites the entries of the run's cases, and leaves all others as they are.
    pub fn accept(mut self, run: &Acceptance) -> Result<Vec<Accepted>> {
        let (Replay { cases, paths, options, .. }, mut shares) = (run.replay, BTreeMap::<usize, Share>::new());
        for case in cases {
            shares.entry(self.file_for(&case.file, paths)?).or_default().cases.push(case);
        }
        for proof in run.proofs {
            shares.entry(self.file_for(&proof.file, paths)?).or_default().steps.push(proof);
        }
        for noted in run.classes {
            let class = &noted.record.class;
            let is_picked = options.filter.as_ref().is_none_or(|text| class.contains(text));
            if is_picked && noted.record.unfinished.as_ref().is_some_and(|it| it.how == Breakoff::Interrupted) {
                bail!("the capture was ended before {class} had finished; capture it again");
            }
            // One that is not picked stays as it is listed.
            let share = shares.entry(self.file_for(&noted.file, paths)?).or_default();
            share.classes.extend(is_picked.then_some(noted));
        }
        shares.values().try_for_each(|share| ensure_twins_agree(&share.cases))?;
        let replaces_causes = self.replaces_causes(&shares, run)?;
        let is_named = matches!(self.source, Source::Named(_));
        let update_file = |(index, share)| update(&mut self.files[index], share, run, replaces_causes, is_named);
        shares.into_iter().map(update_file).collect()
    }

    fn file_for(&mut self, dump: &str, paths: &[PathBuf]) -> Result<usize> {
        self.governing(dump)?.map_or_else(|| self.start_file_for(dump, paths), Ok)
    }

    /// Whether the given cause is meant for cases that have a written one: those that a filter picks out, or all of
    /// them if they have the same and no other case needs one.
    fn replaces_causes(&self, shares: &BTreeMap<usize, Share>, run: &Acceptance) -> Result<bool> {
        let Replay { unselected, options, .. } = run.replay;
        if run.cause.is_none() || options.filter.is_some() {
            return Ok(run.cause.is_some());
        }
        let mut causes = BTreeSet::new();
        for (index, Share { cases, classes, .. }) in shares {
            let file = &self.files[*index];
            for (case, listing) in cases.iter().zip(listings(file, cases, unselected, options)) {
                let old = listing.map(|listing| listing.entry);
                if demands_of(case, old, options).is_some() {
                    causes.insert(written_for(case, old).map(|own| &own.cause));
                }
            }
            causes.extend(classes.iter().filter_map(|noted| written_for_class(file, noted)));
        }
        let all_have_one = !causes.contains(&None);
        ensure!(!all_have_one || causes.len() < 2, "each listed case has a cause; say with --filter whose to replace");
        Ok(all_have_one)
    }

    /// Starts a file in the folder that was given, or in the excluded one that holds the dump.
    fn start_file_for(&mut self, dump: &str, paths: &[PathBuf]) -> Result<usize> {
        let advice = "run `accept` in the folder where `run` ran, or name a file with --expectations";
        let real = Path::new(dump).canonicalize().with_context(|| format!("cannot find {dump}; {advice}"))?;
        let roots = paths.iter().filter_map(|path| path.canonicalize().ok());
        let given = roots.filter(|root| root.is_dir() && real.starts_with(root)).min();
        self.governing.retain(|_, file| file.is_some());
        loop {
            let folder = match self.nearest(&real)? {
                None => given.as_deref().or(real.parent()).unwrap_or(&real).to_path_buf(),
                Some(index) => match self.files[index].excluded_folder(&real) {
                    Some(excluded) => excluded,
                    None => return Ok(index),
                },
            };
            let path = folder.join(FILE_NAME);
            let is_new = folder.is_dir() && self.paths().all(|known| known != path);
            ensure!(is_new, "no expectations file can cover {dump}; name one with --expectations");
            self.files.push(ExpectationsFile::empty(path));
        }
    }
}

/// An id has one entry, which cannot fit two copies of a case that end differently. The cases are sorted by id.
fn ensure_twins_agree(cases: &[&Detailed]) -> Result<()> {
    for (one, other) in cases.iter().zip(cases.iter().skip(1)).filter(|(one, other)| one.id == other.id) {
        let agree = (one.verdict, &one.first_bad_stage) == (other.verdict, &other.first_bad_stage);
        ensure!(agree, "case {:?} ends differently in {} and in {}; remove one of them", one.id, one.file, other.file);
    }
    Ok(())
}

/// A file that `is_named` covers whatever was run with it, wherever that lies.
fn update(
    file: &mut ExpectationsFile,
    Share { mut cases, steps, classes }: Share,
    run: &Acceptance,
    replaces: bool,
    is_named: bool,
) -> Result<Accepted> {
    let Replay { unselected, options, only_failed, .. } = run.replay;
    let mut accepted = Accepted { path: file.path.clone(), created: !file.path.exists(), ..Accepted::default() };
    let written: Vec<Entry> = file.entries().filter(|entry| entry.has_written_cause()).map(Entry::claim).collect();
    let causes = Causes { written: &written, given: run.cause, replaces };
    cases.sort_by_key(|case| (&case.method, &case.test, &case.id));
    let listed = listings(file, &cases, unselected, options);
    let (vanished_ids, vanished_methods) = run.replay.vanished(file, &listed);
    let listed: Vec<Listed> = cases.iter().zip(listed).map(|(case, listing)| Listed::new(case, listing)).collect();

    // Whether all calls of a case's method ran: those of its test, or of all tests.
    let is_whole = |names: &[&String]| {
        let is_picked = options.filter.as_ref().is_none_or(|text| names.iter().any(|name| name.contains(text)));
        is_picked && !only_failed && options.shard.is_none()
    };
    for calls in listed.chunk_by(|a, b| (&a.case.method, &a.case.test) == (&b.case.method, &b.case.test)) {
        let case = calls[0].case;
        relist(file, calls, is_whole(&[&case.test, &case.method]), run.by_id, causes, options, &mut accepted);
    }
    vanished_ids.iter().for_each(|id| _ = file.unlist(id));
    file.unlist_methods(|entry| vanished_methods.contains(entry));
    accepted.removed += vanished_ids.len() + vanished_methods.len();

    let covers_all = run.replay.has_walked(file) && options.shard.is_none();
    let kept = if covers_all { Depths::default() } else { file.depths.clone() };
    let depths = kept.with(&cases, |case| is_whole(&[&case.method]), !covers_all && !is_named);
    accepted.depths = depths.changes_from(&std::mem::replace(&mut file.depths, depths.clone()));

    let is_unexplained = |entry: &&Entry| entry.verdict == Verdict::Mismatch && !entry.has_written_cause();
    let unexplained = file.entries().filter(is_unexplained);
    accepted.unexplained = unexplained.map(|entry| entry.cases.as_ref().map_or(1, BTreeSet::len)).sum();
    let kept: BTreeSet<&String> = file.entries().map(|entry| &entry.cause).collect();
    let retired: BTreeSet<&String> =
        written.iter().map(|entry| &entry.cause).filter(|cause| !kept.contains(cause)).collect();
    accepted.retired_causes = retired.into_iter().cloned().collect();
    update_refuted(file, &steps, run.cause, replaces, &mut accepted);
    let mut finished: BTreeSet<&String> = cases.iter().map(|case| &case.test).collect();
    run.classes
        .iter()
        .filter(|noted| noted.record.unfinished.is_some())
        .for_each(|noted| _ = finished.remove(&noted.record.class));
    update_unfinished(file, &classes, &finished, run.cause, replaces, &mut accepted);
    let Accepted { added, changed, removed, pinned, depths, .. } = accepted;
    // `run --failed` sees from the file's time that a cause was recorded.
    if accepted.created || added + changed + removed + pinned + depths > 0 || run.cause.is_some() {
        file.write()?;
    }
    Ok(accepted)
}
