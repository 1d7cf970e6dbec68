//! What `show` and a case's page say beyond its result: the traces of the stage at fault and of the last good one.

use super::case_text::unchecked_suspects;
use super::graph::{Changes, FirstDifference, Picture, Traced, trail};
use super::replayed::{Replayed, ReplayedStage};
use super::sources::Sources;
use super::text::{compilers, printable};
use super::tier::is_optimized;
use super::whereabouts::{self, Changed};
use crate::corpus::model::Against;
use crate::ir::{Node, Rewrite, SourceLine};
use crate::verdict::{Detailed, Producers, Verdict};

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
        Some(format!("The earlier graph {good}. The later one {bad}."))
    }
}

/// One case, replayed slowly.
pub(crate) struct Explanation<'d> {
    /// That of the call that is explained, which for a finding is not the recorded one.
    pub(super) result: &'d Detailed,
    pub(super) arguments: String,
    pub(super) expected: String,
    pub(super) compiler: String,
    /// The first stage that went wrong, or else the first that ran. For one without a graph, the graph before it.
    pub(super) stage: Option<Traced<'d>>,
    /// The name of the stage without a graph that `stage` stands in for.
    pub(super) leads_to: Option<&'d str>,
    pub(super) comparison: Option<Comparison<'d>>,
    /// What is known of the stages before the two, on a call that no JVM has made.
    pub(super) before: Option<String>,
    /// The line of the node that goes wrong, and the calls that it is inlined into.
    pub(super) suspect_lines: Vec<SourceLine>,
    pub in_program: Vec<String>,
    pub in_graal: Vec<String>,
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

fn stages_before(case: &Replayed) -> Option<String> {
    let recording = case.dump.recording(case.case);
    if recording.against() != Against::FirstStage {
        return unchecked_suspects(case.result);
    }
    let bytecode = case.trace_at(0, 1).map(|stage| stage.trace.result);
    let is_scripted = recording.witness.is_some_and(|witness| witness.script.is_some());
    Some(match bytecode.filter(|_| !is_scripted) {
        Some(own) if own.verdict == Verdict::Pass => {
            "`bytecode` ends as the earlier graph does, so suspect the later one".into()
        }
        other => {
            let why =
                other.and_then(|own| own.reason).map(|reason| format!(" (`bytecode`: {reason})")).unwrap_or_default();
            format!("those before the earlier graph could not be checked on this input{why}")
        }
    })
}

/// The rewrite that made the bad graph of the good one, and its node.
fn rewrite<'a, 'd>(good: &Traced<'d>, bad: &'a Traced) -> Option<(&'a Rewrite, &'d Node)> {
    let rewrite = bad.rewrite.as_ref().filter(|own| good.rewrite.as_ref() != Some(own))?;
    Some((rewrite, good.nodes.get(&rewrite.node)?))
}

impl<'d> Explanation<'d> {
    /// The last `keep` steps are kept.
    pub fn new(case: &Replayed<'d>, keep: usize, sources: &Sources) -> Explanation<'d> {
        let up_to_focus = case.stages.get(..=focus(case)).unwrap_or_default();
        let stage = up_to_focus.iter().rev().find_map(|stage| case.trace(stage, keep));
        let focus = up_to_focus.last();
        let leads_to = focus.filter(|focus| focus.position.is_none()).map(|focus| focus.result.name.as_str());
        let bad = focus.filter(|focus| focus.result.verdict == Verdict::Mismatch);
        let mut explanation = Explanation {
            result: case.result,
            arguments: case.arguments(),
            expected: case.expected(),
            compiler: compilers(&Producers::of(case.dump, &case.result.file)),
            comparison: bad.and_then(|bad| compare(case, stage.as_ref()?, bad.position?)),
            before: bad.and(case.result.held_against.as_ref()).and_then(|_| stages_before(case)),
            stage,
            leads_to,
            suspect_lines: Vec::new(),
            in_program: Vec::new(),
            in_graal: Vec::new(),
        };
        if bad.is_some() && leads_to.is_none() {
            explanation.locate_fault(sources);
        }
        explanation
    }

    fn locate_fault(&mut self, sources: &Sources) {
        let (Some(bad), method) = (&self.stage, &self.result.method) else { return };
        let stamp = self.result.wrong_stamps.iter().find(|wrong| wrong.stage == bad.name && wrong.method == *method);
        let rule = self.result.broken_rules.iter().find(|broken| broken.stage == bad.name);
        let named = stamp.map(|wrong| wrong.node).or(rule.and_then(|broken| broken.node));
        let named = named.and_then(|id| bad.nodes.get(&id).copied());
        let Some(Comparison { good, changes, first_difference }) = &self.comparison else {
            let last = named.or_else(|| bad.nodes.get(&bad.result_node()?).copied());
            self.in_program = whereabouts::in_program(method, &Vec::from_iter(last), &[], sources);
            return;
        };
        let changed =
            [Changed { graph: good, marks: &changes.in_good }, Changed { graph: bad, marks: &changes.in_bad }];
        let rewrite = rewrite(good, bad);
        let first = first_difference.as_ref();
        let differing = first.into_iter().flat_map(|first| [good.nodes[&first.seen_at], bad.nodes[&first.bad_node]]);
        let mut trail = Vec::from_iter(differing.chain(trail(changes, good, bad, first)));
        trail.extend(named.or(rewrite.map(|(_, node)| node)));
        self.in_program = whereabouts::in_program(method, &trail, &changed, sources);
        self.suspect_lines = whereabouts::parting(method, &trail, &changed);
        self.in_graal = match rewrite {
            Some((rewrite, node)) => whereabouts::of_rewrite(rewrite, node, sources),
            None => whereabouts::of_new_nodes(changed[1], &trail, sources),
        };
    }

    /// Whose outcome is expected.
    pub(super) fn expected_title(&self) -> String {
        format!("Expected, from {}", self.result.held_against.as_deref().map_or("the JVM".into(), printable))
    }

    /// What to call the two graphs. Without the JVM's word, neither is known to be good.
    pub(super) fn titles(&self) -> [&'static str; 2] {
        if self.result.held_against.is_some() { ["Earlier", "Later"] } else { ["Last good", "First bad"] }
    }

    /// The last good graph, if there is one, and then the explained one, each cut to about `most` nodes.
    pub(super) fn pictures(&self, most: usize) -> Vec<Picture> {
        let Some(stage) = &self.stage else { return Vec::new() };
        let Some(Comparison { good, changes, first_difference }) = &self.comparison else {
            let next = self.leads_to.map(|next| format!(", the last graph before {next}")).unwrap_or_default();
            return vec![Picture::new(format!("Stage {}{next}", stage.name), stage, &Default::default(), None, most)];
        };
        let (in_good, in_bad) = first_difference.as_ref().map(|first| (first.good_node, first.bad_node)).unzip();
        let [earlier, later] = self.titles();
        vec![
            Picture::new(format!("{earlier}: {}", good.name), good, &changes.in_good, in_good, most),
            Picture::new(format!("{later}: {}", stage.name), stage, &changes.in_bad, in_bad, most),
        ]
    }

    /// The pictures as one graph in Graphviz's language, unless the stage has no graph.
    pub fn dot(&self, most: usize) -> Option<String> {
        self.stage.as_ref().map(|_| super::graph::dot(&self.pictures(most)))
    }
}
