//! Tries a method's stages on arguments that no test passed. The `bytecode` stage takes the JVM's place.

pub(super) mod values;

use super::execution::{Call, Executor, Plan};
use super::options::Options;
use super::referee::Referee;
use super::reproducer;
use super::result::{Difference, Disagreement};
use super::standard::Standard;
use crate::corpus::{Case, Dump, Ending, Outcome, TypedStage, content_key};
use crate::ir::{Graph, JavaType, MethodName, Value};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use std::collections::BTreeMap;
use values::{Pool, relate, simpler};

/// Boundary values make loops long, and those are better dropped than waited for.
const MAX_STEPS: u64 = 100_000;
/// A lowered graph needs more for the same work.
const MAX_LATER_STEPS: u64 = 1_000_000;
/// The confirming program warms up on this many argument lists, chosen from this many, of at most so many steps.
const HARMLESS_LISTS: usize = 4;
const HARMLESS_DRAWS: usize = 500;
const HARMLESS_STEPS: u64 = 3_000;
/// Which of the argument lists have values that depend on each other or on the recorded ones.
const RELATED_EVERY: u64 = 3;
const MAX_SHRINKING_TRIES: usize = 2_000;
const MAX_SHRINKING_STEPS: u64 = 20_000_000;

/// The case that lends a method its objects and statics: the first that has stages for any arguments.
fn lends_state(dump: &Dump, case: &Case) -> bool {
    let is_general = |key: &String| dump.compilations.get(key).is_some_and(|compilation| !dump.is_bound(compilation));
    let suits = |other: &&Case| {
        other.method == case.method && other.skipped.is_none() && other.compilations.iter().any(is_general)
    };
    dump.cases.iter().find(suits).is_some_and(|first| std::ptr::eq(first, case))
}

/// The earliest stage that disagrees on the recorded arguments, or on a seeded list, which is then shrunk.
pub(super) fn explore(
    executor: &mut Executor,
    call: Call,
    stages: &[TypedStage],
    options: &Options,
) -> Option<Disagreement> {
    let Call { dump, case, .. } = call;
    if options.explore == 0 || !lends_state(dump, case) {
        return None;
    }
    let (mut types, _) = MethodName::parse(&case.method)?.signature()?;
    if types.iter().all(|ty| *ty == JavaType::Ref) {
        return None;
    }
    if case.args.len() > types.len() {
        types.insert(0, JavaType::Ref);
    }
    let bytecode = *stages.first()?.graph.as_ref().ok()?;
    let general = stages[1..].iter().filter(|stage| !stage.bound);
    let mut later: Vec<_> = general.filter_map(|stage| Some((&stage.name, *stage.graph.as_ref().ok()?))).collect();
    let pool = Pool::around(later.iter().map(|(_, graph)| *graph).chain([bytecode]));
    later.retain(|(name, _)| options.stage.as_ref().is_none_or(|wanted| wanted == *name));
    later.dedup_by(|(_, graph), (_, previous)| previous.runs_like(graph));
    let graphs: Vec<&Graph> = later.iter().map(|(_, graph)| *graph).collect();

    let seed = u64::from_str_radix(&content_key(&(&case.method, options.seed)), 16).ok()?;
    let random = &mut ChaCha8Rng::seed_from_u64(seed);
    let mut explorer = Explorer { executor, call, bytecode, max_steps: options.max_steps, steps: 0 };
    // One fault must not hide another before it, so the search goes on among the earlier stages.
    let (mut earliest, mut found) = (graphs.len(), None);
    let mut draws = (0u64..).map(|round| {
        let mut args: Vec<_> = types.iter().zip(&case.args).map(|(ty, own)| pool.pick(*ty, own, random)).collect();
        if round % RELATED_EVERY == 0 {
            relate(&mut args, &types, &case.args, random);
        }
        args
    });
    for args in [case.args.clone()].into_iter().chain(draws.by_ref().take(options.explore as usize)) {
        if let Some((position, _)) = explorer.disagree(&graphs[..earliest], &args) {
            (earliest, found) = (position, Some(args));
        }
    }
    let mut args = found?;
    if args != case.args {
        explorer.shrink(graphs[earliest], &mut args);
    }
    let (position, difference) = explorer.disagree(&graphs[..=earliest], &args)?;
    let candidates = [case.args.clone()].into_iter().chain(draws.take(HARMLESS_DRAWS));
    let harmless = explorer.harmless(graphs[position], candidates);
    let spelled = |args: &Vec<Value>| -> Vec<String> {
        args.iter().zip(&types).map(|(value, ty)| reproducer::expression(value, *ty, dump, case)).collect()
    };
    let args = spelled(&args);
    let program = reproducer::program(dump, case, &args, &harmless.iter().map(spelled).collect::<Vec<_>>())?;
    Some(Disagreement { stage: later[position].0.clone(), difference, program, args })
}

