//! Spares a long case most of its stages, if the graphs that enter and leave each compilation pass.

use crate::checks::options::Options;
use crate::corpus::address;
use crate::corpus::model::{Recording, Tier};
use crate::ir::Graph;
use crate::judging::{Candidate, Execution, GraphRunner, RunPlan, StageJudge, StageVerdict};
use rustc_hash::{FxHashMap, FxHashSet};

/// From so many steps of `bytecode` on, running a stage costs far more than translating it.
const LONG_CASE: u64 = 1_000_000;
/// Each stage still runs so far, which finds an ill-formed graph and what goes wrong in a loop's first rounds.
const GLANCE: u64 = 50_000;

/// The passing runs of a long case's milestones, by the addresses of their graphs.
pub(super) struct Skim<'a>(FxHashMap<usize, (Execution<'a>, StageVerdict)>);

impl<'a> Skim<'a> {
    /// There is none if every stage has to run.
    pub fn of(
        runner: &mut GraphRunner,
        judge: &mut StageJudge<'a>,
        recording: &Recording<'a>,
        options: &Options,
    ) -> Option<Skim<'a>> {
        let is_long = judge.baseline.passing_run().is_some_and(|run| run.steps >= LONG_CASE);
        if !is_long || !options.skims || options.stage.is_some() || recording.stages().any(|stage| stage.graph.is_err())
        {
            return None;
        }
        let graphs: Vec<_> = recording.compilations.iter().map(|compilation| compilation.graphs()).collect();
        let (mut milestones, mut seen) = (Vec::new(), FxHashSet::default());
        for (compilation, graphs) in recording.compilations.iter().zip(&graphs) {
            for (index, (stage, graph)) in compilation.stages.iter().zip(graphs).enumerate() {
                let is_milestone = stage.tier == Tier::Parsed
                    || index + 1 == graphs.len()
                    || options.required_stages.contains(&stage.name);
                if is_milestone && seen.insert(address(graph)) {
                    milestones.push(Candidate { graph, earlier: &graphs[..index] });
                }
            }
        }
        let mut runs = FxHashMap::default();
        for (index, milestone) in milestones.iter().enumerate() {
            judge.look_ahead(runner, *milestone, milestones[index + 1..].iter().map(|later| later.graph));
            let (run, verdict) = judge.judge(runner, *milestone, true);
            if !verdict.passes() || run.wrong_stamp.is_some() {
                return None;
            }
            runs.insert(address(milestone.graph), (run, verdict));
        }
        Some(Skim(runs))
    }

    pub fn passed(&self, graph: &Graph) -> Option<&(Execution<'a>, StageVerdict)> {
        self.0.get(&address(graph))
    }

    /// Whether a stage is no milestone, and shows nothing amiss at a glance.
    pub fn skips(&self, runner: &mut GraphRunner, judge: &StageJudge, graph: &Graph) -> bool {
        self.passed(graph).is_none() && {
            let run = runner.execute(judge.baseline.call, RunPlan::new(graph, GLANCE));
            run.ran_out_of_steps() && run.wrong_stamp.is_none()
        }
    }
}
