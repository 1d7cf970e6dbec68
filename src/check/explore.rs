//! Tries a method's stages on arguments that no test passed. The `bytecode` stage takes the JVM's place.

pub(super) mod values;

use super::execution::{Call, Executor, Plan};
use super::explored::Explored;
use super::options::Options;
use super::referee::Referee;
use super::reproducer;
use super::result::{Difference, Disagreement};
use super::ruling::Ruling;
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

/// The case that lends a method its objects and statics: the first that has stages for any arguments, or else the first.
fn lends_state(dump: &Dump, case: &Case) -> bool {
    let is_general = |key: &String| dump.compilations.get(key).is_some_and(|compilation| !dump.is_bound(compilation));
    let suits = |other: &&Case| other.skipped.is_none() && dump.compilations_of(other).any(is_general);
    let mut of_method = dump.cases.iter().filter(|other| other.method == case.method);
    of_method.clone().find(suits).or_else(|| of_method.next()).is_some_and(|first| std::ptr::eq(first, case))
}

/// Explores the method, if this is the case to do it from. Gives what became of the made-up calls, and the earliest
/// stage that disagrees on one of them or on the recorded arguments.
pub(super) fn explore(
    executor: &mut Executor,
    call: Call,
    stages: &[TypedStage],
    options: &Options,
) -> Option<(Explored, Option<Disagreement>)> {
    if options.explore == 0 || !lends_state(call.dump, call.case) {
        return None;
    }
    let mut explored = Explored::default();
    Some(match Subject::of(call.case, stages, options) {
        Err(cause) => (Explored::none_of(options.explore, cause), None),
        Ok(subject) => {
            let found = search(executor, call, subject, options, &mut explored);
            (explored, found)
        }
    })
}

/// What is explored of a method.
struct Subject<'a> {
    /// Of the arguments, receiver first.
    types: Vec<JavaType>,
    bytecode: &'a Graph,
    /// The stages that hold for any arguments, without repeats.
    later: Vec<(&'a String, &'a Graph)>,
    pool: Pool,
}

impl<'a> Subject<'a> {
    /// Fails with the reason why the method cannot be explored.
    fn of(case: &Case, stages: &'a [TypedStage], options: &Options) -> Result<Subject<'a>, &'static str> {
        let signature = MethodName::parse(&case.method).and_then(|method| method.signature());
        let bytecode = stages.first().and_then(|stage| stage.graph.clone().ok()).filter(|_| case.skipped.is_none());
        let ((mut types, _), bytecode) = signature.zip(bytecode).ok_or("no call of the method can be replayed")?;
        if types.iter().all(|ty| *ty == JavaType::Ref) {
            return Err("the method has no primitive parameter to vary");
        }
        if case.args.len() > types.len() {
            types.insert(0, JavaType::Ref);
        }
        let general = stages[1..].iter().filter(|stage| !stage.bound);
        let mut later: Vec<_> = general.filter_map(|stage| Some((&stage.name, *stage.graph.as_ref().ok()?))).collect();
        let pool = Pool::around(later.iter().map(|(_, graph)| *graph).chain([bytecode]));
        later.retain(|(name, _)| options.stage.as_ref().is_none_or(|wanted| wanted == *name));
        later.dedup_by(|(_, graph), (_, previous)| previous.runs_like(graph));
        if later.is_empty() {
            return Err("the method has no later graph that holds for other arguments");
        }
        Ok(Subject { types, bytecode, later, pool })
    }
}

/// The earliest stage that disagrees on the recorded arguments, or on a seeded list, which is then shrunk.
fn search(
    executor: &mut Executor,
    call: Call,
    Subject { types, bytecode, later, pool }: Subject,
    options: &Options,
    explored: &mut Explored,
) -> Option<Disagreement> {
    let Call { dump, case, .. } = call;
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
    let lists = [case.args.clone()].into_iter().chain(draws.by_ref().take(options.explore as usize));
    for (number, args) in lists.enumerate() {
        if earliest == 0 {
            break;
        }
        let compared = explorer.compare(&graphs[..earliest], &args);
        if number > 0 {
            explored.add(compared.as_ref().err().map(String::as_str));
        }
        if let Ok(Some((position, _))) = compared {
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
        self.compare(graphs, args).ok().flatten()
    }

    /// The same, but it fails with the reason if it found nothing and could not compare every graph.
    fn compare(&mut self, graphs: &[&Graph], args: &[Value]) -> Result<Option<(usize, Difference)>, String> {
        let call = Call { args, ..self.call };
        let plan = Plan::new(self.bytecode, self.max_steps.min(MAX_STEPS));
        let run = self.executor.execute(call, plan.clone());
        run.outcome.as_ref().map_err(|stop| format!("in `bytecode`, {}", stop.message()))?;
        let mut referee = Referee::new(call, Standard::of_bytecode(run), self.max_steps.min(MAX_LATER_STEPS));
        let mut gap = None;
        for (position, graph) in graphs.iter().enumerate() {
            let (run, ruling) = referee.try_stage(self.executor, graph, false);
            self.steps += run.steps;
            match ruling {
                Ruling::Pass => {}
                Ruling::Open(_, reason) => gap = gap.or(Some(reason)),
                Ruling::Mismatch(_) if self.executor.depends_on_addresses(call, &plan) => {
                    return Err("the outcome depends on where objects lie".into());
                }
                Ruling::Mismatch(mismatch) => return Ok(Some((position, mismatch.difference))),
            }
        }
        gap.map_or(Ok(None), |reason| Err(format!("in a later stage, {reason}")))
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
