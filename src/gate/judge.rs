//! Whether one result fails the run.

use super::entry::{Entry, Listing};
use super::file::ExpectationsFile;
use crate::checks::Options;
use crate::corpus::{BYTECODE, COMPILED};
use crate::judging::Breakdown;
use crate::verdict::{Detailed, Finding, GateResult, Verdict, WrongStamp};

impl Finding {
    /// Whether a run with these options looks for the finding on purpose.
    pub fn is_sought_by(self, options: &Options) -> bool {
        match self {
            Finding::InvalidStage | Finding::CompilerCrash | Finding::BrokenRule => false,
            Finding::WrongStamp => options.check_stamps,
            Finding::Disagreement => options.explore > 0,
        }
    }

    /// Whether a case has the finding, other than as one more sign of the fault at its first bad stage.
    pub(super) fn needs_listing(self, case: &Detailed) -> bool {
        let is_at_first_bad = |stage: &String| case.first_bad_stage.as_ref() == Some(stage);
        let claim = |wrong: &WrongStamp| [&wrong.method, &wrong.kind, &wrong.stamp, &wrong.value].map(String::clone);
        match self {
            Finding::InvalidStage | Finding::CompilerCrash => self.is_in(case),
            Finding::BrokenRule => !case.broken_rules.iter().all(|broken| is_at_first_bad(&broken.stage)),
            Finding::Disagreement => !case.disagreements.iter().all(|found| is_at_first_bad(&found.stage)),
            Finding::WrongStamp => {
                let known = case.wrong_stamps.iter().find(|wrong| is_at_first_bad(&wrong.stage)).map(claim);
                case.wrong_stamps.iter().any(|wrong| Some(claim(wrong)) != known)
            }
        }
    }

    /// Whether a run that does not meet the finding shows that it is gone. Exploring never does.
    pub(super) fn is_ruled_out_by(self, options: &Options) -> bool {
        options.stage.is_none()
            && match self {
                Finding::InvalidStage | Finding::CompilerCrash | Finding::BrokenRule => true,
                Finding::WrongStamp => options.check_stamps,
                Finding::Disagreement => false,
            }
    }
}

/// Fails a case that the expectations do not list, if it does not pass one of the stages.
pub(crate) fn require_stages(gate: &mut GateResult, case: &Detailed, stages: &[String]) {
    if gate.listed.is_none() && gate.failure.is_none() {
        let lacking = stages.iter().find(|name| !case.passes_stage(name));
        gate.failure = lacking.map(|name| format!("no passing stage {name}"));
    }
}

/// `file` is the one that the case's dump follows, and `listing` what that says of the case.
pub(super) fn gate_result(
    case: &Detailed,
    file: Option<&ExpectationsFile>,
    listing: Option<Listing>,
    options: &Options,
) -> GateResult {
    let entry = listing.map(|listing| listing.entry);
    let failure = failure(case, file.is_some(), listing, options)
        .or_else(|| file.filter(|_| options.stage.is_none())?.depths.failure(case));
    let mut gate = GateResult {
        listed: entry.map(|entry| entry.verdict),
        cause: entry.map(|entry| entry.cause.clone()),
        stands_for: listing.and_then(|listing| listing.id).filter(|id| *id != case.id).map(String::from),
        failure,
    };
    require_stages(&mut gate, case, &options.required_stages);
    gate
}

/// Why a case does not end as its listing says, or as an unlisted one must. It is `gated` if it follows a file.
pub(super) fn failure(case: &Detailed, gated: bool, listing: Option<Listing>, options: &Options) -> Option<String> {
    let entry = listing.map(|listing| listing.entry);
    verdict_failure(case, gated, entry, options)
        .or_else(|| value_failure(case, listing?, options))
        .or_else(|| finding_failure(case, entry, options))
}

