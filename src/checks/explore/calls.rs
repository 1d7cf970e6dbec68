//! Tries a method's stages on arguments that no test passed. The `bytecode` stage takes the JVM's place.

use super::harmless::{HARMLESS_DRAWS, harmless_calls};
use crate::checks::steps::recorded_assumptions;
use crate::inputs::{Generator, MadeUpCall, simpler};
use crate::semantics::layout::Hierarchy;
use crate::semantics::stop::Gap;

use crate::checks::workbench::{Check, Findings, Workbench};
use crate::confirm::Reproducer;
use crate::corpus::model::{Origin, Recording};
use crate::corpus::{Case, Dump};
use crate::ir::{Graph, JavaType};
use crate::judging::{Call, Candidate, Decided, GraphRunner, RunPlan, StageJudge};
use crate::reason::Reason;
use crate::verdict::{Detailed, Difference, Disagreement, Excuse, Explored};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

/// Boundary values make loops long, and those are better dropped than waited for.
const MAX_STEPS: u64 = 100_000;
/// A lowered graph needs more for the same work.
const MAX_LATER_STEPS: u64 = 1_000_000;
const MAX_SHRINKING_TRIES: usize = 2_000;
const MAX_SHRINKING_STEPS: u64 = 20_000_000;

pub(in crate::checks) struct ExploreCalls;

impl Check for ExploreCalls {
    fn check(&self, bench: &Workbench, found: &mut Findings) -> std::io::Result<()> {
        let starts = starting_cases(bench.dump);
        found.cases.par_iter_mut().with_max_len(1).for_each(|result| {
            let Some(case) = starts.get(&*result.method).filter(|case| case.id == result.id) else { return };
            let explore = || bench.with_runner(|runner| explore(runner, bench, case));
            match bench.work_on(&case.method, &case.id, explore) {
                (Ok((explored, disagreement)), time) => {
                    let (disagreement, call) = disagreement.unzip();
                    result.summary.disagreements.extend(disagreement);
                    result.disagreeing_call = call.map(Box::new);
                    result.explored = Some(explored);
                    result.time += time;
                }
                (Err(_), _) => *result = Detailed::invalid(case, Reason::own_fault()),
            }
        });
        Ok(())
    }
}

/// For each method, the case whose objects and statics its made-up calls have: the first with graphs for any arguments,
/// or else the first.
fn starting_cases(dump: &Dump) -> FxHashMap<&str, &Case> {
    let mut starts = FxHashMap::default();
    let recorded = || dump.cases.iter().filter(|case| dump.witness_of(case).is_none());
    for case in recorded().filter(|case| case.skipped.is_none()) {
        if !starts.contains_key(&*case.method) && dump.has_unbound_compilation(case) {
            starts.insert(&*case.method, case);
        }
    }
    for case in recorded() {
        starts.entry(&case.method).or_insert(case);
    }
    starts
}

/// A disagreement, and its call.
type Found = (Disagreement, Case);

/// Why a method gets none of its inputs.
#[derive(thiserror::Error, Debug)]
enum Unexplorable {
    #[error("no call of the method can be replayed")]
    WithoutCall,
    #[error("the method has no parameter or static field to vary")]
    NothingToVary,
    #[error("the method has no later graph that holds for other arguments")]
    NoLaterGraph,
}

/// What became of the made-up calls, and the earliest stage that disagrees on one of them or on the recorded arguments.
fn explore(runner: &mut GraphRunner, bench: &Workbench, case: &Case) -> (Explored, Option<Found>) {
    let (recording, options) = (bench.dump.recording(case), bench.options);
    let mut explored = Explored::default();
    match search(runner, bench, &recording, &mut explored) {
        Ok(found) => (explored, found),
        Err(why) => (Explored::none_of(options.explore, Reason::new(why)), None),
    }
}

