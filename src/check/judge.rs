//! Goes through the stages of a case, and gathers the rulings into its result.

use super::details::{Detailed, StageDetails};
use super::digest::GraphDigest;
use super::execution::{Call, Execution, Executor, Plan, stage_graph};
use super::explore::explore;
use super::machine_code;
use super::options::Options;
use super::referee::Referee;
use super::result::{CaseResult, StageResult, Verdict, WrongStamp};
use super::ruling::Ruling;
use super::skim::Skim;
use super::stage_names::COMPILED;
use super::standard::Standard;
use crate::corpus::{BYTECODE, Case, Dump, NoGraph, TypedStage, Unfolder, address};
use crate::interp::Stop;
use crate::ir::Graph;
use rustc_hash::{FxHashMap, FxHashSet};

/// Replays cases of one dump.
pub(super) struct Judge<'d> {
    dump: &'d Dump,
    options: &'d Options,
    pub executor: Executor,
    /// By the addresses of graphs.
    identities: FxHashMap<usize, Identity>,
    /// For each digest, the graphs with it of which no two run alike.
    originals: FxHashMap<GraphDigest, Vec<&'d Graph>>,
}

#[derive(Clone, Copy)]
struct Identity {
    digest: Option<GraphDigest>,
    /// The address of the first graph that differs from this one only in source positions.
    original: usize,
}

impl<'d> Judge<'d> {
    pub fn new(dump: &'d Dump, unfolder: Unfolder, options: &'d Options) -> Self {
        let (identities, originals) = Default::default();
        let executor = Executor::new(options.check_stamps).with_unfolder(unfolder);
        Judge { dump, options, executor, identities, originals }
    }

    /// The result of a case, unless it lacks the stage that the options ask for.
    pub fn judge(&mut self, case: &'d Case) -> Option<Detailed> {
        let is_wanted = |name: &str| self.options.stage.as_ref().is_none_or(|wanted| wanted == name);
        let stages = self.dump.typed_stages(case);
        let compiled = case.compiled.as_ref().filter(|_| case.skipped.is_none() && is_wanted(COMPILED));
        let unrun = self.dump.why_machine_code_is_unrun(case).filter(|_| is_wanted(COMPILED));
        if compiled.is_none() && unrun.is_none() && !stages.iter().any(|stage| is_wanted(&stage.name)) {
            return None;
        }
        let call = Call::recorded(self.dump, case);
        let mut referee = open(&mut self.executor, call, self.options.max_steps, is_wanted(BYTECODE));
        let mut result = Detailed::from(CaseResult::of(case));
        let skim = referee.as_mut().ok().and_then(|it| Skim::of(&mut self.executor, it, &stages, self.options));
        // For each original graph, the position of its stage in the result.
        let mut judged = FxHashMap::default();
        for (index, stage) in stages.iter().enumerate().filter(|(_, stage)| is_wanted(&stage.name)) {
            let identity = stage.graph.as_ref().ok().map(|graph| self.identify(graph));
            let is_new = index > 0 && identity.is_some_and(|identity| !judged.contains_key(&identity.original));
            if let (true, Some(skim), Ok(referee), Ok(graph)) = (is_new, &skim, &referee, &stage.graph)
                && skim.skips(&mut self.executor, referee, graph)
            {
                result.skipped_stages += 1;
                continue;
            }
            let position = result.stages.len();
            let twin = identity.map(|identity| *judged.entry(identity.original).or_insert(position));
            if let Some(twin) = twin.filter(|twin| *twin != position) {
                result.repeat_stage(twin, &stage.name);
                continue;
            }
            let compiler_crash = matches!(stage.graph, Err(NoGraph::CompilerCrash(_)));
            let details = StageDetails {
                graph: identity.and_then(|identity| identity.digest),
                compiler_crash,
                ..Default::default()
            };
            let mut enter = |ruling: &Ruling, run: Option<&Execution>| {
                enter_stage(&mut result, call, &stage.name, ruling, run, details.clone());
            };
            match (&mut referee, stage_graph(case, stage)) {
                (_, Err(stop)) => enter(&Ruling::stopped(&stop), None),
                (Err(stop), _) => enter(&Ruling::stopped(stop), None),
                (Ok(Referee { standard, .. }), _) if index == 0 => enter(&standard.ruling, standard.bytecode.as_ref()),
                (_, Ok(graph)) if let Some(run) = skim.as_ref().and_then(|skim| skim.passed(graph)) => {
                    enter(&Ruling::Pass, Some(run));
                }
                (Ok(referee), Ok(graph)) => {
                    let later = stages[index + 1..].iter().filter(|stage| skim.is_none() && is_wanted(&stage.name));
                    let mut seen = FxHashSet::default();
                    let is_new = |graph: &&Graph| !judged.contains_key(&address(graph)) && seen.insert(address(graph));
                    let later = later.filter_map(|stage| stage.graph.clone().ok()).filter(is_new);
                    referee.look_ahead(&mut self.executor, [graph].into_iter().chain(later));
                    let (run, ruling) = referee.try_stage(&mut self.executor, graph, true);
                    enter(&ruling, Some(&run));
                }
            }
        }
        if let Some(compiled) = compiled {
            let ruling = match &mut referee {
                Ok(referee) => machine_code::rule(&mut self.executor, referee, compiled),
                Err(stop) => Ruling::stopped(stop),
            };
            enter_stage(&mut result, call, COMPILED, &ruling, None, StageDetails::default());
        }
        if let Some(why) = unrun {
            let ruling = Ruling::Open(Verdict::Unsupported, format!("the machine code was not run: {why}"));
            let details = StageDetails { not_run: Some(why.into()), ..StageDetails::default() };
            enter_stage(&mut result, call, COMPILED, &ruling, None, details);
        }
        result.decide();
        if let Some((explored, found)) = explore(&mut self.executor, call, &stages, self.options) {
            result.summary.disagreements.extend(found);
            result.explored = Some(explored);
        }
        Some(result)
    }

