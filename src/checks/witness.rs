//! Makes a case of any finding: a dump of its own, with one case whose stage at fault is a mismatch in a plain replay.
//! All that explains, reduces or confirms a mismatch then serves every finding.
//!
//! Each is replayed before it is handed out, so one that would not show its finding is never written.

use super::check_call;
use super::explore::harmless::{HARMLESS_DRAWS, harmless_calls};
use super::options::Options;
use super::steps::chains;
use crate::corpus::model::{Against, Origin, Shows, Witness};
use crate::corpus::{BYTECODE, Body, CLASS_FILE, Case, Compilation, Dump, Stage, Variables, content_key};
use crate::inputs::Generator;
use crate::inputs::objects::state_of;
use crate::ir::Value;
use crate::judging::{Candidate, GraphRunner};
use crate::semantics::layout::Hierarchy;
use crate::verdict::{Detailed, FailingInput, Proof, Verdict};

/// A dump with one case, and the result of that.
pub(crate) struct OneCase {
    pub dump: Dump,
    pub result: Detailed,
}

impl OneCase {
    /// A case of a dump as it is, with all that it shares with the others.
    pub fn of(dump: &Dump, case: &Case, result: Detailed) -> OneCase {
        let named = |key: &String| Some((key.clone(), dump.compilations.get(key)?.clone()));
        OneCase { dump: dump.with_only(case.clone(), case.compilations.iter().filter_map(named).collect()), result }
    }

    pub fn case(&self) -> &Case {
        &self.dump.cases[0]
    }

    fn witnessing(
        dump: &Dump,
        case: Case,
        compilations: &[Compilation],
        witness: Witness,
        options: &Options,
    ) -> OneCase {
        let keyed: Vec<_> =
            compilations.iter().map(|compilation| (content_key(compilation), compilation.clone())).collect();
        let compilations = keyed.iter().map(|(key, _)| key.clone()).collect();
        let case = Case { compilations, compiled: None, ..case };
        let mut dump = dump.with_only(case, keyed.into_iter().collect());
        let key = dump.insert_witness(&witness);
        dump.cases[0].compilations.push(key);
        OneCase { result: check_call(&dump, &dump.cases[0], &options.plain()), dump }
    }

    fn goes_wrong_at(&self, stage: &str) -> bool {
        self.result.first_bad_stage.as_deref() == Some(stage)
    }

    /// The witness of a refuted step of this dump. A counterexample that was read from results gives none.
    pub fn of_step(dump: &Dump, proof: &Proof, options: &Options) -> Option<OneCase> {
        let only = Options { ids: Some([proof.id.clone()].into()), ..Options::default() };
        let chain = chains(dump, &only).pop()?;
        let (step, written) = (chain.steps.first()?, dump.compilations.get(chain.key));
        let named = |case: &Case| Case { id: proof.id.clone(), ..case.clone() };
        let Some(counterexample) = &proof.counterexample else {
            // A rule that needs a call may show on any of them.
            let calls = dump.cases.iter().filter(|case| case.compilations.iter().any(|key| key == chain.key));
            let ending = &proof.to[written?.stages[step.position].name.len()..];
            // Like a bound one, a graph that a test has built may have stamps of its own.
            let bound = chain.is_bound || chain.origin.is_built_by_test();
            let compilation = [Compilation { bound, stages: renamed(&written?.stages[..=step.position], ending) }];
            return calls.chain([&*chain.state]).find_map(|case| {
                let against = if case.expected.is_some() { Against::Jvm } else { Against::FirstStage };
                let witness = Witness { against, shows: Shows::BrokenRule, script: None };
                Some(OneCase::witnessing(dump, named(case), &compilation, witness, options))
                    .filter(|one| one.goes_wrong_at(&proof.to))
            });
        };
        let FailingInput { call, script, shows } = counterexample.input.as_ref()?;
        let own = written.map_or(&[][..], |written| &written.stages[..=step.position]);
        let mut graphs = own.iter().rev().filter(|stage| matches!(stage.body, Body::Graph(_)));
        let ends = [(&proof.to, 0), (&proof.from, step.skipped)]
            .map(|(name, skipped)| Some(Stage { name: name.clone(), body: graphs.nth(skipped)?.body.clone() }));
        let stages: Vec<_> = ends.into_iter().rev().flatten().collect();
        let compilation = Vec::from_iter(written.map(|_| Compilation { bound: chain.is_bound, stages }));
        let stand_ins: &[_] = match &*proof.from {
            CLASS_FILE => &[Against::ClassFile],
            BYTECODE => &[Against::Bytecode],
            // `bytecode` speaks for an earlier graph that deoptimizes and cannot go on.
            _ => &[Against::FirstStage, Against::Bytecode],
        };
        stand_ins.iter().find_map(|against| {
            let witness = Witness { against: *against, shows: *shows, script: script.clone() };
            Some(OneCase::witnessing(dump, named(&state_of(call)), &compilation, witness, options))
                .filter(|one| one.goes_wrong_at(&proof.to))
        })
    }

