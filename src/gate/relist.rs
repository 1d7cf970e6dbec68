//! Rewrites the entries for the calls that one test makes of one method.
//!
//! Entries that fit stay as they are. Otherwise the calls get one entry by method if they all end alike, since that
//! holds whatever ids the next capture gives them, and else entries by id.

use super::accepted::Accepted;
use super::entry::{AUTOMATIC, Entry, Listing, WrongValues};
use super::file::ExpectationsFile;
use super::judge::wrong_values;
use crate::checks::Options;
use crate::verdict::{Detailed, Finding, Verdict};

/// The cause in an entry that only sets a case apart from the entry for its method.
const EXCEPTION: &str = "it passes, unlike the method's other cases";

/// A case, with what the file said of it before anything changed.
pub(super) struct Listed<'a> {
    pub case: &'a Detailed,
    entry: Option<Entry>,
    /// The id under which it is listed, if it is not by method.
    id: Option<String>,
    pinned: Option<Vec<String>>,
}

/// Where causes come from.
#[derive(Clone, Copy)]
pub(super) struct Causes<'a> {
    /// The claims whose causes people wrote.
    pub written: &'a [Entry],
    pub given: Option<&'a str>,
    /// The given one is also for the cases that have a written one.
    pub replaces: bool,
}

/// What is to be said of a case.
#[derive(PartialEq)]
struct Wanted {
    /// Absent for a case that simply passes.
    claim: Option<Entry>,
    wrong: Vec<String>,
}

impl<'a> Listed<'a> {
    pub fn new(case: &'a Detailed, listing: Option<Listing>) -> Listed<'a> {
        let entry = listing.map(|Listing { entry, .. }| match entry.is_by_method() {
            true => entry.clone(),
            false => entry.claim(),
        });
        let (id, pinned) = (listing.and_then(|listing| listing.id), listing.and_then(Listing::pinned));
        Listed { case, entry, id: id.map(String::from), pinned: pinned.cloned() }
    }

    fn wanted(&self, causes: Causes, options: &Options) -> Wanted {
        let wrong = wrong_values(self.case).into_iter().map(|(value, _)| value.into()).collect();
        let is_exception = self.entry.as_ref().is_some_and(|entry| *entry == exception(&self.case.method));
        let claim = claim_for(self.case, self.entry.as_ref(), causes, options);
        Wanted { claim: claim.or_else(|| self.entry.clone().filter(|_| is_exception)), wrong }
    }

    /// The count that the change to this case adds to, if there is a change.
    fn change<'c>(&self, wanted: &Wanted, accepted: &'c mut Accepted) -> Option<&'c mut usize> {
        match (self.entry.as_ref().map(Entry::claim), &wanted.claim, &self.pinned) {
            (None, None, _) => None,
            (None, Some(_), _) => Some(&mut accepted.added),
            (Some(_), None, _) => Some(&mut accepted.removed),
            (Some(old), Some(new), _) if old != *new => Some(&mut accepted.changed),
            _ if wanted.wrong.is_empty() => None,
            // What a person left out of an entry by method stays out.
            (.., None) => self.id.as_ref().map(|_| &mut accepted.pinned),
            (.., Some(pinned)) if self.id.is_some() => (*pinned != wanted.wrong).then_some(&mut accepted.changed),
            (.., Some(pinned)) => {
                wanted.wrong.iter().any(|value| !pinned.contains(value)).then_some(&mut accepted.changed)
            }
        }
    }
}

fn exception(method: &str) -> Entry {
    Entry { method: method.into(), cause: [AUTOMATIC, EXCEPTION].concat(), ..Entry::default() }
}