/// The distinct wrong values of a case, each with the first stage that gives it.
pub(super) fn wrong_values(case: &Detailed) -> Vec<(&str, &str)> {
    let mut values: Vec<(&str, &str)> = Vec::new();
    for (stage, wrong) in case.detailed_stages().filter_map(|(stage, details)| Some((stage, details.wrong.as_deref()?)))
    {
        // After a graph that broke down, the machine code gives whatever lies in memory, or what time allows.
        let is_breakdown = |value: &str| Breakdown::ALL.iter().any(|breakdown| breakdown.words() == value);
        let is_arbitrary = stage.name == COMPILED && values.iter().any(|(value, _)| is_breakdown(value));
        if !is_arbitrary && values.iter().all(|(value, _)| *value != wrong) {
            values.push((wrong, &stage.name));
        }
    }
    values
}

/// A listed mismatch covers the wrong values that it pins, or else the one of its first bad stage.
fn value_failure(case: &Detailed, listing: Listing, options: &Options) -> Option<String> {
    let values = wrong_values(case);
    let (_, stage) = match listing.pinned() {
        // Without the earlier stages, nothing tells whether the machine code's value is arbitrary.
        Some(_) if options.stage.as_deref() == Some(COMPILED) => None,
        Some(pinned) => values.iter().find(|(value, _)| !pinned.iter().any(|listed| listed == value)),
        None => values.get(1),
    }?;
    Some(format!("listed as mismatch, but with another wrong value at {stage}"))
}

/// What the file says about the stages that ran.
enum Demand {
    Exactly(Verdict),
    NoFault,
    Nothing,
}

/// A file lists the verdicts of whole cases, so it says less about a run of one stage.
fn demand(gated: bool, entry: Option<&Entry>, only_stage: Option<&str>) -> Demand {
    let listed = entry.map_or(Verdict::Pass, |entry| entry.verdict);
    let first_bad = entry.and_then(|entry| entry.stage.as_deref());
    match (only_stage, listed) {
        _ if !gated => Demand::NoFault,
        (None, _) => Demand::Exactly(listed),
        (Some(stage), Verdict::Mismatch) => match first_bad {
            Some(bad) if bad == stage => Demand::Exactly(listed),
            Some(bad) if stage == BYTECODE || (stage == "parsed" && bad != BYTECODE) => Demand::NoFault,
            _ => Demand::Nothing,
        },
        (Some(BYTECODE), _) => Demand::Exactly(listed),
        (Some(_), _) => Demand::NoFault,
    }
}

fn verdict_failure(case: &Detailed, gated: bool, entry: Option<&Entry>, options: &Options) -> Option<String> {
    let verdict = case.verdict;
    match demand(gated, entry, options.stage.as_deref()) {
        Demand::Exactly(Verdict::Pass) if verdict != Verdict::Pass => Some(format!("expected pass, now {verdict}")),
        Demand::Exactly(listed) if verdict != listed => Some(format!("listed as {listed}, now {verdict}")),
        Demand::Exactly(_) => {
            let (listed, now) = (entry?.stage.as_ref()?, case.first_bad_stage.as_ref()?);
            (listed != now).then(|| format!("listed as mismatch from {listed}, now from {now}"))
        }
        Demand::NoFault => {
            let is_listed_invalid = entry.is_some_and(|entry| {
                entry.verdict == Verdict::Invalid || entry.findings.contains(&Finding::InvalidStage)
            });
            let is_fault = verdict == Verdict::Mismatch || (verdict == Verdict::Invalid && !is_listed_invalid);
            is_fault.then(|| verdict.to_string())
        }
        Demand::Nothing => None,
    }
}

fn finding_failure(case: &Detailed, entry: Option<&Entry>, options: &Options) -> Option<String> {
    Finding::ALL.into_iter().find_map(|finding| {
        match (entry.is_some_and(|entry| entry.findings.contains(&finding)), finding.is_in(case)) {
            (false, true) if finding.needs_listing(case) => Some(finding.words().into()),
            (true, false) if finding.is_ruled_out_by(options) && !entry?.varies => {
                Some(format!("listed {} is gone", finding.words()))
            }
            _ => None,
        }
    })
}