    /// The witness of a case's explored disagreement, or else of its broken rule or its wrong stamp.
    pub fn of_finding(dump: &Dump, case: &Case, result: &Detailed, options: &Options) -> Option<OneCase> {
        if result.verdict == Verdict::Mismatch {
            return None;
        }
        let witness = |against, shows| Witness { against, shows, script: None };
        let named = |ending: &str, case: Case| Case { id: format!("{}-{ending}", case.id), ..case };
        let disagreement = || {
            let call = named("explored", *result.disagreeing_call.clone()?);
            let witness = witness(Against::Bytecode, Shows::Outcome);
            Some(OneCase::witnessing(dump, call, &compilations(dump, case, false), witness, options))
        };
        let broken_rule = || {
            let stage = &result.broken_rules.first()?.stage;
            let compilation = compilation_with(dump, case, stage)?;
            let calls = dump
                .cases
                .iter()
                .filter(|other| other.method == case.method && other.compilations == case.compilations);
            [case].into_iter().chain(calls).find_map(|call| {
                let (call, witness) = (named("rule", call.clone()), witness(Against::Jvm, Shows::BrokenRule));
                compilation.stages.iter().enumerate().filter(|(_, own)| own.name == *stage).find_map(|(end, _)| {
                    let cut = [Compilation { bound: compilation.bound, stages: compilation.stages[..=end].to_vec() }];
                    Some(OneCase::witnessing(dump, call.clone(), &cut, witness.clone(), options))
                        .filter(|one| one.goes_wrong_at(stage))
                })
            })
        };
        let wrong_stamp = || {
            result.wrong_stamps.first()?;
            let (call, witness) = (named("stamp", case.clone()), witness(Against::Jvm, Shows::WrongStamp));
            Some(OneCase::witnessing(dump, call, &compilations(dump, case, true), witness, options))
        };
        let makers: [&dyn Fn() -> Option<OneCase>; 3] = [&disagreement, &broken_rule, &wrong_stamp];
        makers.into_iter().filter_map(|make| make()).find(|one| one.result.verdict == Verdict::Mismatch)
    }

    /// The stages of a case that hold for any arguments, on another call of its method.
    pub fn with_call(dump: &Dump, case: &Case, call: Case, options: &Options) -> OneCase {
        let call = Case { id: format!("{}-{}", case.id, &content_key(&call)[..6]), ..call };
        let held_against = |against| {
            let witness = Witness { against, shows: Shows::Outcome, script: None };
            OneCase::witnessing(dump, call.clone(), &compilations(dump, case, false), witness, options)
        };
        let is_compared = |one: &OneCase| matches!(one.result.verdict, Verdict::Pass | Verdict::Mismatch);
        Some(held_against(Against::ClassFile)).filter(is_compared).unwrap_or_else(|| held_against(Against::Bytecode))
    }

    /// Calls of the method on which its first bad stage is right: some that `source` has recorded, or made-up ones.
    pub fn harmless_calls(&self, source: &Dump) -> Vec<Case> {
        let (case, recording) = (self.case(), self.dump.recording(self.case()));
        let Ok(bytecode) = recording.bytecode.graph.clone() else { return Vec::new() };
        let is_bad = |name: &String| self.result.first_bad_stage.as_ref() == Some(name);
        let bad = recording.stages().filter(|stage| is_bad(&stage.name)).filter_map(|stage| stage.graph.clone().ok());
        let graph = bad.last().unwrap_or(bytecode);
        let recorded: Vec<_> =
            source.cases.iter().filter(|other| other.method == case.method && other.expected.is_some()).collect();
        let start = recorded.first().copied().unwrap_or(case);
        let generator = || Generator::new(Origin::Call(start), start, [bytecode, graph].into_iter(), 0);
        let (variables, mut hierarchy) =
            (Variables::of(source), Hierarchy::new(source, start).assuming(&graph.facts().assumptions));
        hierarchy.learn_from(bytecode, true);
        let with_heaps =
            generator().with_heaps_of(source, &hierarchy, &variables, bytecode, &[graph]).take(HARMLESS_DRAWS);
        let made_up = generator().take(HARMLESS_DRAWS).chain(with_heaps).map(|call| call.into_case(start));
        let candidates =
            recorded.into_iter().map(state_of).chain(made_up).filter(|call| is_other(&call.args, &case.args));
        harmless_calls(&mut GraphRunner::new(false), source, bytecode, Candidate { graph, earlier: &[] }, candidates)
    }
}

/// Equal references may lead to other objects.
fn is_other(args: &[Value], failing: &[Value]) -> bool {
    args != failing || args.iter().any(|arg| arg.object().is_some())
}

fn renamed(stages: &[Stage], ending: &str) -> Vec<Stage> {
    stages.iter().map(|stage| Stage { name: [&stage.name, ending].concat(), body: stage.body.clone() }).collect()
}

fn compilations(dump: &Dump, case: &Case, with_bound: bool) -> Vec<Compilation> {
    let wanted = dump.recording(case).compilations.into_iter().filter(|own| with_bound || !own.is_bound);
    wanted.filter_map(|own| dump.compilations.get(own.key).cloned()).collect()
}

/// The case's compilation that has a stage of this name, with the names that results give its stages.
fn compilation_with(dump: &Dump, case: &Case, stage: &str) -> Option<Compilation> {
    let mut all = dump.recording(case).compilations.into_iter();
    let own = all.find(|own| own.stages.iter().any(|other| other.name == stage))?;
    let written = &dump.compilations.get(own.key)?.stages;
    Some(Compilation { bound: own.is_bound, stages: renamed(written, &own.stages[0].name[written[0].name.len()..]) })
}
