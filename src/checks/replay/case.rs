//! Goes through the stages of a case, and gathers their verdicts into its result.

use super::identities::Identities;
use super::skim::Skim;
use crate::checks::options::Options;
use crate::corpus::model::{Against, MachineCode, NoGraph, Recording, Stage};
use crate::corpus::{BYTECODE, COMPILED, Case, Dump, Outcome, address};
use crate::ir::Graph;
use crate::judging::{
    Candidate, Execution, GraphRunner, StageJudge, StageVerdict, runner_for, side_of_machine_code, stage_graph,
    stand_in, with_finding,
};
use crate::semantics::stop::{Gap, Stop};
use crate::verdict::{CaseResult, Detailed, StageDetails, StageResult, WrongStamp};
use rustc_hash::{FxHashMap, FxHashSet};

/// The result of a case, unless it lacks the stage that the options ask for.
pub(super) fn replay<'d>(
    runner: &mut GraphRunner,
    identities: &mut Identities<'d>,
    dump: &'d Dump,
    case: &'d Case,
    options: &Options,
) -> Option<Detailed> {
    let recording = &dump.recording(case);
    let machine_code = recording.machine_code.as_ref().filter(|_| options.selects_stage(COMPILED));
    let unjudged = recording.unjudged_stages();
    if machine_code.is_none() && !recording.stages().skip(unjudged).any(|stage| options.selects_stage(&stage.name)) {
        return None;
    }
    let mut own_runner = recording.witness.as_ref().map(|_| runner_for(recording));
    let runner = own_runner.as_mut().unwrap_or(runner);
    let mut judge = StageJudge::of_case(runner, dump, recording, options.max_steps, options.selects_stage(BYTECODE));
    let may_skim = judge.as_mut().ok().filter(|_| recording.witness.is_none());
    let skim = may_skim.and_then(|judge| Skim::of(runner, judge, recording, options));
    let (mut result, judged) = (Detailed::from(CaseResult::of(case)), FxHashMap::default());
    result.held_against = stand_in(dump, recording).map(|(name, _)| name);
    let mut replayer = CaseReplayer { runner, identities, dump, recording, judge, skim, result, judged };

    let graphs: Vec<_> = recording.compilations.iter().map(|compilation| compilation.graphs()).collect();
    let later = recording.compilations.iter().zip(&graphs).flat_map(|(own, graphs)| own.stages_with_earlier(graphs));
    let stages = [(&recording.bytecode, &[][..])].into_iter().chain(later).skip(unjudged);
    let stages: Vec<_> = stages.filter(|(stage, _)| options.selects_stage(&stage.name)).collect();
    for (index, (stage, earlier)) in stages.iter().enumerate() {
        replayer.replay_stage(stage, earlier, stages[index + 1..].iter().map(|(next, _)| *next));
    }
    if let Some(machine_code) = machine_code {
        replayer.add_machine_code(machine_code);
    }
    replayer.result.decide();
    Some(replayer.result)
}

struct CaseReplayer<'r, 'd> {
    runner: &'r mut GraphRunner,
    identities: &'r mut Identities<'d>,
    dump: &'d Dump,
    recording: &'r Recording<'d>,
    /// Or why the call cannot be replayed.
    judge: Result<StageJudge<'d>, Stop>,
    skim: Option<Skim<'d>>,
    result: Detailed,
    /// For each original graph, the position of its stage in the result.
    judged: FxHashMap<usize, usize>,
}

