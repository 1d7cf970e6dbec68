//! How one case is judged differently in two runs.

use crate::check::stage_names::Depth;
use crate::check::{CaseResult, Detailed, Finding, Options, Verdict};
use crate::report::tier::depth_name;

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

fn state(case: &CaseResult) -> String {
    case.first_bad_stage.as_ref().map_or_else(|| case.verdict.to_string(), |stage| format!("mismatch from {stage}"))
}

pub(super) fn compare<'a>([old, new]: [Option<&'a Detailed>; 2], options: &[Options; 2]) -> Option<Change<'a>> {
    let (old, new) = match (old, new) {
        (None, new) => return new.map(|case| Change { section: Section::Added, case, how: state(case) }),
        (Some(case), None) => return Some(Change { section: Section::Removed, case, how: state(case) }),
        (Some(old), Some(new)) => (old, new),
    };
    let is_fault = |verdict| matches!(verdict, Verdict::Mismatch | Verdict::Invalid);
    let section = match (old.verdict, new.verdict) {
        (before, after) if before == after => Section::Changed,
        (_, Verdict::Pass) => Section::Fixed,
        (before, after) if before == Verdict::Pass || (is_fault(after) && !is_fault(before)) => Section::Broken,
        _ => Section::Changed,
    };
    let how = if (old.verdict, &old.first_bad_stage) == (new.verdict, &new.first_bad_stage) {
        finding_change(old, new, options).or_else(|| stage_change(old, new)).or_else(|| depth_change(old, new))?
    } else {
        format!("{} → {}", state(old), state(new))
    };
    Some(Change { section, case: new, how })
}

/// A finding that only one of the runs looked for has neither come nor gone.
fn finding_change(old: &Detailed, new: &Detailed, [before, after]: &[Options; 2]) -> Option<String> {
    let is_comparable = |finding: &Finding| finding.is_sought_by(before) == finding.is_sought_by(after);
    let finding =
        Finding::ALL.into_iter().filter(is_comparable).find(|finding| finding.is_in(old) != finding.is_in(new))?;
    Some(format!("{} {}", if finding.is_in(new) { "new" } else { "no more" }, finding.words()))
}

fn stage_change(old: &Detailed, new: &Detailed) -> Option<String> {
    let mut aligned = old.stages.iter().zip(&new.stages).take_while(|(before, after)| before.name == after.name);
    let (before, after) = aligned.find(|(before, after)| before.verdict != after.verdict)?;
    Some(format!("stage {}: {} → {}", after.name, before.verdict, after.verdict))
}

fn depth_change(old: &Detailed, new: &Detailed) -> Option<String> {
    let (before, after) = (old.checked_to(), new.checked_to());
    ((before >= Depth::Final) != (after >= Depth::Final))
        .then(|| format!("checked to {} → {}", depth_name(before), depth_name(after)))
}
