//! Making the expectations agree with a run.

use super::depths::Depths;
use super::entry::{AUTOMATIC, Entry, Refuted};
use super::file::ExpectationsFile;
use super::judge::wrong_values;
use super::refuted::cause_of_mismatch;
use super::{Expectations, FILE_NAME, Source, was_walked};
use crate::check::{Detailed, Finding, Options, Proof, ProofVerdict, Verdict};
use anyhow::{Context, Result, ensure};
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

/// What accepting did to one file.
#[derive(Debug, Default)]
pub(crate) struct Accepted {
    pub path: PathBuf,
    pub created: bool,
    pub added: usize,
    pub changed: usize,
    pub removed: usize,
    /// The mismatches, listed before, whose wrong values were not.
    pub pinned: usize,
    /// The methods and cases whose depth is new, other or gone.
    pub depths: usize,
    /// The mismatches whose cause nobody has written yet.
    pub unexplained: usize,
    /// Causes that people wrote and that no case has any more.
    pub retired_causes: Vec<String>,
}

/// A run to accept.
pub(crate) struct Acceptance<'a> {
    pub cases: &'a [&'a Detailed],
    pub proofs: &'a [Proof],
    pub paths: &'a [PathBuf],
    pub options: &'a Options,
    /// Listed ids that the corpus no longer has.
    pub vanished: &'a [String],
    /// Some of the cases that were selected did not run, since they had passed before.
    pub only_failed: bool,
    /// The cause of the cases for which nobody has written one, and of those that were picked out.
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
            by_file.entry(self.file_for(&case.file, run.paths)?).or_default().push(case);
        }
        let mut steps: BTreeMap<usize, Vec<&Proof>> = BTreeMap::new();
        for proof in run.proofs {
            let index = self.file_for(&proof.file, run.paths)?;
            by_file.entry(index).or_default();
            steps.entry(index).or_default().push(proof);
        }
        by_file.values().try_for_each(|cases| ensure_twins_agree(cases))?;
        let replaces_causes = self.replaces_causes(&by_file, run)?;
        let update_file = |(index, cases)| {
            update(&mut self.files[index], cases, &steps.remove(&index).unwrap_or_default(), run, replaces_causes)
        };
        by_file.into_iter().map(update_file).collect()
    }

    fn file_for(&mut self, dump: &str, paths: &[PathBuf]) -> Result<usize> {
        self.governing(dump)?.map_or_else(|| self.start_file_for(dump, paths), Ok)
    }

    /// Whether the given cause is meant for cases that have a written one: those that a filter picks out, or all of
    /// them if they have the same and no other case needs one.
    fn replaces_causes(&self, by_file: &BTreeMap<usize, Vec<&Detailed>>, run: &Acceptance) -> Result<bool> {
        if run.cause.is_none() || run.options.filter.is_some() {
            return Ok(run.cause.is_some());
        }
        let mut causes = BTreeSet::new();
        for (index, cases) in by_file {
            for case in cases {
                let old = self.files[*index].entry(&case.id);
                if demands_of(case, old, run).is_some() {
                    causes.insert(written_for(case, old).map(|own| &own.cause));
                }
            }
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

fn update(
    file: &mut ExpectationsFile,
    mut cases: Vec<&Detailed>,
    steps: &[&Proof],
    run: &Acceptance,
    replaces_causes: bool,
) -> Result<Accepted> {
    let mut accepted = Accepted { path: file.path.clone(), created: !file.path.exists(), ..Accepted::default() };
    let written: Vec<Entry> =
        file.entries().filter(|entry| entry.has_written_cause()).map(Entry::without_cases).collect();
    cases.sort_by_key(|case| (&case.method, &case.id));
    let wanted = |case: &Detailed| entry_for(case, file.entry(&case.id), &written, run, replaces_causes);
    let changes: Vec<_> = cases.iter().map(|case| (&case.id, wanted(case), wrong_values(case))).collect();
    for (id, new, wrong) in changes.into_iter().chain(run.vanished.iter().map(|id| (id, None, Vec::new()))) {
        let (old, wrong) = (file.entry(id), wrong.into_iter().map(|(value, _)| value.into()).collect());
        let was_pinned = old.is_some_and(|old| old.wrong.contains_key(id));
        if old.map(Entry::without_cases) == new {
            let count = if was_pinned { &mut accepted.changed } else { &mut accepted.pinned };
            *count += usize::from(file.pin(id, wrong));
            continue;
        }
        *match (old, &new) {
            (None, _) => &mut accepted.added,
            (_, None) => &mut accepted.removed,
            _ => &mut accepted.changed,
        } += 1;
        file.set(id, new);
        file.pin(id, wrong);
    }
    accepted.depths = update_depths(file, &cases, run);
    let is_unexplained = |entry: &&Entry| entry.verdict == Verdict::Mismatch && !entry.has_written_cause();
    accepted.unexplained = file.entries().filter(is_unexplained).map(|entry| entry.cases.len()).sum();
    let kept: BTreeSet<&String> = file.entries().map(|entry| &entry.cause).collect();
    let retired: BTreeSet<String> =
        written.into_iter().map(|entry| entry.cause).filter(|cause| !kept.contains(cause)).collect();
    accepted.retired_causes = retired.into_iter().collect();
    update_refuted(file, steps, run.cause, replaces_causes, &mut accepted);
    let Accepted { added, changed, removed, pinned, depths, .. } = accepted;
    // `run --failed` sees from the file's time that a cause was recorded.
    if accepted.created || added + changed + removed + pinned + depths > 0 || run.cause.is_some() {
        file.write()?;
    }
    Ok(accepted)
}

/// Says how many depths change.
fn update_depths(file: &mut ExpectationsFile, cases: &[&Detailed], run: &Acceptance) -> usize {
    let is_whole =
        !run.only_failed && run.options.shard.is_none() && was_walked(file, run.cases, run.paths, run.options);
    let new = if is_whole { Depths::of_all(cases) } else { file.depths.clone().with(cases) };
    let (Depths(old), Depths(new)) = (std::mem::replace(&mut file.depths, new), &file.depths);
    let gone = old.keys().filter(|key| !new.contains_key(*key)).count();
    gone + new.iter().filter(|(key, depth)| old.get(*key) != Some(depth)).count()
}

/// The entry that a result needs, without its cause and ids.
fn demands_of(case: &Detailed, old: Option<&Entry>, run: &Acceptance) -> Option<Entry> {
    let is_kept = |finding: &Finding| {
        let may_remain = finding.is_in(case) || !finding.is_ruled_out_by(run.options);
        old.is_some_and(|old| old.findings.contains(finding)) && may_remain
    };
    let findings = Finding::ALL.into_iter().filter(|finding| finding.needs_listing(case) || is_kept(finding));
    // Any entry frees its cases from the required stages, so only a case that passes needs to name them.
    let required = old.into_iter().flat_map(|old| &old.lacks).chain(&run.options.required_stages);
    let lacks = required.filter(|name| case.verdict == Verdict::Pass && !case.passes_stage(name));
    let entry = Entry {
        method: case.method.clone(),
        verdict: case.verdict,
        stage: case.first_bad_stage.clone(),
        findings: findings.collect(),
        lacks: lacks.cloned().collect(),
        ..Entry::default()
    };
    (case.verdict != Verdict::Pass || !entry.findings.is_empty() || !entry.lacks.is_empty()).then_some(entry)
}

/// The case's entry, if a person wrote its cause and that still holds.
fn written_for<'e>(case: &Detailed, old: Option<&'e Entry>) -> Option<&'e Entry> {
    old.filter(|old| old.verdict == case.verdict && old.has_written_cause())
}

