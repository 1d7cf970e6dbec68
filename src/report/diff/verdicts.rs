//! How the cases of two runs are judged differently.

use crate::checks::Options;
use crate::report::tier::depth_name;
use crate::report::{Judged, Results};
use crate::verdict::{CaseResult, Depth, Detailed, Finding, Verdict};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Section {
    Broken,
    Fixed,
    Changed,
    Added,
    Removed,
}

pub(super) const SECTIONS: [(Section, &str); 5] = [
    (Section::Broken, "Broken"),
    (Section::Fixed, "Fixed"),
    (Section::Changed, "Changed"),
    (Section::Added, "Added"),
    (Section::Removed, "Removed"),
];

pub(super) struct Change<'a> {
    pub section: Section,
    /// The case as it is now, or as it was before it was removed.
    pub case: &'a CaseResult,
    pub how: String,
}

/// The old and the new result of an id.
pub(super) type Pair<'a> = [Option<&'a Judged>; 2];

/// The calls that one test makes of one method.
type Calls<'a> = (&'a str, &'a str);

fn calls_of(case: &CaseResult) -> Calls<'_> {
    (&case.test, &case.method)
}

/// What it takes to judge a case that only one of the runs has. A fresh capture gives a call a new id if its input holds
/// an address or a clock, so such a case is held against the same test's calls of the same method in the other run.
pub(super) struct Comparison<'a> {
    options: [Options; 2],
    /// The old cases that the new run lacks.
    gone: FxHashMap<Calls<'a>, Vec<&'a Detailed>>,
    still_called: FxHashSet<Calls<'a>>,
    /// The classes whose dumps the new capture did not replace, for no listed cause.
    left_behind: FxHashSet<&'a str>,
}

impl<'a> Comparison<'a> {
    pub fn new([old, new]: [&'a Results; 2], pairs: &[Pair<'a>]) -> Comparison<'a> {
        let mut gone: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for case in pairs.iter().filter_map(|[old, new]| old.filter(|_| new.is_none())) {
            gone.entry(calls_of(&case.result)).or_default().push(&case.result);
        }
        let left_behind = new.noted_classes().iter().filter(|noted| !noted.record.earlier_dumps.is_empty());
        Comparison {
            options: [old, new].map(|results| results.settings.options()),
            gone,
            still_called: new.cases.iter().map(|case| calls_of(&case.result)).collect(),
            left_behind: left_behind.filter(|noted| noted.cause.is_none()).map(|noted| &*noted.record.class).collect(),
        }
    }

    pub fn change(&self, pair: Pair<'a>) -> Option<Change<'a>> {
        let (case, (section, how)) = match pair {
            [Some(old), Some(new)] => (new, self.between(&old.result, new)?),
            [None, Some(new)] => (new, self.added(new)),
            [Some(old), None] => (old, self.removed(&old.result)),
            [None, None] => return None,
        };
        Some(Change { section, case: &case.result, how })
    }

    fn added(&self, new: &Judged) -> (Section, String) {
        let broken_from = |old: &&Detailed| self.between(old, new).filter(|(section, _)| *section == Section::Broken);
        let is_news = |finding: &Finding| finding.is_in(&new.result) && !is_listed(new);
        let complaint = match self.gone.get(&calls_of(&new.result)) {
            Some(gone) => gone.iter().map(broken_from).reduce(Option::and).flatten().map(|(_, how)| how),
            None if is_fault(new.result.verdict) && !is_listed(new) => Some(state(&new.result)),
            None => Finding::ALL.iter().copied().find(is_news).map(|finding| finding.words().into()),
        };
        complaint.map_or((Section::Added, state(&new.result)), |how| (Section::Broken, format!("a new case: {how}")))
    }

    fn removed(&self, old: &Detailed) -> (Section, String) {
        match self.left_behind.contains(old.test.as_str()) && !self.still_called.contains(&calls_of(old)) {
            true => (Section::Broken, format!("{} → no longer captured", state(old))),
            false => (Section::Removed, state(old)),
        }
    }

    fn between(&self, old: &Detailed, judged: &Judged) -> Option<(Section, String)> {
        let new = &judged.result;
        let has_other_verdict = (old.verdict, &old.first_bad_stage) != (new.verdict, &new.first_bad_stage);
        let verdicts = || format!("{} → {}", state(old), state(new));
        if old.verdict != new.verdict
            && (old.verdict == Verdict::Pass || is_fault(new.verdict) && !is_fault(old.verdict))
        {
            return Some((Section::Broken, verdicts()));
        }
        let found = Finding::ALL.into_iter().find(|finding| finding.is_in(new) && !finding.is_in(old));
        let worse = (found.filter(|_| !is_listed(judged)).map(|finding| format!("new {}", finding.words())))
            .or_else(|| earlier_fault(old, judged).then(verdicts))
            .or_else(|| lost_depth(old, new));
        match worse {
            Some(how) => Some((Section::Broken, how)),
            None if has_other_verdict && new.verdict == Verdict::Pass => Some((Section::Fixed, verdicts())),
            None if has_other_verdict => Some((Section::Changed, verdicts())),
            None => {
                let how =
                    self.finding_change(old, new).or_else(|| stage_change(old, new)).or_else(|| depth_change(old, new));
                how.map(|how| (Section::Changed, how))
            }
        }
    }

    /// A finding that only one of the runs looked for has neither come nor gone.
    fn finding_change(&self, old: &Detailed, new: &Detailed) -> Option<String> {
        let [before, after] = &self.options;
        let is_comparable = |finding: &Finding| finding.is_sought_by(before) == finding.is_sought_by(after);
        let finding =
            Finding::ALL.into_iter().filter(is_comparable).find(|finding| finding.is_in(old) != finding.is_in(new))?;
        Some(format!("{} {}", if finding.is_in(new) { "new" } else { "no more" }, finding.words()))
    }
}

