//! The sets of cases and steps that index.html counts, beyond those that its form can select. A count links to the rows
//! that have its tag.

use crate::corpus::without_ending;
use crate::report::methods::{MethodCount, Methods};
use crate::report::reach::{Reach, ReachCount};
use crate::report::summary::blockers_of;
use crate::report::text::clipped;
use crate::report::tier::{TIERS, tier};
use crate::report::unchecked::{self, Omission};
use crate::report::{Item, Judged, Report};
use crate::verdict::{Assumption, Finding, Proof, ProofKind, ProofVerdict, Verdict};
use rustc_hash::FxHashMap;
use std::fmt;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Tag<'a> {
    Fails,
    /// It fails in this way, in this method and at this stage.
    FailsAlike(&'a str, &'a str, Option<&'a str>),
    Reach(ReachCount),
    OfMethod(MethodCount),
    Finding(Finding),
    Blocked {
        is_later: bool,
        verdict: Verdict,
        blocker: &'a str,
    },
    Approximation(&'a str),
    Unchecked(Omission, &'a str),
    /// The position of the tier, and the phase unless the whole tier is meant.
    StepTo(usize, Option<&'a str>, ProofKind),
    Assumes(&'a Assumption, ProofVerdict),
    Obstacle(&'a str),
}

impl<'a> Tag<'a> {
    pub fn of_failure(item: Item<'a>) -> Option<Tag<'a>> {
        Some(Tag::FailsAlike(item.gate().failure.as_deref()?, item.method(), item.stage_at_fault().map(without_ending)))
    }

    /// The address of its rows.
    pub fn link(self) -> String {
        super::filter_link(&[("only", &self.to_string())])
    }
}

/// What the list says of its rows. It also stands in the address.
impl fmt::Display for Tag<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let text = match *self {
            Tag::Fails => "fails the run".into(),
            Tag::FailsAlike(failure, method, None) => format!("{method}: {failure}"),
            Tag::FailsAlike(failure, method, Some(stage)) => format!("{method} at {stage}: {failure}"),
            Tag::Reach(count) => count.words().into(),
            Tag::OfMethod(count) => format!("of a method that is counted under \"{}\"", count.words()),
            Tag::Finding(finding) => format!("with any {}", finding.words()),
            Tag::Blocked { is_later, verdict, blocker } => {
                format!("{verdict} in {} stage: {blocker}", if is_later { "a later" } else { "the first" })
            }
            Tag::Approximation(name) => format!("uses the approximation {name}"),
            Tag::Unchecked(what, reason) => format!("{}: {reason}", what.words()),
            Tag::StepTo(tier, None, kind) => format!("step to {}: {kind}", TIERS[tier]),
            Tag::StepTo(tier, Some(phase), kind) => format!("step to {phase} in {}: {kind}", TIERS[tier]),
            Tag::Assumes(assumption, verdict) => format!("{verdict}, assuming that {assumption}"),
            Tag::Obstacle(obstacle) => format!("unknown: {obstacle}"),
        };
        f.write_str(&clipped(&text, 4000))
    }
}

pub(super) struct Tagger<'a> {
    methods: FxHashMap<&'a str, Methods>,
}

impl<'a> Tagger<'a> {
    pub fn new(report: &Report<'a>) -> Self {
        Tagger { methods: Methods::by_method(report.results.cases.iter().map(|case| &case.result)) }
    }

    pub fn tags(&self, item: Item<'a>) -> Vec<Tag<'a>> {
        let mut tags = Vec::from_iter(Tag::of_failure(item).into_iter().flat_map(|alike| [Tag::Fails, alike]));
        tags.extend(unchecked::of(item).map(|(what, reason, _)| Tag::Unchecked(what, reason)));
        match item {
            Item::Case(case) => self.add_of_case(case, &mut tags),
            Item::Step(step) => add_of_step(step, &mut tags),
        }
        tags
    }

    fn add_of_case(&self, Judged { result, .. }: &'a Judged, tags: &mut Vec<Tag<'a>>) {
        let (reach, method) =
            (Reach::of([result].into_iter()), self.methods.get(&*result.method).copied().unwrap_or_default());
        tags.extend(ReachCount::ALL.into_iter().filter(|count| reach.count(*count) > 0).map(Tag::Reach));
        tags.extend(MethodCount::ALL.into_iter().filter(|count| method.count(*count) > 0).map(Tag::OfMethod));
        tags.extend(Finding::ALL.into_iter().filter(|finding| finding.is_in(result)).map(Tag::Finding));
        tags.extend(result.approximations.iter().map(|name| Tag::Approximation(name)));
        for is_later in [false, true] {
            tags.extend(blockers_of(result, is_later).into_iter().map(|(blocker, verdict)| Tag::Blocked {
                is_later,
                verdict,
                blocker,
            }));
        }
    }
}

fn add_of_step<'a>(step: &'a Proof, tags: &mut Vec<Tag<'a>>) {
    tags.extend([None, Some(without_ending(&step.to))].map(|phase| Tag::StepTo(tier(&step.to), phase, step.kind())));
    tags.extend(step.assumes.iter().map(|assumption| Tag::Assumes(assumption, step.verdict)));
    tags.extend(step.blocker().map(Tag::Obstacle));
}
