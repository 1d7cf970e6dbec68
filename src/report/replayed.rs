//! A case's result, tied to the graphs that gave it.

use super::graph::Traced;
use super::text::fold_equal_elements;
use crate::checks::{Options, trace};
use crate::corpus::{Case, Dump};
use crate::verdict::{Detailed, StageDetails, StageResult};

/// A case with the result that it gave under these options.
pub(crate) struct Replayed<'d> {
    pub(super) dump: &'d Dump,
    pub(super) case: &'d Case,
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
        let recording = dump.recording(case);
        let has_graph: Vec<bool> = recording.stages().map(|stage| stage.graph.is_ok()).collect();
        let positions = recording.positions_of(result.stages.iter().map(|stage| &*stage.name));
        let tie = |((result, details), position): (_, Option<usize>)| ReplayedStage {
            result,
            details,
            position: position.filter(|position| has_graph[*position]),
        };
        Replayed { dump, case, options, result, stages: result.detailed_stages().zip(positions).map(tie).collect() }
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
        let of_stand_in = || trace::trace(self.dump, self.case, 0, self.options, 0).expected;
        let of_jvm = || crate::verdict::describe_expected(self.dump, self.case);
        fold_equal_elements(&if self.result.held_against.is_some() { of_stand_in() } else { of_jvm() })
    }
}
