//! Grouping mismatches by their likely cause, so that many failures of one node or phase read as one problem.

use super::Judged;
use super::text::{counted, number};
use super::tier::is_optimized;
use crate::corpus::{COMPILED, without_ending};
use crate::ir::Kind;
use crate::verdict::Verdict;
use rustc_hash::FxHashSet;
use serde::Serialize;
use std::cmp::Reverse;
use std::collections::BTreeMap;

/// Leaves room for a few mismatches that have another cause.
const NEARLY_ALL_PERCENT: usize = 95;

/// What a group of mismatches is blamed on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Blame {
    /// A node kind that the mismatches execute and the passing cases mostly do not.
    Node,
    /// The phase that made the first bad graph.
    Phase,
    /// A method whose mismatches point to no node kind.
    Method,
    /// The cause that the expectations file gives.
    Known,
}

impl Blame {
    pub fn name(self) -> &'static str {
        match self {
            Blame::Node => "node",
            Blame::Phase => "phase",
            Blame::Method => "method",
            Blame::Known => "known",
        }
    }
}

/// Mismatches with one likely cause.
#[derive(Debug, Serialize)]
pub(super) struct Cause {
    pub blame: Blame,
    pub name: String,
    /// Why it is blamed.
    pub evidence: String,
    pub cases: usize,
    pub methods: usize,
    /// Positions in the results, with the cases of different methods first.
    #[serde(skip)]
    pub members: Vec<usize>,
}

impl Cause {
    fn new(blame: Blame, name: &str, evidence: String, members: Vec<usize>, cases: &[Judged]) -> Cause {
        let mut methods = FxHashSet::default();
        let (mut members, repeats): (Vec<_>, Vec<_>) =
            members.into_iter().partition(|index| methods.insert(&cases[*index].result.method));
        // The case that executes the fewest kinds is the easiest to read.
        members.sort_by_cached_key(|index| cases[*index].result.executed.iter().count());
        members.extend(repeats);
        Cause { blame, name: name.into(), evidence, cases: members.len(), methods: methods.len(), members }
    }

    /// Such as `12 mismatches in 3 methods`.
    pub fn extent(&self) -> String {
        format!("{} in {}", counted(self.cases, "mismatch"), counted(self.methods, "method"))
    }
}

/// Every mismatch in one group: the largest group first, and the known ones last.
pub(super) fn rank(cases: &[Judged]) -> Vec<Cause> {
    let mut named: BTreeMap<(Blame, &str), Vec<usize>> = BTreeMap::new();
    let mut unoptimized = Vec::new();
    for (index, case) in cases.iter().enumerate().filter(|(_, case)| case.result.verdict == Verdict::Mismatch) {
        match (&case.gate.cause, &case.result.first_bad_stage) {
            (Some(cause), _) if !case.fails() => named.entry((Blame::Known, cause)).or_default().push(index),
            (_, Some(stage)) if is_optimized(stage) => {
                named.entry((Blame::Phase, without_ending(stage))).or_default().push(index)
            }
            _ => unoptimized.push(index),
        }
    }
    let mut causes = blame_kinds(cases, &mut unoptimized);
    for index in unoptimized {
        named.entry((Blame::Method, &cases[index].result.method)).or_default().push(index);
    }
    causes.extend(named.into_iter().map(|((blame, name), members)| {
        let evidence = match blame {
            Blame::Phase if name == COMPILED => {
                "no graph that could be checked disagrees with the JVM, but the machine code does"
            }
            Blame::Phase => "no stage before this phase disagrees with the JVM",
            Blame::Known => "listed in the expectations file",
            Blame::Node | Blame::Method => "no node kind sets these cases apart from the passing ones",
        };
        Cause::new(blame, name, evidence.into(), members, cases)
    }));
    causes.sort_by_key(|cause| (cause.blame == Blame::Known, Reverse(cause.cases)));
    causes
}

/// How many of the cases execute each kind.
fn executions<'a>(cases: impl Iterator<Item = &'a Judged>) -> Vec<usize> {
    let mut counts = vec![0; Kind::ALL.len()];
    cases.flat_map(|case| case.result.executed.iter()).for_each(|kind| counts[kind as usize] += 1);
    counts
}

/// Takes the most suspect kind with the mismatches that execute it, again and again. Leaves those that none explains.
fn blame_kinds(cases: &[Judged], unexplained: &mut Vec<usize>) -> Vec<Cause> {
    let mut causes = Vec::new();
    if unexplained.is_empty() {
        return causes;
    }
    let passing = || cases.iter().filter(|case| case.result.verdict == Verdict::Pass);
    let (passes, in_passes) = (passing().count(), executions(passing()));
    loop {
        let in_failures = executions(unexplained.iter().map(|index| &cases[*index]));
        let (failed, passed) = (|kind: Kind| in_failures[kind as usize], |kind: Kind| in_passes[kind as usize]);
        let is_suspect = |kind: &Kind| failed(*kind) * passes > 2 * passed(*kind) * unexplained.len();
        // One fault is likelier than several, and every mismatch executes the kind that has it.
        let explains_all = |kind| failed(kind) * 100 >= unexplained.len() * NEARLY_ALL_PERCENT;
        let ochiai = |kind| failed(kind) as f64 / ((unexplained.len() * (failed(kind) + passed(kind))) as f64).sqrt();
        let by_suspicion =
            |a: &Kind, b: &Kind| explains_all(*a).cmp(&explains_all(*b)).then(ochiai(*a).total_cmp(&ochiai(*b)));
        let Some(kind) = Kind::ALL.iter().copied().filter(is_suspect).max_by(by_suspicion) else { return causes };
        let members: Vec<usize> =
            unexplained.extract_if(.., |index| cases[*index].result.executed.contains(kind)).collect();
        let evidence =
            format!("executed by all of these, and by {} of {} passing cases", number(passed(kind)), number(passes));
        causes.push(Cause::new(Blame::Node, kind.name(), evidence, members, cases));
    }
}
