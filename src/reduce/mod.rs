//! Making one case into a file of its own: whole (`extract`), or cut down to what its mismatch needs (`reduce`).
//!
//! Each cut is replayed, and kept only if the result is still the same.

mod branches;
mod callees;
mod parts;
mod stages;

use crate::checks::trace::{Used, trace};
use crate::checks::{OneCase, Options, check_call};
use crate::corpus::model::Against;
use crate::corpus::{Dump, Salvage, bytecodes_key};
use crate::verdict::{Detailed, Verdict};
use anyhow::{Result, ensure};
use std::collections::BTreeSet;
use std::path::Path;

/// Callees are tried for no longer than the replays take so many steps in all.
const MOST_STEPS_FOR_CALLEES: u64 = 2_000_000_000;

/// A dump of one case, and the result that every smaller dump must give too.
struct Reducer {
    one: OneCase,
    options: Options,
}

/// The case with all its stages and all the code and state that they can reach.
pub(crate) fn extract(one: OneCase, options: &Options) -> OneCase {
    let mut reducer = Reducer { one, options: options.plain() };
    let (mut used, ..) = reducer.used();
    parts::add_reachable(&reducer.one.dump, &mut used);
    reducer.drop_unused(&used);
    reducer.one
}

/// The case with only what its first bad stage, the last good one and `bytecode` need.
pub(crate) fn reduce(one: OneCase, options: &Options) -> Result<OneCase> {
    let (id, verdict) = (&one.result.id, one.result.verdict);
    ensure!(verdict == Verdict::Mismatch, "the verdict of {id} is {verdict}, not mismatch; `extract` takes any case");
    let mut reducer = Reducer { one, options: options.plain() };
    // A rule may need to see the stages before.
    let (dump, result) = stages::around_first_bad(&reducer.one);
    if ends_alike(&result, &check_call(&dump, &dump.cases[0], &reducer.options)) {
        reducer.one = OneCase { dump, result };
    }
    reducer.replace_callees();
    let (mut used, by_stage, _) = reducer.used();
    // The `bytecode` graph also serves the recursive calls of every stage.
    used.methods.entry(reducer.one.case().method.clone()).or_default().extend(by_stage.iter().take(1).flatten());
    reducer.drop_unused(&used);
    reducer.attempt(|dump| branches::cut_methods(dump, &used.methods));
    for (position, executed) in by_stage.iter().skip(1).enumerate() {
        reducer.attempt(|dump| branches::cut_stage(dump, position, executed));
    }
    // Nodes that are gone no longer name their classes.
    reducer.attempt(|dump| parts::drop_classes(dump, &used));
    Ok(reducer.one)
}

impl Reducer {
    /// What the stages use, the nodes that each executes of its own graph, and their steps in all.
    fn used(&self) -> (Used, Vec<BTreeSet<u32>>, u64) {
        let OneCase { dump, result } = &self.one;
        let (case, recording) = (self.one.case(), dump.recording(self.one.case()));
        let positions = recording.positions_of(result.stages.iter().map(|stage| &*stage.name));
        // A trace of a run that exhausts its budget takes long, and the replay that checks each cut is enough.
        let is_exhausted = |position| {
            result
                .stages
                .iter()
                .zip(&positions)
                .any(|(stage, at)| *at == Some(position) && stage.verdict == Verdict::Exhausted)
        };
        let (mut all, mut by_stage, mut steps) = (Used::default(), Vec::new(), 0);
        for position in 0..recording.stages().count() {
            let own =
                if is_exhausted(position) { Default::default() } else { trace(dump, case, position, &self.options, 0) };
            steps += own.steps;
            by_stage.push(own.used.stage_nodes.clone());
            parts::unite(&mut all, own.used);
        }
        if recording.against() == Against::ClassFile {
            all.methods.entry(bytecodes_key(&case.method)).or_default();
        }
        (all, by_stage, steps)
    }

    /// Makes a change, unless the case then ends differently, and says whether it did.
    fn attempt(&mut self, change: impl FnOnce(&mut Dump)) -> bool {
        let mut smaller = self.one.dump.clone();
        change(&mut smaller);
        smaller.drop_unnamed_graphs();
        let is_kept = smaller != self.one.dump
            && ends_alike(&self.one.result, &check_call(&smaller, &smaller.cases[0], &self.options));
        if is_kept {
            self.one.dump = smaller;
        }
        is_kept
    }

    fn drop_unused(&mut self, used: &Used) {
        for drop_part in [parts::drop_methods, parts::drop_queries, parts::drop_state, parts::drop_classes] {
            self.attempt(|dump| drop_part(dump, used));
        }
    }

    /// Once those that use an object are gone, the one that made it can go, so this takes several rounds.
    fn replace_callees(&mut self) {
        let mut steps_left = MOST_STEPS_FOR_CALLEES;
        let mut replaced = BTreeSet::from([self.one.case().method.clone()]);
        loop {
            let (mut tried, count_before) = (replaced.clone(), replaced.len());
            while let Some(method) = self.replace_next_callee(&mut tried, &mut steps_left) {
                replaced.insert(method);
            }
            if replaced.len() == count_before {
                return;
            }
        }
    }

    /// Replaces the first untried callee that the mismatch can do without.
    fn replace_next_callee(&mut self, tried: &mut BTreeSet<String>, steps_left: &mut u64) -> Option<String> {
        let (used, _, steps) = self.used();
        self.attempt(|dump| parts::drop_methods(dump, &used));
        for (method, result) in &used.results {
            if tried.insert(method.clone()) {
                *steps_left = steps_left.checked_sub(steps)?;
                if self.attempt(|dump| callees::replace(dump, method, result.as_ref())) {
                    return Some(method.clone());
                }
            }
        }
        None
    }
}

/// Writes the dump, unless that would lose other cases.
pub(crate) fn write(one: &OneCase, path: &Path) -> Result<()> {
    if let Ok(Salvage { dump, broken }) = Salvage::read(path) {
        let count = dump.cases.len() + broken.len();
        ensure!(count <= 1, "{} holds {count} cases, which would be lost; choose another --out", path.display());
    }
    Ok(one.dump.write(path)?)
}

/// Whether each stage ends the same way, and a mismatch has the same wrong value at the same place.
fn ends_alike(one: &Detailed, other: &Detailed) -> bool {
    // The reason of a mismatch may name counts of steps, which a cut changes.
    fn endings(result: &Detailed) -> impl Iterator<Item = (&str, Verdict, Option<&str>, bool)> {
        result.detailed_stages().map(|(stage, details)| {
            (&*stage.name, stage.verdict, details.wrong.as_deref().or(stage.reason.as_deref()), details.resumed)
        })
    }
    let expected = |result: &Detailed| result.difference.as_ref().map(|difference| difference.expected.clone());
    (one.verdict, expected(one)) == (other.verdict, expected(other)) && endings(one).eq(endings(other))
}

/// How much a dump holds: a count for each noun.
pub(crate) fn sizes(dump: &Dump) -> [(&'static str, usize); 5] {
    let compilations = dump.compilations.values().filter(|compilation| !compilation.is_note());
    let stages = compilations.map(|compilation| compilation.stages.len()).sum::<usize>();
    [
        ("cases", dump.cases.len()),
        ("methods", dump.methods.len()),
        ("later stages", stages),
        ("nodes", dump.graphs.values().map(|graph| graph.nodes.len()).sum()),
        ("objects", dump.heap.len() + dump.cases.iter().map(|case| case.heap.len()).sum::<usize>()),
    ]
}
