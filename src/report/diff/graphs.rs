//! Which methods Graal compiles differently in two runs, and the first phase at which it does.

use crate::corpus::without_ending;
use crate::verdict::{Depth, Detailed, GraphDigest};
use similar::{Algorithm, DiffTag, capture_diff_slices};
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

pub(super) struct ChangedMethod<'a> {
    /// A case of the new run that shows the change.
    pub case: &'a Detailed,
    /// Later phases undo the difference.
    ends_alike: bool,
}

impl ChangedMethod<'_> {
    pub fn remark(&self) -> &'static str {
        if self.ends_alike { "  (the last graph is the same)" } else { "" }
    }
}

pub(super) struct ChangedGraphs<'a> {
    /// The phase with the most methods first.
    pub by_phase: Vec<(&'a str, Vec<ChangedMethod<'a>>)>,
    /// Numbers of methods.
    pub changed: usize,
    pub compared: usize,
}

/// The graphs of one compilation, each with the name of the first stage that had it.
#[derive(Default)]
struct Compilation<'a> {
    graphs: Vec<(&'a str, GraphDigest)>,
    /// The last part of the compiler in which it has a graph.
    depth: Depth,
    /// A stage lacked its graph, so nothing is known from there on.
    is_cut: bool,
}

impl<'a> ChangedGraphs<'a> {
    /// Takes the old and the new result of each case. Gives nothing if no pair has digests.
    pub fn among(pairs: &[[&'a Detailed; 2]]) -> Option<ChangedGraphs<'a>> {
        // A phase that changes nothing leaves no stage, so only a whole run shows whether phases were captured.
        let is_phase = |name: &str| (Depth::HighTier..=Depth::Final).contains(&Depth::of_stage(name));
        let has_phases =
            |side: usize| pairs.iter().flat_map(|pair| &pair[side].stages).any(|stage| is_phase(&stage.name));
        let captured = if has_phases(0) && has_phases(1) { Depth::HighTier } else { Depth::Nothing };
        let (mut compared, mut changed) = (BTreeSet::new(), BTreeMap::new());
        for [old, case] in pairs.iter().copied() {
            let (before, after) = (compilations(old, case), compilations(case, old));
            let both: Vec<_> = before.iter().filter_map(|(ending, old)| Some([old, after.get(ending)?])).collect();
            if both.iter().any(|pair| pair.iter().all(|side| !side.graphs.is_empty())) {
                compared.insert(&case.method);
            }
            if let Some((phase, ends_alike)) = both.into_iter().find_map(|pair| first_difference(pair, captured)) {
                changed.entry(&case.method).or_insert((phase, ChangedMethod { case, ends_alike }));
            }
        }
        let (count, mut by_phase) = (changed.len(), BTreeMap::<&str, Vec<_>>::new());
        changed.into_values().for_each(|(phase, method)| by_phase.entry(phase).or_default().push(method));
        let mut by_phase: Vec<_> = by_phase.into_iter().collect();
        by_phase.sort_by_key(|(_, methods)| Reverse(methods.len()));
        (!compared.is_empty()).then_some(ChangedGraphs { by_phase, changed: count, compared: compared.len() })
    }
}

/// By the ending of their stages' names. A stage that the `other` run may have skipped is left out here too.
fn compilations<'a>(case: &'a Detailed, other: &Detailed) -> BTreeMap<&'a str, Compilation<'a>> {
    let mut compilations = BTreeMap::<&str, Compilation>::new();
    let count = |case: &Detailed, name: &str| case.stages.iter().filter(|stage| stage.name == name).count();
    let is_in_both =
        |name: &str| case.skipped_stages + other.skipped_stages == 0 || count(case, name) == count(other, name);
    for (stage, details) in case.detailed_stages().filter(|(stage, _)| is_in_both(&stage.name)) {
        let (name, depth) = (without_ending(&stage.name), Depth::of_stage(&stage.name));
        let compilation = compilations.entry(&stage.name[name.len()..]).or_default();
        match details.graph {
            _ if compilation.is_cut || depth == Depth::Compiled => {}
            None => compilation.is_cut = true,
            Some(digest) => {
                compilation.depth = compilation.depth.max(depth);
                if compilation.graphs.last().is_none_or(|(_, last)| *last != digest) {
                    compilation.graphs.push((name, digest));
                }
            }
        }
    }
    compilations
}

/// The first stage whose graph the other compilation does not have there, and whether the last graphs are equal.
/// Both runs are known to have `captured` the phases up to some depth.
fn first_difference<'a>([old, new]: [&Compilation<'a>; 2], captured: Depth) -> Option<(&'a str, bool)> {
    let shared = old.graphs.iter().zip(&new.graphs).take_while(|(old, new)| old.1 == new.1).count();
    let [old_rest, new_rest] =
        [old, new].map(|side| side.graphs[shared..].iter().map(|(name, _)| *name).collect::<Vec<_>>());
    let would_show = |side: &Compilation, stage: &str| {
        !side.is_cut && !side.graphs.is_empty() && Depth::of_stage(stage) <= side.depth.max(captured)
    };
    let phase = match (old_rest.first().copied(), new_rest.first().copied()) {
        (None, None) => return None,
        (Some(only), None) => would_show(new, only).then_some(only)?,
        (None, Some(only)) => would_show(old, only).then_some(only)?,
        // One of two names belongs to a phase that changed nothing in the other run. That one ran first.
        (Some(before), Some(after)) => {
            let is_dropped = || {
                let edits = capture_diff_slices(Algorithm::Myers, &old_rest, &new_rest);
                edits.first().is_some_and(|edit| edit.tag() == DiffTag::Delete)
            };
            let order = Depth::of_stage(before).cmp(&Depth::of_stage(after));
            if order.is_lt() || (order.is_eq() && is_dropped()) { before } else { after }
        }
    };
    let last = |side: &Compilation| side.graphs.last().map(|(_, digest)| *digest);
    Some((phase, last(old) == last(new)))
}