struct Explorer<'e, 'a> {
    executor: &'e mut Executor,
    call: Call<'a>,
    bytecode: &'a Graph,
    max_steps: u64,
    /// What the later stages have taken so far.
    steps: u64,
}

impl Explorer<'_, '_> {
    /// The position of the first graph that does not end as `bytecode` does.
    fn disagree(&mut self, graphs: &[&Graph], args: &[Value]) -> Option<(usize, Difference)> {
        graphs.first()?;
        let call = Call { args, ..self.call };
        let plan = Plan::new(self.bytecode, self.max_steps.min(MAX_STEPS));
        let run = self.executor.execute(call, plan.clone());
        run.outcome.as_ref().ok()?;
        let mut referee = Referee::new(call, Standard::of_bytecode(run), self.max_steps.min(MAX_LATER_STEPS));
        let found = graphs.iter().enumerate().find_map(|(position, graph)| {
            let (run, ruling) = referee.try_stage(self.executor, graph, false);
            self.steps += run.steps;
            Some((position, ruling.mismatch()?.difference.clone()))
        });
        found.filter(|_| !self.executor.depends_on_addresses(call, &plan))
    }

    /// The argument lists on which the method returns without trouble and works longest, for a profile with loops.
    /// Small numbers come first, since extreme ones make the real compiler give up its speculations.
    fn harmless(&mut self, graph: &Graph, candidates: impl Iterator<Item = Vec<Value>>) -> Vec<Vec<Value>> {
        let mut by_steps = BTreeMap::new();
        for args in candidates {
            let call = Call { args: &args, ..self.call };
            let run = self.executor.execute(call, Plan::new(self.bytecode, self.max_steps.min(HARMLESS_STEPS)));
            let (steps, Ok(Outcome { ending: Ending::Returned(_), .. })) = (run.steps, &run.outcome) else { continue };
            let mut referee = Referee::new(call, Standard::of_bytecode(run), self.max_steps.min(MAX_STEPS));
            let (later, ruling) = referee.try_stage(self.executor, graph, false);
            // A path that the recorded call did not take may be unsupported, and still makes a profile.
            if ruling.mismatch().is_none() && later.deoptimized_at.is_none() {
                let is_modest = args.iter().filter_map(Value::integer).all(|number| i16::try_from(number).is_ok());
                by_steps.entry((is_modest, steps)).or_insert(args);
            }
        }
        by_steps.into_values().rev().take(HARMLESS_LISTS).collect()
    }

    fn shrink(&mut self, graph: &Graph, args: &mut [Value]) {
        let (mut tries, most_steps) = (0..MAX_SHRINKING_TRIES, self.steps + MAX_SHRINKING_STEPS);
        let mut progress = true;
        while std::mem::take(&mut progress) {
            for index in 0..args.len() {
                for candidate in simpler(&args[index]).into_iter().zip(&mut tries).map(|(candidate, _)| candidate) {
                    let previous = std::mem::replace(&mut args[index], candidate);
                    if self.steps < most_steps && self.disagree(&[graph], args).is_some() {
                        progress = true;
                        break;
                    }
                    args[index] = previous;
                }
            }
        }
    }
}
