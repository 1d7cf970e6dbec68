//! Checks what no outcome shows. A rule is about a compilation, so each of its cases gets the finding, and the step to
//! the first stage that breaks it is refuted.
//!
//! - `inspection`: a stage's graph, as the rules that read graphs see it.
//! - `barriers`, `polls`, `fences`, `accesses`, `assumptions`: those rules. They cover every path.
//! - `subclasses`, `reruns`: the rules that need a call to run again.

mod accesses;
mod assumptions;
mod barriers;
mod fences;
mod inspection;
mod polls;
mod reruns;
mod subclasses;

use super::workbench::{Check, Findings, Workbench};
use crate::corpus::model::{Compilation, NoGraph, Origin, Shows};
use crate::corpus::{Case, Dump, address};
use crate::ir::{ClassAssumption, Graph};
use crate::judging::GraphRunner;
use crate::pool::Pool;
use crate::reason::Reason;
use crate::verdict::{BrokenRule, Detailed, ProofVerdict};
use inspection::{Breach, Inspection, Inspector};
use rayon::prelude::*;
use reruns::Reruns;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// So many calls of a compilation run again. They are the dump's first, so that no selection changes the findings.
const RERUN_CALLS: usize = 3;

pub(super) struct Rules;

/// A compilation, with its first calls.
struct Subject<'d> {
    compilation: Compilation<'d>,
    calls: Vec<&'d Case>,
}

/// The first breach of each rule, with the position of its stage.
type Breaches = Vec<(usize, Breach)>;

impl Check for Rules {
    fn check(&self, bench: &Workbench, found: &mut Findings) -> std::io::Result<()> {
        let has_steps = !found.steps.is_empty();
        let is_thorough = has_steps || bench.options.check_stamps || bench.dump.has_witnesses();
        let runners = Pool::default();
        let checked =
            Vec::from_iter(subjects(bench, has_steps)).into_par_iter().with_max_len(1).map(|(key, subject)| {
                let new_runner = || bench.with_runner(|runner| runner.sibling()).traced(Default::default());
                let check = || runners.lend(new_runner, |runner| check(bench, runner, &subject, is_thorough));
                (key, bench.work_on(subject.compilation.origin.method(), key, check).0.ok())
            });
        let checked: FxHashMap<&str, Option<Breaches>> =
            checked.filter(|(_, own)| own.as_ref().is_none_or(|own| !own.is_empty())).collect();
        if !checked.is_empty() {
            add_to_cases(bench, &checked, found);
        }
        if !checked.is_empty() && has_steps {
            add_to_steps(bench, &checked, found);
        }
        if has_steps {
            add_crashes(bench, found);
        }
        Ok(())
    }

    fn needs_whole_graphs(&self) -> bool {
        false
    }
}

/// The compilations of the selected cases and steps, by their keys.
fn subjects<'d>(bench: &Workbench<'d>, has_steps: bool) -> BTreeMap<&'d str, Subject<'d>> {
    let of_cases = bench.cases.iter().flat_map(|case| &case.compilations).map(String::as_str);
    let of_steps = has_steps.then(|| bench.chains().iter().map(|chain| chain.key)).into_iter().flatten();
    let mut wanted: FxHashMap<&str, usize> = of_cases.chain(of_steps).map(|key| (key, RERUN_CALLS)).collect();
    let mut subjects = BTreeMap::new();
    let mut add = |compilation: Compilation<'d>| {
        let call = compilation.origin.call();
        subjects.entry(compilation.key).or_insert(Subject { compilation, calls: Vec::new() }).calls.extend(call);
    };
    bench.dump.uncalled().filter(|own| wanted.contains_key(own.key)).for_each(&mut add);
    // The rules need a compilation from its start, which other witnesses lack.
    let is_whole = |case: &Case| bench.dump.witness_of(case).is_none_or(|witness| witness.shows == Shows::BrokenRule);
    for case in bench.dump.cases.iter().filter(|case| case.skipped.is_none() && is_whole(case)) {
        if case.compilations.iter().any(|key| wanted.get(key.as_str()).is_some_and(|left| *left > 0)) {
            for compilation in bench.dump.recording(case).compilations {
                if let Some(left @ 1..) = wanted.get_mut(compilation.key) {
                    *left -= 1;
                    add(compilation);
                }
            }
        }
    }
    subjects
}

fn inspectors(dump: &Dump, origin: Origin, is_bound: bool) -> [Box<dyn Inspector>; 5] {
    let has_own_stamps = is_bound || origin.is_built_by_test();
    [
        Box::new(barriers::Barriers::default()),
        Box::new(polls::Polls::default()),
        Box::new(fences::Fences::after(dump.graph_of_method(origin.method()).ok())),
        Box::new(accesses::Accesses),
        Box::new(assumptions::Assumptions::new(origin, has_own_stamps)),
    ]
}

