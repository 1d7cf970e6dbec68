//! What a run or its capture was asked to check and did not, by reason.

use super::Results;
use super::text::counted;
use crate::verdict::Explored;
use serde::Serialize;
use std::cmp::Reverse;
use std::collections::BTreeMap;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "kebab-case")]
enum Omission {
    /// The solver found one, and the interpreter did not bear it out.
    UnreplayedDifference,
    MachineCode,
    ExploredInput,
}

/// The omissions of one kind that have one reason.
#[derive(Serialize)]
pub(super) struct Unchecked<'a> {
    what: Omission,
    pub reason: &'a str,
    count: usize,
    /// The method of one of them.
    pub example: &'a str,
}

impl Omission {
    fn counted(self, count: usize) -> String {
        match self {
            Omission::UnreplayedDifference => counted(count, "unreplayed difference"),
            Omission::MachineCode => format!("the machine code of {}", counted(count, "case")),
            Omission::ExploredInput => counted(count, "explored input"),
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
    let mut add = |what, reason, count, example| {
        rows.entry((what, reason)).or_insert(Unchecked { what, reason, count: 0, example }).count += count;
    };
    for case in results.cases.iter().map(|case| &case.result) {
        let reasons = case.detailed_stages().filter_map(|(_, details)| details.not_run.as_deref());
        reasons.for_each(|reason| add(Omission::MachineCode, reason, 1, &case.method));
        dropped(&case.explored).for_each(|(reason, count)| add(Omission::ExploredInput, reason, count, &case.method));
    }
    for step in results.steps() {
        step.unreplayed.iter().for_each(|why| add(Omission::UnreplayedDifference, why, 1, &step.method));
        dropped(&step.explored).for_each(|(reason, count)| add(Omission::ExploredInput, reason, count, &step.method));
    }
    let mut rows: Vec<_> = rows.into_values().collect();
    rows.sort_by_key(|row| (row.what, Reverse(row.count)));
    rows
}

fn dropped(explored: &Option<Explored>) -> impl Iterator<Item = (&str, usize)> {
    explored.iter().flat_map(|explored| &explored.dropped).map(|(reason, count)| (reason.as_str(), *count))
}

/// A sentence for the outcome's line, if anything was left out.
pub(super) fn in_brief(rows: &[Unchecked]) -> Option<String> {
    let kinds = rows.chunk_by(|a, b| a.what == b.what);
    let totals: Vec<_> = kinds.map(|rows| rows[0].what.counted(rows.iter().map(|row| row.count).sum())).collect();
    (!totals.is_empty()).then(|| format!("Not checked: {}.", totals.join(", ")))
}
