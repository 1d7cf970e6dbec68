//! Which kinds of node without a meaning kept what from being checked, and how to supply one.

use super::Results;
use super::text::{counted, printable};
use std::collections::{BTreeMap, BTreeSet};

const MOST_KINDS: usize = 5;

#[derive(Default)]
struct Blocked<'r> {
    stages: usize,
    steps: usize,
    methods: BTreeSet<&'r str>,
}

/// A line for each of the worst kinds, and then the advice. Nothing if none blocked anything.
pub(super) fn describe(results: &Results) -> Vec<String> {
    let mut kinds: BTreeMap<&str, Blocked> = BTreeMap::new();
    for result in results.cases.iter().map(|case| &case.result) {
        for kind in result.detailed_stages().filter_map(|(_, details)| details.unknown_node.as_deref()) {
            let blocked = kinds.entry(kind).or_default();
            blocked.stages += 1;
            blocked.methods.insert(&result.method);
        }
    }
    for (step, kind) in results.steps().iter().filter_map(|step| Some((step, step.unknown_node.as_deref()?))) {
        let blocked = kinds.entry(kind).or_default();
        blocked.steps += 1;
        blocked.methods.insert(&step.method);
    }
    let mut kinds = Vec::from_iter(kinds);
    kinds.sort_by_key(|(_, blocked)| std::cmp::Reverse(blocked.methods.len()));
    let Some((worst, _)) = kinds.first() else { return Vec::new() };
    let mut lines: Vec<_> = kinds.iter().take(MOST_KINDS).map(|(kind, blocked)| blocked.describe(kind)).collect();
    if let left @ 1.. = kinds.len().saturating_sub(MOST_KINDS) {
        lines.push(format!("So for {}.", counted(left, "more kind")));
    }
    lines.push(format!(
        "To check those, capture with --meaning {}=CLASS.METHOD, a static Java method that does what the node does.",
        printable(worst)
    ));
    lines
}

impl Blocked<'_> {
    fn describe(&self, kind: &str) -> String {
        let counts = [(self.stages, "stage"), (self.steps, "step")].into_iter().filter(|(count, _)| *count > 0);
        let what: Vec<_> = counts.map(|(count, noun)| counted(count, noun)).collect();
        let methods = counted(self.methods.len(), "method");
        format!("{} has no meaning, which leaves {} of {methods} unchecked.", printable(kind), what.join(" and "))
    }
}