/// The position of the first of a compilation's graphs that shows a breach without being run.
pub(super) fn first_to_break_a_rule(dump: &Dump, origin: Origin, graphs: &[&Graph]) -> Option<usize> {
    let mut inspectors = inspectors(dump, origin, false);
    graphs.iter().position(|graph| {
        Inspection::of(dump, graph, "")
            .is_some_and(|stage| inspectors.iter_mut().any(|one| one.inspect(&stage).is_some()))
    })
}

fn check(bench: &Workbench, runner: &mut GraphRunner, subject: &Subject, is_thorough: bool) -> Breaches {
    let Subject { compilation, calls } = subject;
    let bytecode = bench.dump.graph_of_method(compilation.origin.method()).ok();
    let mut inspectors = inspectors(bench.dump, compilation.origin, compilation.is_bound);
    let (mut breaches, mut assumed, mut last) = (Breaches::new(), Vec::<ClassAssumption>::new(), None);
    let mut is_worth_rerunning = bytecode.is_some_and(|graph| reruns::may_show_something(&graph.nodes));
    for (position, stage) in compilation.stages.iter().enumerate() {
        let graph = stage.graph.clone().ok().filter(|graph| last.replace(address(graph)) != Some(address(graph)));
        let Some(graph) = graph.and_then(|graph| runner.unfolded(bench.dump, graph)) else { continue };
        let Some(inspection) = Inspection::of(bench.dump, graph, &stage.name) else { continue };
        breaches
            .extend(inspectors.iter_mut().filter_map(|one| one.inspect(&inspection)).map(|breach| (position, breach)));
        is_worth_rerunning |= reruns::may_show_something(&graph.nodes);
        // A stage that loses one has the blame for that, and not those before it.
        let new: Vec<_> = inspection.facts.assumptions.into_iter().filter(|own| !assumed.contains(own)).collect();
        assumed.extend(new);
    }
    for case in calls.iter().filter(|_| is_worth_rerunning) {
        let reruns = Reruns { dump: bench.dump, case, compilation, assumed: &assumed };
        breaches.extend(reruns.breaches(runner, is_thorough));
    }
    breaches.sort_by_key(|(position, _)| *position);
    let mut seen = Vec::new();
    breaches.retain(|(_, breach)| {
        let is_first = !seen.contains(&breach.rule);
        seen.push(breach.rule.clone());
        is_first
    });
    breaches
}

fn broken_rule(stage: &str, Breach { rule, node, detail }: &Breach) -> BrokenRule {
    BrokenRule { stage: stage.into(), rule: rule.clone(), node: *node, detail: detail.clone() }
}

/// A compilation without breaches is one on which this tool panicked.
fn add_to_cases(bench: &Workbench, checked: &FxHashMap<&str, Option<Breaches>>, found: &mut Findings) {
    let cases: FxHashMap<&str, &Case> = bench.cases.iter().map(|case| (case.id.as_str(), *case)).collect();
    for result in &mut found.cases {
        let Some(case) = cases.get(result.id.as_str()) else { continue };
        let recording = bench.dump.recording(case);
        for compilation in &recording.compilations {
            match checked.get(compilation.key) {
                None => {}
                Some(None) => *result = Detailed::invalid(case, Reason::own_fault()),
                Some(Some(breaches)) => {
                    let broken = breaches.iter().map(|(at, breach)| broken_rule(&compilation.stages[*at].name, breach));
                    result.broken_rules.extend(broken.filter(|broken| bench.options.selects_stage(&broken.stage)));
                }
            }
        }
        // Its compilation ends with the stage that it is about.
        if let Some(broken) = result.broken_rules.last().filter(|_| recording.shows() == Shows::BrokenRule).cloned() {
            result.mismatch_at(&broken);
        }
    }
}

fn add_to_steps(bench: &Workbench, checked: &FxHashMap<&str, Option<Breaches>>, found: &mut Findings) {
    for chain in bench.chains() {
        let Some(breaches) = checked.get(chain.key) else { continue };
        for step in chain.steps.iter().filter(|step| step.skipped == 0) {
            let Some(proof) = found.steps.iter_mut().find(|proof| proof.id == step.proof.id) else { continue };
            match breaches.as_ref().map(|all| all.iter().find(|(position, _)| *position == step.position)) {
                None => *proof = step.proof.clone().with_verdict(ProofVerdict::Unknown, Reason::own_fault()),
                Some(Some((_, breach))) => *proof = proof.clone().breaking(&broken_rule(&step.proof.to, breach)),
                Some(None) => {}
            }
        }
    }
}

/// A case tells of a crash itself, and a test may have meant to cause one.
fn add_crashes(bench: &Workbench, found: &mut Findings) {
    for chain in bench.chains().iter().filter(|chain| chain.origin.is_only_compiled()) {
        for step in &chain.steps {
            if let Err(NoGraph::CompilerCrash(thrown)) = step.after
                && let Some(proof) = found.steps.iter_mut().find(|proof| proof.id == step.proof.id)
            {
                *proof = proof.clone().crashing(thrown);
            }
        }
    }
}