    fn identify(&mut self, graph: &'d Graph) -> Identity {
        *self.identities.entry(address(graph)).or_insert_with(|| {
            let digest = self.executor.digest(self.dump, graph);
            let Some(shape) = digest.filter(|_| !self.executor.is_folded(graph)) else {
                return Identity { digest, original: address(graph) };
            };
            let originals = self.originals.entry(shape).or_default();
            let original = originals.iter().copied().find(|other| other.runs_like(graph));
            originals.extend(original.is_none().then_some(graph));
            Identity { digest, original: address(original.unwrap_or(graph)) }
        })
    }
}

/// Runs `bytecode`, by which the later stages are measured.
fn open<'a>(executor: &mut Executor, call: Call<'a>, max_steps: u64, is_counted: bool) -> Result<Referee<'a>, Stop> {
    let Call { dump, case, .. } = call;
    let neither = || Stop::Invalid("ill-formed case: it has neither `expected` nor `skipped`".into());
    let expected = case.expected.as_ref().ok_or_else(neither)?;
    let stage = TypedStage { name: String::new(), graph: dump.typed_method_graph(&case.method), bound: false };
    let plan = stage_graph(case, &stage).map(|graph| Plan { is_counted, ..Plan::new(graph, max_steps) });
    let bytecode = plan.map(|plan| executor.execute(call, plan));
    Ok(Referee::new(call, Standard::of_jvm(executor, call, expected, bytecode), max_steps))
}

/// The result of one stage, and the steps that it was given.
pub(super) fn judge_alone(dump: &Dump, case: &Case, stage: &TypedStage, options: &Options) -> (StageResult, u64) {
    let (executor, call) = (&mut Executor::new(false), Call::recorded(dump, case));
    let tried = stage_graph(case, stage).and_then(|graph| {
        let mut referee = open(executor, call, options.max_steps, false)?;
        if stage.name == BYTECODE {
            return Ok((referee.standard.ruling, options.max_steps));
        }
        let (run, ruling) = referee.try_stage(executor, graph, false);
        Ok((ruling, run.plan.max_steps))
    });
    let (ruling, max_steps) = tried.unwrap_or_else(|stop| (Ruling::stopped(&stop), options.max_steps));
    (ruling.of_stage(&stage.name), max_steps)
}

/// Adds a stage, and what it shows, to a case's result.
fn enter_stage(
    result: &mut Detailed,
    call: Call,
    name: &str,
    ruling: &Ruling,
    run: Option<&Execution>,
    mut details: StageDetails,
) {
    let summary = &mut result.summary;
    if let Some(run) = run {
        for used in &run.approximations.names {
            if !summary.approximations.iter().any(|known| known == used) {
                summary.approximations.push((*used).into());
            }
        }
        summary.wrong_stamps.extend(run.wrong_stamp.clone().map(|wrong| WrongStamp { stage: name.into(), ..wrong }));
        (details.resumed, details.deoptimized_at) = (run.resumed, run.deoptimized_at.clone().map(Box::new));
    }
    let kinds = run.map(|run| run.kinds).unwrap_or_default();
    match ruling.mismatch() {
        _ if summary.first_bad_stage.is_some() => {}
        None => summary.executed.extend(kinds.iter()),
        Some(mismatch) => {
            summary.first_bad_stage = Some(name.into());
            summary.compiled_sides_with = run.and_then(|_| machine_code::side(call, mismatch.actual.as_ref().ok()));
            (summary.difference, summary.executed) = (Some(Box::new(mismatch.difference.clone())), kinds);
        }
    }
    details.wrong = ruling.mismatch().map(|mismatch| mismatch.wrong().into());
    result.push_stage(ruling.of_stage(name), details);
}