fn state(case: &CaseResult) -> String {
    case.first_bad_stage.as_ref().map_or_else(|| case.verdict.to_string(), |stage| format!("mismatch from {stage}"))
}

fn is_fault(verdict: Verdict) -> bool {
    matches!(verdict, Verdict::Mismatch | Verdict::Invalid)
}

/// Whether the expectations of its run know of all that is wrong with the case.
fn is_listed(case: &Judged) -> bool {
    case.gate.listed.is_some() && !case.fails()
}

/// Whether a mismatch now begins at a stage that used to pass, so that an old fault would hide a new one.
fn earlier_fault(old: &Detailed, new: &Judged) -> bool {
    let Some(stage) = new.result.first_bad_stage.as_ref().filter(|_| !is_listed(new)) else { return false };
    old.first_bad_stage.as_ref().is_some_and(|before| before != stage) && old.passes_stage(stage)
}

fn depths(old: &Detailed, new: &Detailed) -> String {
    format!("checked to {} → {}", depth_name(old.checked_to()), depth_name(new.checked_to()))
}

/// A tier in which no phase changes the graph any more has no stage, and that is no loss.
fn lost_depth(old: &Detailed, new: &Detailed) -> Option<String> {
    let (before, after) = (old.checked_to(), new.checked_to());
    let is_lost = match [old, new].map(|case| Depth::first_gap(&case.stages)) {
        [Some(old_gap), Some(new_gap)] => new_gap < old_gap,
        [None, None] => before >= Depth::Final || after < Depth::Parsed,
        _ => true,
    };
    (is_lost && after < before).then(|| depths(old, new))
}

fn stage_change(old: &Detailed, new: &Detailed) -> Option<String> {
    let mut aligned = old.stages.iter().zip(&new.stages).take_while(|(before, after)| before.name == after.name);
    let (before, after) = aligned.find(|(before, after)| before.verdict != after.verdict)?;
    Some(format!("stage {}: {} → {}", after.name, before.verdict, after.verdict))
}

fn depth_change(old: &Detailed, new: &Detailed) -> Option<String> {
    (old.checked_to() < Depth::Final && new.checked_to() >= Depth::Final).then(|| depths(old, new))
}
