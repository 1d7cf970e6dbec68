//! A case's result, tied to the graphs that gave it.

use super::graph::Traced;
use super::text::fold_equal_elements;
use crate::checks::{Options, trace};
use crate::corpus::{Case, Dump};
use crate::verdict::{Detailed, StageDetails, StageResult};

/// A case with the result that it gave under these options.
pub(crate) struct Replayed<'d> {
    pub(super) dump: &'d Dump,
    case: &'d Case,
    options: &'d Options,
    pub(super) result: &'d Detailed,
    pub(super) stages: Vec<ReplayedStage<'d>>,
}

pub(super) struct ReplayedStage<'d> {
    pub result: &'d StageResult,
    pub details: &'d StageDetails,
    /// Its position in [`Dump::stages`], if it has a graph.
    pub position: Option<usize>,
}

impl<'d> Replayed<'d> {
    pub fn new(dump: &'d Dump, case: &'d Case, result: &'d Detailed, options: &'d Options) -> Replayed<'d> {
        // Names repeat, so results are tied to stages by their order.
        let (dumped, mut next) = (dump.stages(case), 0);
        let tie = |(result, details): (&'d StageResult, _)| {
            let position = (next..dumped.len()).find(|position| dumped[*position].name == result.name);
            next = position.map_or(next, |position| position + 1);
            ReplayedStage { result, details, position: position.filter(|position| dumped[*position].graph.is_ok()) }
        };
        Replayed { dump, case, options, result, stages: result.detailed_stages().map(tie).collect() }
    }

    /// Replays a stage slowly, and keeps its last `keep` steps.
    pub(super) fn trace(&self, stage: &ReplayedStage, keep: usize) -> Option<Traced<'d>> {
        self.trace_at(stage.position?, keep)
    }

    /// The same for a position in [`Dump::stages`], which the options may have left out.
    pub(super) fn trace_at(&self, position: usize, keep: usize) -> Option<Traced<'d>> {
        let stage = self.dump.stages(self.case).into_iter().nth(position)?;
        let graph = stage.graph.ok()?;
        let deoptimization = self.stage_at(position).and_then(|stage| stage.details.deoptimized_at.as_deref());
        let trace = trace::trace(self.dump, self.case, position, self.options, keep);
        Some(Traced::new(&stage.name, graph, trace, deoptimization))
    }

    pub(super) fn stage_at(&self, position: usize) -> Option<&ReplayedStage<'d>> {
        self.stages.iter().find(|stage| stage.position == Some(position))
    }

    pub(super) fn arguments(&self) -> String {
        fold_equal_elements(&crate::verdict::describe_arguments(self.dump, self.case))
    }

    pub(super) fn expected(&self) -> String {
        fold_equal_elements(&crate::verdict::describe_expected(self.dump, self.case))
    }
}
