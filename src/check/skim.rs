//! Spares a long case most of its stages, if the graphs that enter and leave each compilation pass.

use super::execution::{Execution, Executor, Plan};
use super::options::Options;
use super::referee::Referee;
use super::stage_names::Depth;
use crate::corpus::{TypedStage, address};
use crate::ir::Graph;
use rustc_hash::{FxHashMap, FxHashSet};

/// From so many steps of `bytecode` on, running a stage costs far more than translating it.
const LONG_CASE: u64 = 1_000_000;
/// Each stage still runs so far, which finds an ill-formed graph and what goes wrong in a loop's first rounds.
const GLANCE: u64 = 50_000;

/// The passing runs of a long case's milestones, by the addresses of their graphs.
pub(super) struct Skim<'a>(FxHashMap<usize, Execution<'a>>);

impl<'a> Skim<'a> {
    /// There is none if every stage has to run.
    pub fn of(
        executor: &mut Executor,
        referee: &mut Referee<'a>,
        stages: &[TypedStage<'a>],
        options: &Options,
    ) -> Option<Skim<'a>> {
        let is_long = referee.standard.passing_run().is_some_and(|run| run.steps >= LONG_CASE);
        if !is_long || !options.skims || options.stage.is_some() {
            return None;
        }
        let graphs: Vec<&Graph> = stages.iter().map(|stage| stage.graph.clone().ok()).collect::<Option<_>>()?;
        let is_first =
            |index| stages.get(index).is_none_or(|it: &TypedStage| Depth::of_stage(&it.name) == Depth::Parsed);
        let is_milestone = |&index: &usize| {
            is_first(index) || is_first(index + 1) || options.required_stages.contains(&stages[index].name)
        };
        let mut seen = FxHashSet::default();
        let milestones = (1..stages.len()).filter(is_milestone).map(|index| graphs[index]);
        let milestones: Vec<_> = milestones.filter(|graph| seen.insert(address(graph))).collect();
        let mut runs = FxHashMap::default();
        for (index, graph) in milestones.iter().enumerate() {
            referee.look_ahead(executor, milestones[index..].iter().copied());
            let (run, ruling) = referee.try_stage(executor, graph, true);
            if !ruling.passes() || run.wrong_stamp.is_some() {
                referee.start_over();
                return None;
            }
            runs.insert(address(graph), run);
        }
        Some(Skim(runs))
    }

    pub fn passed(&self, graph: &Graph) -> Option<&Execution<'a>> {
        self.0.get(&address(graph))
    }

    /// Whether a stage is no milestone, and shows nothing amiss at a glance.
    pub fn skips(&self, executor: &mut Executor, referee: &Referee, graph: &Graph) -> bool {
        self.passed(graph).is_none() && {
            let run = executor.execute(referee.call, Plan::new(graph, GLANCE));
            run.ran_out_of_steps() && run.wrong_stamp.is_none()
        }
    }
}
