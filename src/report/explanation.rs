//! What `show` and a case's page say beyond its result: the traces of the stage at fault and of the last good one.

use super::graph::{Changes, FirstDifference, Picture, Traced};
use crate::check::{self, CaseResult, Options, Verdict, trace};
use crate::corpus::{Case, Dump};

use super::summary::is_phase;

/// The last good stage, and how the first bad one differs from it.
pub(super) struct Comparison<'d> {
    pub good: Traced<'d>,
    pub changes: Changes,
    pub first_difference: Option<FirstDifference>,
}

/// One case, replayed slowly.
pub(crate) struct Explanation<'d> {
    pub(super) arguments: String,
    pub(super) expected: String,
    /// The first stage that went wrong, or else the first that ran; absent if it has no graph.
    pub(super) stage: Option<Traced<'d>>,
    pub(super) comparison: Option<Comparison<'d>>,
}

impl<'d> Explanation<'d> {
    /// `result` is what the case gave with these options. The last `keep` steps are kept.
    pub fn new(dump: &'d Dump, case: &Case, result: &CaseResult, options: &Options, keep: usize) -> Explanation<'d> {
        let stages = dump.stages(case);
        let trace_stage = |index: usize, keep| {
            let graph = stages[index].graph.clone().ok()?;
            Some(Traced::new(&stages[index].name, graph, trace::trace(dump, case, index, options, keep)))
        };
        // Names repeat, so results are tied to stages by their order.
        let mut verdicts = result.stages.iter().peekable();
        let verdicts: Vec<Option<Verdict>> =
            stages.iter().map(|stage| verdicts.next_if(|ran| ran.name == stage.name).map(|ran| ran.verdict)).collect();
        let first_with = |verdict| verdicts.iter().position(|given| *given == Some(verdict));
        let first_named = |name: &String| stages.iter().position(|stage| stage.name == *name);
        let first_bad = first_with(Verdict::Mismatch);
        let focus = first_bad
            .or_else(|| first_named(&result.wrong_stamps.first()?.stage))
            .or_else(|| first_with(Verdict::Invalid))
            .or_else(|| verdicts.iter().position(Option::is_some));
        let stage = focus.and_then(|index| trace_stage(index, keep));

        let comparison = first_bad.zip(stage.as_ref()).and_then(|(bad_index, bad)| {
            // What the parser made comes from the bytecode, and not from another compilation's last phase.
            let before = if is_phase(&bad.name) { bad_index } else { bad_index.min(1) };
            let good = (0..before).rev().find_map(|index| match verdicts[index] {
                Some(Verdict::Pass) => trace_stage(index, 1),
                Some(_) => None,
                None => trace_stage(index, 1).filter(|stage| stage.trace.result.verdict == Verdict::Pass),
            })?;
            let changes = Changes::between(&good, bad);
            Some(Comparison { first_difference: changes.first_difference(&good, bad), good, changes })
        });
        let (arguments, expected) = (check::describe_arguments(dump, case), check::describe_expected(dump, case));
        Explanation { arguments, expected, stage, comparison }
    }

    /// The last good graph, if there is one, and then the explained one, each cut to about `most` nodes.
    pub(super) fn pictures(&self, most: usize) -> Vec<Picture> {
        let Some(stage) = &self.stage else { return Vec::new() };
        let Some(Comparison { good, changes, first_difference }) = &self.comparison else {
            return vec![Picture::new(format!("Stage {}", stage.name), stage, &Default::default(), None, most)];
        };
        let (in_good, in_bad) = first_difference.as_ref().map(|first| (first.good_node, first.bad_node)).unzip();
        vec![
            Picture::new(format!("Last good: {}", good.name), good, &changes.in_good, in_good, most),
            Picture::new(format!("First bad: {}", stage.name), stage, &changes.in_bad, in_bad, most),
        ]
    }

    /// The pictures as one graph in Graphviz's language, unless the stage has no graph.
    pub fn dot(&self, most: usize) -> Option<String> {
        self.stage.as_ref().map(|_| super::graph::dot(&self.pictures(most)))
    }
}