/// The entry that a result needs, without ids. `written` has the entries whose causes people wrote.
fn entry_for(
    case: &Detailed,
    old: Option<&Entry>,
    written: &[Entry],
    run: &Acceptance,
    replaces_causes: bool,
) -> Option<Entry> {
    let mut entry = demands_of(case, old, run)?;
    let own = written_for(case, old);
    let is_alike =
        |other: &&Entry| !case.method.is_empty() && Entry { cause: String::new(), ..(*other).clone() } == entry;
    let cause = own.filter(|_| !replaces_causes).map(|own| own.cause.as_str()).or(run.cause);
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

/// Lists the refuted steps, and drops the entries of those that are proved.
fn update_refuted(
    file: &mut ExpectationsFile,
    proofs: &[&Proof],
    cause: Option<&str>,
    replaces: bool,
    accepted: &mut Accepted,
) {
    for proof in Proof::worst_by_name(proofs.iter().copied()).into_values() {
        match (file.refuted.iter().position(|entry| entry.names(proof)), proof.verdict, cause) {
            (Some(listed), ProofVerdict::Proved, _) => {
                let gone = file.refuted.remove(listed).cause;
                accepted.retired_causes.extend((!gone.starts_with(AUTOMATIC)).then_some(gone));
                accepted.removed += 1;
            }
            (Some(listed), ProofVerdict::Refuted, Some(cause)) => {
                let old = &mut file.refuted[listed].cause;
                if old != cause && (replaces || old.starts_with(AUTOMATIC)) {
                    (*old, accepted.changed) = (cause.into(), accepted.changed + 1);
                }
            }
            (None, ProofVerdict::Refuted, _) if cause_of_mismatch(file, proof).is_none() => {
                let cause = cause
                    .map_or_else(|| [AUTOMATIC, proof.reason.as_deref().unwrap_or("refuted")].concat(), String::from);
                let [test, method, stage] = proof.name().map(String::from);
                file.refuted.push(Refuted { test: Some(test), method, stage, cause });
                accepted.added += 1;
            }
            _ => {}
        }
    }
    accepted.unexplained += file.refuted.iter().filter(|entry| entry.cause.starts_with(AUTOMATIC)).count();
}