impl<'d> CaseReplayer<'_, 'd> {
    fn replay_stage<'s>(&mut self, stage: &Stage<'d>, earlier: &[&'d Graph], later: impl Iterator<Item = &'s Stage<'d>>)
    where
        'd: 's,
    {
        let CaseReplayer { runner, identities, dump, recording, judge, skim, result, judged } = self;
        let is_baseline = std::ptr::eq(stage, &recording.bytecode) && recording.against() == Against::Jvm;
        let identity = stage.graph.as_ref().ok().map(|graph| identities.of(runner, dump, graph));
        if let Some(twin) = identity.and_then(|identity| judged.get(&identity.original)) {
            return result.repeat_stage(*twin, &stage.name);
        }
        if let (false, Some(skim), Ok(judge), Ok(graph)) = (is_baseline, &skim, &judge, &stage.graph)
            && skim.skips(runner, judge, graph)
        {
            result.skipped_stages += 1;
            return;
        }
        judged.extend(identity.map(|identity| (identity.original, result.stages.len())));
        let compiler_crash = matches!(stage.graph, Err(NoGraph::CompilerCrash(_)));
        let details =
            StageDetails { graph: identity.and_then(|identity| identity.digest), compiler_crash, ..Default::default() };
        let mut enter = |verdict: &StageVerdict, run: Option<&Execution>| {
            enter_stage(result, dump, recording, &stage.name, verdict, run, details.clone());
        };
        match (judge, stage_graph(recording, stage)) {
            (_, Err(stop)) => enter(&StageVerdict::stopped(&stop), None),
            (Err(stop), _) => enter(&StageVerdict::stopped(stop), None),
            (Ok(judge), _) if is_baseline => match (&judge.baseline.run, judge.baseline.verdict.clone()) {
                (Some(run), verdict) => enter(&with_finding(runner, judge, recording.shows(), run, verdict), Some(run)),
                (None, verdict) => enter(&verdict, None),
            },
            (_, Ok(graph)) if let Some((run, verdict)) = skim.as_ref().and_then(|skim| skim.passed(graph)) => {
                enter(verdict, Some(run));
            }
            (Ok(judge), Ok(graph)) => {
                let mut seen = FxHashSet::default();
                let is_new = |graph: &&Graph| !judged.contains_key(&address(graph)) && seen.insert(address(graph));
                let later =
                    later.filter(|_| skim.is_none()).filter_map(|stage| stage.graph.clone().ok()).filter(is_new);
                let candidate = Candidate { graph, earlier };
                // Other threads would not follow a witness's script.
                if recording.witness.is_none() {
                    judge.look_ahead(runner, candidate, later);
                }
                let (run, verdict) = judge.judge(runner, candidate, true);
                enter(&with_finding(runner, judge, recording.shows(), &run, verdict), Some(&run));
            }
        }
    }

    fn add_machine_code(&mut self, code: &MachineCode) {
        let (verdict, not_run) = match (code, &mut self.judge) {
            (MachineCode::NotRun(why), _) => {
                (StageVerdict::stopped(&Gap::MachineCodeNotRun((*why).into()).into()), Some((*why).into()))
            }
            (_, Ok(judge)) => (judge.judge_machine_code(self.runner, code), None),
            (_, Err(stop)) => (StageVerdict::stopped(stop), None),
        };
        let details = StageDetails { not_run, ..StageDetails::default() };
        enter_stage(&mut self.result, self.dump, self.recording, COMPILED, &verdict, None, details);
    }
}

/// One stage of a case, judged by itself.
pub(super) struct LoneStage<'d> {
    pub graph: Option<&'d Graph>,
    /// A stage that stands for the JVM passes if it has an outcome.
    pub result: StageResult,
    pub max_steps: u64,
    pub expected: Option<Outcome>,
}

/// Replays the stage at this position.
pub(super) fn replay_alone<'d>(
    dump: &'d Dump,
    recording: &Recording<'d>,
    position: usize,
    options: &Options,
) -> Option<LoneStage<'d>> {
    let runner = &mut runner_for(recording);
    let stage = recording.stages().nth(position)?;
    let own = recording.compilations.iter().find(|own| own.stages.as_ptr_range().contains(&std::ptr::from_ref(stage)));
    let graphs = own.map(|own| own.graphs()).unwrap_or_default();
    let earlier = own.and_then(|own| own.stages_with_earlier(&graphs).find(|(other, _)| std::ptr::eq(*other, stage)));
    let (graph, mut expected) = (stage_graph(recording, stage), None);
    let tried = graph.clone().and_then(|graph| {
        let mut judge = StageJudge::of_case(runner, dump, recording, options.max_steps, false)?;
        expected = judge.baseline.expected().cloned();
        if position == 0 && recording.against() == Against::Jvm {
            return Ok((judge.baseline.verdict, options.max_steps));
        }
        let earlier = earlier.map_or(&[][..], |(_, earlier)| earlier);
        let (run, verdict) = judge.judge(runner, Candidate { graph, earlier }, false);
        Ok((verdict, run.plan.max_steps))
    });
    let (verdict, max_steps) = tried.unwrap_or_else(|stop| (StageVerdict::stopped(&stop), options.max_steps));
    Some(LoneStage { graph: graph.ok(), result: verdict.of_stage(&stage.name), max_steps, expected })
}

/// Adds a stage, and what it shows, to a case's result.
fn enter_stage(
    result: &mut Detailed,
    dump: &Dump,
    recording: &Recording,
    name: &str,
    verdict: &StageVerdict,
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
        details.resumed = run.resumed;
        details.deoptimized_at = run.deoptimized_at.clone().map(Box::new);
    }
    let kinds = run.map(|run| run.kinds).unwrap_or_default();
    match verdict.mismatch() {
        _ if summary.first_bad_stage.is_some() => {}
        None => summary.executed.extend(kinds.iter()),
        Some(mismatch) => {
            summary.first_bad_stage = Some(name.into());
            summary.compiled_sides_with =
                run.and_then(|_| side_of_machine_code(dump, recording, mismatch.actual.as_ref().ok()));
            summary.difference = Some(Box::new(mismatch.difference.clone()));
            summary.executed = kinds;
        }
    }
    details.wrong = verdict.mismatch().map(|mismatch| mismatch.wrong().into());
    details.blocker = verdict.blocker().map(Into::into);
    details.unknown_node = verdict.unknown_node().map(Into::into);
    details.excuses = verdict.excuses;
    result.push_stage(verdict.of_stage(name), details);
}