/// The earliest stage that disagrees on the recorded arguments, or on a seeded list, which is then shrunk.
fn search(
    runner: &mut GraphRunner,
    bench: &Workbench,
    recording: &Recording,
    explored: &mut Explored,
) -> Result<Option<Found>, Unexplorable> {
    let (dump, options) = (bench.dump, bench.options);
    let (case, origin) = (recording.case, Origin::Call(recording.case));
    let bytecode =
        recording.bytecode.graph.clone().ok().filter(|_| case.skipped.is_none()).ok_or(Unexplorable::WithoutCall)?;
    let types = origin.parameters();
    let unbound: Vec<_> = recording.compilations.iter().filter(|compilation| !compilation.is_bound).collect();
    let graphs: Vec<_> = unbound.iter().map(|compilation| compilation.graphs()).collect();
    let stages = unbound.iter().zip(&graphs).flat_map(|(compilation, graphs)| compilation.stages_with_earlier(graphs));
    let mut later: Vec<_> = stages
        .filter(|(stage, _)| options.selects_stage(&stage.name))
        .filter_map(|(stage, earlier)| Some((&stage.name, Candidate { graph: stage.graph.clone().ok()?, earlier })))
        .collect();
    later.dedup_by(|(_, stage), (_, previous)| previous.graph.runs_like(stage.graph));
    let (names, stages): (Vec<_>, Vec<_>) = later.into_iter().unzip();
    let mut hierarchy = Hierarchy::new(dump, case).assuming(&recorded_assumptions(graphs.iter().flatten().copied()));
    hierarchy.learn_from(bytecode, true);
    let all_graphs = graphs.concat();
    let generator = || Generator::new(origin, case, all_graphs.iter().copied().chain([bytecode]), options.seed);
    let of_heaps = Some(generator().with_heaps_of(dump, &hierarchy, bench.variables(), bytecode, &all_graphs))
        .filter(Generator::varies_heaps);
    let of_numbers = types.iter().any(|ty| *ty != JavaType::Ref).then(generator);
    let mut generators: Vec<_> = of_numbers.into_iter().chain(of_heaps).collect();
    if generators.is_empty() {
        return Err(Unexplorable::NothingToVary);
    }
    if stages.is_empty() {
        return Err(Unexplorable::NoLaterGraph);
    }
    // The recorded objects lead deepest into the method, so every other call keeps them.
    let mut turns = (0..generators.len()).cycle();
    let mut draws = std::iter::from_fn(|| generators[turns.next()?].next());
    let recorded = || MadeUpCall { args: case.args.clone(), state: None };
    let mut explorer = Explorer { runner, dump, start: case, bytecode, max_steps: options.max_steps, steps: 0 };
    // One fault must not hide another before it, so the search goes on among the earlier stages.
    let (mut earliest, mut found) = (stages.len(), None);
    for (number, call) in [recorded()].into_iter().chain(draws.by_ref().take(options.explore as usize)).enumerate() {
        if earliest == 0 {
            break;
        }
        match explorer.compare(&stages[..earliest], &call) {
            Ok(disagreement) => {
                explored.compared += usize::from(number > 0);
                if let Some((position, _)) = disagreement {
                    earliest = position;
                    found = Some(call);
                }
            }
            Err(reason) if number > 0 => explored.drop_for(reason),
            Err(_) => {}
        }
    }
    let Some(mut call) = found else { return Ok(None) };
    if call.args != case.args || call.state.is_some() {
        explorer.shrink(stages[earliest], &mut call);
    }
    Ok(explorer.disagree(&stages[..=earliest], &call).map(|(position, difference)| {
        let varies_statics = call.state.as_ref().is_some_and(|state| state.statics != case.statics);
        let candidates = [recorded()].into_iter().chain(draws.take(HARMLESS_DRAWS)).map(|call| call.into_case(case));
        let (harmless, call) =
            (harmless_calls(explorer.runner, dump, bytecode, stages[position], candidates), call.into_case(case));
        let Reproducer { mut args, statics, program } = Reproducer::of(dump, &call, &types, &harmless);
        args.extend(statics.into_iter().filter(|_| varies_statics));
        (Disagreement { stage: names[position].clone(), difference, program, args }, call)
    }))
}

struct Explorer<'e, 'a> {
    runner: &'e mut GraphRunner,
    dump: &'a Dump,
    start: &'a Case,
    bytecode: &'a Graph,
    max_steps: u64,
    /// What the later stages have taken so far.
    steps: u64,
}

impl Explorer<'_, '_> {
    /// The position of the first stage that does not end as `bytecode` does.
    fn disagree(&mut self, stages: &[Candidate], call: &MadeUpCall) -> Option<(usize, Difference)> {
        self.compare(stages, call).ok().flatten()
    }

    /// The same, but it fails with the reason if it found nothing and could not compare every stage.
    fn compare(&mut self, stages: &[Candidate], call: &MadeUpCall) -> Result<Option<(usize, Difference)>, Reason> {
        let call = Call { dump: self.dump, case: call.state.as_ref().unwrap_or(self.start), args: &call.args };
        let run = self.runner.execute(call, RunPlan::new(self.bytecode, self.max_steps.min(MAX_STEPS)));
        run.outcome.as_ref().map_err(|stop| stop.reason().prefixed("in `bytecode`, "))?;
        if run.throws_answer_of_vm(self.dump) {
            return Err(Excuse::ExceptionOfVm.reason(""));
        }
        let mut judge = StageJudge::of_run(call, run, self.max_steps.min(MAX_LATER_STEPS));
        let mut gap = None;
        for (position, stage) in stages.iter().enumerate() {
            let (run, verdict) = judge.judge(self.runner, *stage, false);
            self.steps += run.steps;
            match verdict.decided {
                Decided::Pass => {}
                Decided::Open(..) if run.outcome == Err(Gap::LoopNotReached.into()) => {}
                Decided::Open(_, reason) => gap = gap.or(Some(reason)),
                Decided::Mismatch(mismatch) => return Ok(Some((position, mismatch.difference))),
            }
        }
        gap.map_or(Ok(None), |reason| Err(reason.prefixed("in a later stage, ")))
    }

    fn shrink(&mut self, stage: Candidate, call: &mut MadeUpCall) {
        let (mut tries, most_steps) = (0..MAX_SHRINKING_TRIES, self.steps + MAX_SHRINKING_STEPS);
        let mut progress = true;
        while std::mem::take(&mut progress) {
            for index in 0..call.args.len() {
                for candidate in simpler(&call.args[index]).into_iter().zip(&mut tries).map(|(candidate, _)| candidate)
                {
                    let previous = std::mem::replace(&mut call.args[index], candidate);
                    if self.steps < most_steps && self.disagree(&[stage], call).is_some() {
                        progress = true;
                        break;
                    }
                    call.args[index] = previous;
                }
            }
        }
    }
}