/// `is_whole` says that these are all such calls that the corpus has.
pub(super) fn relist(
    file: &mut ExpectationsFile,
    calls: &[Listed],
    is_whole: bool,
    by_id: bool,
    causes: Causes,
    options: &Options,
    accepted: &mut Accepted,
) {
    let (varying, calls): (Vec<_>, Vec<_>) =
        calls.iter().partition(|call| call.entry.as_ref().is_some_and(|it| it.varies));
    for entry in varying.iter().filter_map(|call| call.entry.as_ref()) {
        if let Some(cause) = causes.given.filter(|cause| causes.replaces && *cause != entry.cause) {
            file.set_cause(entry, cause);
            accepted.changed += 1;
        }
    }
    let wanted: Vec<Wanted> = calls.iter().map(|call| call.wanted(causes, options)).collect();
    let count = |(call, wanted): (&&Listed, _)| call.change(wanted, accepted).map(|count| *count += 1).is_some();
    let is_changed: Vec<bool> = calls.iter().zip(&wanted).map(count).collect();
    let Some(first) = calls.first().map(|call| call.case).filter(|_| is_changed.contains(&true)) else { return };

    // An entry for any test, or one that varies, is a person's and stays. The new ones go before it.
    let by_method = file.by_method(first);
    let is_own = |entry: &Entry| entry.method == first.method && entry.test.as_ref() == Some(&first.test);
    let can_be_by_method = is_whole && !by_method.iter().any(|entry| entry.varies);
    let has_exact_entry = |file: &ExpectationsFile| file.by_method(first).iter().any(|entry| !entry.varies);
    let mut place = if can_be_by_method { file.unlist_methods(is_own) } else { None };

    let is_uniform = wanted.iter().all(|other| *other == wanted[0]) && can_be_by_method && !by_id;
    if let Some(claim) = wanted[0].claim.clone().filter(|claim| is_uniform && !claim.method.is_empty()) {
        calls.iter().filter_map(|call| call.id.as_ref()).for_each(|id| place = place.or(file.unlist(id)));
        let wrong = Some(wanted[0].wrong.clone()).filter(|values| !values.is_empty());
        let wrong = wrong.map(WrongValues::OfAll).unwrap_or_default();
        file.add(Entry { test: Some(first.test.clone()), wrong, ..claim }, place);
        return;
    }
    for ((call, Wanted { claim, wrong }), is_changed) in calls.iter().zip(wanted).zip(is_changed) {
        let has_lost_its_entry = place.is_some() && call.id.is_none();
        let claim = claim.filter(|claim| *claim != exception(&first.method));
        let is_needless_exception = claim.is_none() && !has_exact_entry(file);
        if is_changed || has_lost_its_entry || is_needless_exception {
            let own_place = call.id.as_ref().and_then(|id| file.unlist(id));
            if let Some(claim) = claim.or_else(|| has_exact_entry(file).then(|| exception(&first.method))) {
                file.list(&call.case.id, claim, wrong, own_place.or(place));
            }
        }
    }
}

/// The claim that a result needs, without its cause.
pub(super) fn demands_of(case: &Detailed, old: Option<&Entry>, options: &Options) -> Option<Entry> {
    let is_kept = |finding: &Finding| {
        let may_remain = finding.is_in(case) || !finding.is_ruled_out_by(options);
        old.is_some_and(|old| old.findings.contains(finding)) && may_remain
    };
    let findings = Finding::ALL.into_iter().filter(|finding| finding.needs_listing(case) || is_kept(finding));
    // Any entry frees its cases from the required stages, so only a case that passes needs to name them.
    let required = old.into_iter().flat_map(|old| &old.lacks).chain(&options.required_stages);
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
pub(super) fn written_for<'e>(case: &Detailed, old: Option<&'e Entry>) -> Option<&'e Entry> {
    old.filter(|old| old.verdict == case.verdict && old.has_written_cause())
}

/// The claim that a result needs, with its cause.
fn claim_for(case: &Detailed, old: Option<&Entry>, causes: Causes, options: &Options) -> Option<Entry> {
    let mut entry = demands_of(case, old, options)?;
    let own = written_for(case, old);
    let is_alike =
        |other: &&Entry| !case.method.is_empty() && Entry { cause: String::new(), ..(*other).clone() } == entry;
    let cause = own.filter(|_| !causes.replaces).map(|own| own.cause.as_str()).or(causes.given);
    let cause = cause.or_else(|| causes.written.iter().find(is_alike).map(|alike| alike.cause.as_str()));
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
        (Verdict::Unsupported | Verdict::Exhausted, Some(reason)) => case.blockers().next().unwrap_or(reason),
        (Verdict::Invalid, Some(reason)) => reason,
        _ => "not yet explained",
    };
    format!("{AUTOMATIC}{cause}")
}
