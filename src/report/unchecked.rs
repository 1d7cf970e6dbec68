//! What a run or its capture was asked to check and did not, by reason.

use super::text::counted;
use super::{Item, Results};
use crate::corpus::{Omitted, Undone};
use serde::Serialize;
use std::cmp::Reverse;
use std::collections::BTreeMap;

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Omission {
    /// The solver found one, and the interpreter did not bear it out.
    UnreplayedDifference,
    MachineCode,
    ExploredInput,
    /// The capture left it out.
    #[serde(untagged)]
    OfCapture(Undone),
}

/// The omissions of one kind that have one reason.
#[derive(Serialize)]
pub(super) struct Unchecked<'a> {
    pub what: Omission,
    pub reason: &'a str,
    count: usize,
    /// The method of one of them, or the class of its capture.
    pub example: &'a str,
}

impl Omission {
    pub fn words(self) -> &'static str {
        match self {
            Omission::UnreplayedDifference => "a difference was not replayed",
            Omission::MachineCode => "the machine code did not run",
            Omission::ExploredInput => "explored inputs were dropped",
            Omission::OfCapture(_) => "the capture left it out",
        }
    }

    fn counted(self, count: usize) -> String {
        match self {
            Omission::UnreplayedDifference => counted(count, "unreplayed difference"),
            Omission::MachineCode => format!("the machine code of {}", counted(count, "case")),
            Omission::ExploredInput => counted(count, "explored input"),
            Omission::OfCapture(what) => counted(count, what.noun()),
        }
    }
}

impl Unchecked<'_> {
    /// Such as `3 explored inputs`.
    pub fn extent(&self) -> String {
        self.what.counted(self.count)
    }
}

/// By kind, and then the commonest reason first.
pub(super) fn list(results: &Results) -> Vec<Unchecked<'_>> {
    let mut rows: BTreeMap<(Omission, &str), Unchecked> = BTreeMap::new();
    for item in Item::all_of(results) {
        for (what, reason, count) in of(item) {
            let example = item.method();
            rows.entry((what, reason)).or_insert(Unchecked { what, reason, count: 0, example }).count += count;
        }
    }
    for record in results.noted_classes().iter().map(|noted| &noted.record) {
        for Omitted { what, reason, count } in &record.omitted {
            let what = Omission::OfCapture(*what);
            rows.entry((what, reason)).or_insert(Unchecked { what, reason, count: 0, example: &record.class }).count +=
                count;
        }
    }
    let mut rows: Vec<_> = rows.into_values().collect();
    rows.sort_by_key(|row| (row.what, Reverse(row.count)));
    rows
}

/// What was left out of one case or step, why, and how often.
pub(super) fn of(item: Item<'_>) -> impl Iterator<Item = (Omission, &str, usize)> {
    let (own, explored) = match item {
        Item::Case(case) => {
            let not_run = case.result.detailed_stages().find_map(|(_, details)| details.not_run.as_deref());
            (not_run.map(|reason| (Omission::MachineCode, reason, 1)), &case.result.explored)
        }
        Item::Step(step) => {
            (step.unreplayed.as_deref().map(|why| (Omission::UnreplayedDifference, why, 1)), &step.explored)
        }
    };
    let dropped = explored.iter().flat_map(|explored| &explored.dropped);
    own.into_iter().chain(dropped.map(|(reason, count)| (Omission::ExploredInput, reason.as_str(), *count)))
}

/// A sentence for the outcome's line, if anything was left out.
pub(super) fn in_brief(rows: &[Unchecked]) -> Option<String> {
    let kinds = rows.chunk_by(|a, b| a.what == b.what);
    let totals: Vec<_> = kinds.map(|rows| rows[0].what.counted(rows.iter().map(|row| row.count).sum())).collect();
    (!totals.is_empty()).then(|| format!("Not checked: {}.", totals.join(", ")))
}
