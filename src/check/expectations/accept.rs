//! Making the expectations agree with a run.

use super::{Entry, Expectations, ExpectationsFile, FILE_NAME, Finding, Source};
use crate::check::{Detailed, Options, Verdict};
use anyhow::{Context, Result, ensure};
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

/// Marks a cause that no person wrote, and that may therefore be rewritten.
pub(crate) const AUTOMATIC: &str = "auto: ";

/// What accepting did to one file.
#[derive(Debug, Default)]
pub(crate) struct Accepted {
    pub path: PathBuf,
    pub created: bool,
    pub added: usize,
    pub changed: usize,
    pub removed: usize,
    /// The mismatches whose cause nobody has written yet.
    pub unexplained: usize,
    /// Causes that people wrote and that no case has any more.
    pub retired_causes: Vec<String>,
}

/// A run to accept.
pub(crate) struct Acceptance<'a> {
    pub cases: &'a [&'a Detailed],
    pub paths: &'a [PathBuf],
    pub options: &'a Options,
    /// Listed ids that the corpus no longer has.
    pub vanished: &'a [String],
    /// The cause of the cases for which nobody has written one.
    pub cause: Option<&'a str>,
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
        let mut by_file: BTreeMap<usize, Vec<&Detailed>> = BTreeMap::new();
        for case in run.cases {
            let index = match self.governing(&case.file)? {
                Some(index) => index,
                None => self.start_file_for(&case.file, run.paths)?,
            };
            by_file.entry(index).or_default().push(case);
        }
        by_file.values().try_for_each(|cases| ensure_twins_agree(cases))?;
        by_file.into_iter().map(|(index, cases)| update(&mut self.files[index], cases, run)).collect()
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
    for (one, other) in cases.iter().zip(&cases[1..]).filter(|(one, other)| one.id == other.id) {
        let agree = (one.verdict, &one.first_bad_stage) == (other.verdict, &other.first_bad_stage);
        ensure!(agree, "case {:?} ends differently in {} and in {}; remove one of them", one.id, one.file, other.file);
    }
    Ok(())
}

fn is_written(cause: &str) -> bool {
    !cause.starts_with(AUTOMATIC)
}

fn update(file: &mut ExpectationsFile, mut cases: Vec<&Detailed>, run: &Acceptance) -> Result<Accepted> {
    let mut accepted = Accepted { path: file.path.clone(), created: !file.path.exists(), ..Accepted::default() };
    let written: Vec<Entry> =
        file.entries().filter(|entry| is_written(&entry.cause)).map(Entry::without_cases).collect();
    cases.sort_by_key(|case| (&case.method, &case.id));
    let wanted = cases.iter().map(|case| (&case.id, entry_for(case, file.entry(&case.id), &written, run)));
    let changes: Vec<_> = wanted.chain(run.vanished.iter().map(|id| (id, None))).collect();
    for (id, new) in changes {
        match (file.entry(id), &new) {
            (None, None) => continue,
            (Some(old), Some(new)) if old.without_cases() == *new => continue,
            (None, Some(_)) => accepted.added += 1,
            (Some(_), None) => accepted.removed += 1,
            (Some(_), Some(_)) => accepted.changed += 1,
        }
        file.set(id, new);
    }
    let is_unexplained = |entry: &&Entry| entry.verdict == Verdict::Mismatch && !is_written(&entry.cause);
    accepted.unexplained = file.entries().filter(is_unexplained).map(|entry| entry.cases.len()).sum();
    let kept: BTreeSet<&String> = file.entries().map(|entry| &entry.cause).collect();
    let retired: BTreeSet<String> =
        written.into_iter().map(|entry| entry.cause).filter(|cause| !kept.contains(cause)).collect();
    accepted.retired_causes = retired.into_iter().collect();
    if accepted.created || accepted.added + accepted.changed + accepted.removed > 0 {
        file.write()?;
    }
    Ok(accepted)
}

/// The entry that a result needs, without ids. `written` has the entries whose causes people wrote.
fn entry_for(case: &Detailed, old: Option<&Entry>, written: &[Entry], run: &Acceptance) -> Option<Entry> {
    let is_kept = |finding: &Finding| {
        old.is_some_and(|old| old.findings.contains(finding)) && !finding.is_ruled_out_by(run.options)
    };
    // A listed mismatch covers every finding.
    let findings = Finding::ALL.into_iter().filter(|_| case.verdict != Verdict::Mismatch);
    let findings: BTreeSet<Finding> = findings.filter(|finding| finding.is_in(case) || is_kept(finding)).collect();
    if case.verdict == Verdict::Pass && findings.is_empty() {
        return None;
    }
    let mut entry = Entry {
        method: case.method.clone(),
        verdict: case.verdict,
        stage: case.first_bad_stage.clone(),
        findings,
        ..Entry::default()
    };
    let own = old.filter(|old| old.verdict == case.verdict && is_written(&old.cause));
    let is_alike = |other: &&Entry| {
        !case.method.is_empty()
            && (&other.method, other.verdict, &other.stage, &other.findings)
                == (&entry.method, entry.verdict, &entry.stage, &entry.findings)
    };
    let cause = own.map(|own| own.cause.as_str()).or(run.cause);
    let cause = cause.or_else(|| written.iter().find(is_alike).map(|alike| alike.cause.as_str()));
    entry.cause = cause.map_or_else(|| automatic_cause(case), String::from);
    // What a person left out stays out.
    if let Some(own) = own {
        entry.method.clone_from(&own.method);
        entry.stage = entry.stage.filter(|_| own.stage.is_some());
    }
    Some(entry)
}

fn automatic_cause(case: &Detailed) -> String {
    let cause = match (case.verdict, case.reason.as_deref()) {
        (Verdict::Unsupported | Verdict::Exhausted, Some(reason)) => reason.split(": ").next().unwrap_or(reason),
        (Verdict::Invalid, Some(reason)) => reason,
        _ => "not yet explained",
    };
    format!("{AUTOMATIC}{cause}")
}
