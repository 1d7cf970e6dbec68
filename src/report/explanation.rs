//! What `show` and a case's page say beyond its result: the traces of the stage at fault and of the last good one.

use super::graph::{Changes, FirstDifference, Picture, Traced};
use super::replayed::{Replayed, ReplayedStage};
use super::text::compilers;
use super::tier::is_optimized;
use crate::verdict::{Producers, Verdict};

/// The last good stage, and how the first bad one differs from it.
pub(super) struct Comparison<'d> {
    pub good: Traced<'d>,
    pub changes: Changes,
    pub first_difference: Option<FirstDifference>,
}

impl Comparison<'_> {
    /// Where the two stages left their graphs, if one of them did.
    pub fn deoptimizations(&self, bad: &Traced) -> Option<String> {
        let exits = [self.good.deoptimization(), bad.deoptimization()];
        exits.iter().flatten().next()?;
        let [good, bad] = exits.map(|exit| exit.unwrap_or_else(|| "did not deoptimize".into()));
        Some(format!("The last good graph {good}. The first bad one {bad}."))
    }
}

/// One case, replayed slowly.
pub(crate) struct Explanation<'d> {
    pub(super) arguments: String,
    pub(super) expected: String,
    pub(super) compiler: String,
    /// The first stage that went wrong, or else the first that ran. For one without a graph, the graph before it.
    pub(super) stage: Option<Traced<'d>>,
    /// The name of the stage without a graph that `stage` stands in for.
    pub(super) leads_to: Option<&'d str>,
    pub(super) comparison: Option<Comparison<'d>>,
}

/// The stage that most needs explaining.
fn focus(case: &Replayed) -> usize {
    let first = |is_it: &dyn Fn(&ReplayedStage) -> bool| case.stages.iter().position(is_it);
    let wrong_stamp = case.result.wrong_stamps.first();
    (first(&|stage| stage.result.verdict == Verdict::Mismatch))
        .or_else(|| first(&|stage| case.result.broken_rules.iter().any(|broken| stage.result.name == broken.stage)))
        .or_else(|| first(&|stage| wrong_stamp.is_some_and(|wrong| stage.result.name == wrong.stage)))
        .or_else(|| first(&|stage| stage.result.verdict == Verdict::Invalid || stage.details.compiler_crash))
        .unwrap_or(0)
}

fn compare<'d>(case: &Replayed<'d>, bad: &Traced, position: usize) -> Option<Comparison<'d>> {
    // What the parser made comes from the bytecode, and not from another compilation's last phase.
    let before = if is_optimized(&bad.name) { position } else { position.min(1) };
    let good =
        (0..before).rev().find_map(|position| match case.stage_at(position).map(|stage| stage.result.verdict) {
            Some(Verdict::Pass) => case.trace_at(position, 1),
            Some(_) => None,
            None => case.trace_at(position, 1).filter(|stage| stage.trace.result.verdict == Verdict::Pass),
        })?;
    let changes = Changes::between(&good, bad);
    Some(Comparison { first_difference: changes.first_difference(&good, bad), good, changes })
}

impl<'d> Explanation<'d> {
    /// The last `keep` steps are kept.
    pub fn new(case: &Replayed<'d>, keep: usize) -> Explanation<'d> {
        let up_to_focus = case.stages.get(..=focus(case)).unwrap_or_default();
        let stage = up_to_focus.iter().rev().find_map(|stage| case.trace(stage, keep));
        let focus = up_to_focus.last();
        let leads_to = focus.filter(|focus| focus.position.is_none()).map(|focus| focus.result.name.as_str());
        let bad = focus.filter(|focus| focus.result.verdict == Verdict::Mismatch);
        let comparison = bad.and_then(|bad| compare(case, stage.as_ref()?, bad.position?));
        let producers = Producers::of(case.dump, &case.result.file);
        let (arguments, expected, compiler) = (case.arguments(), case.expected(), compilers(&producers));
        Explanation { arguments, expected, compiler, stage, leads_to, comparison }
    }

    /// The last good graph, if there is one, and then the explained one, each cut to about `most` nodes.
    pub(super) fn pictures(&self, most: usize) -> Vec<Picture> {
        let Some(stage) = &self.stage else { return Vec::new() };
        let Some(Comparison { good, changes, first_difference }) = &self.comparison else {
            let next = self.leads_to.map(|next| format!(", the last graph before {next}")).unwrap_or_default();
            return vec![Picture::new(format!("Stage {}{next}", stage.name), stage, &Default::default(), None, most)];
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
