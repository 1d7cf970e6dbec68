//! The cases that are worth a look, in groups of which one case tells the story of all.

use super::Judged;
use super::causes::Cause;
use super::text::subject;
use crate::corpus::without_ending;
use crate::verdict::{Detailed, Finding, Verdict};
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;

/// The mismatches by their likely cause, and then the other cases that fail the run or have a finding.
pub(super) fn groups<'a>(cases: &'a [Judged], causes: &[Cause]) -> Vec<Vec<&'a Judged>> {
    let mut others: BTreeMap<_, Vec<&Judged>> = BTreeMap::new();
    for case in cases.iter().filter(|case| case.result.verdict != Verdict::Mismatch) {
        if case.fails() || Finding::ALL.iter().any(|finding| finding.is_in(&case.result)) {
            others.entry((&case.gate.failure, root(&case.result))).or_default().push(case);
        }
    }
    let members = |cause: &Cause| cause.members.iter().map(|index| &cases[*index]).collect();
    causes.iter().map(members).chain(others.into_values()).collect()
}

/// What sets apart cases that fail in the same words: the stage of a finding, or else what stopped them.
fn root(case: &Detailed) -> Option<&str> {
    if case.verdict == Verdict::Invalid {
        return case.reason.as_deref();
    }
    case.stage_of_finding().map(without_ending).or_else(|| case.blockers().next())
}

/// All their cases, in an order that gives every group and every method an early turn.
pub(super) fn in_turns<'a>(groups: &[Vec<&'a Judged>]) -> Vec<&'a Judged> {
    let turns = groups.iter().flat_map(|members| {
        let mut methods = FxHashSet::default();
        members.iter().enumerate().map(move |(turn, case)| {
            let is_repeat = !methods.insert(subject(&case.result));
            ((is_repeat, turn, !case.fails()), *case)
        })
    });
    let mut turns: Vec<_> = turns.collect();
    turns.sort_by_key(|(order, _)| *order);
    turns.into_iter().map(|(_, case)| case).collect()
}
