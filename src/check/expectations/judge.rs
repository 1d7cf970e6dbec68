//! Whether one result fails the run.

use super::{Entry, Finding};
use crate::check::{Detailed, Options, Verdict};
use crate::corpus::BYTECODE;
use serde::{Deserialize, Serialize};

/// How a result stands against the expectations.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Standing {
    /// The verdict that the file lists.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub listed: Option<Verdict>,
    /// The cause that the file gives.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cause: Option<String>,
    /// Why the case fails the run, in words that like cases share.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub failure: Option<String>,
}

impl Finding {
    /// Whether a run with these options looks for the finding on purpose.
    pub fn is_sought_by(self, options: &Options) -> bool {
        match self {
            Finding::InvalidStage | Finding::CompilerCrash => false,
            Finding::WrongStamp => options.check_stamps,
            Finding::Disagreement => options.explore > 0,
        }
    }

    /// Whether a run that does not meet the finding shows that it is gone. Exploring never does.
    pub(super) fn is_ruled_out_by(self, options: &Options) -> bool {
        options.stage.is_none()
            && match self {
                Finding::InvalidStage | Finding::CompilerCrash => true,
                Finding::WrongStamp => options.check_stamps,
                Finding::Disagreement => false,
            }
    }
}

/// `gated` says that the case's dump follows a file, and `entry` is what that file has for the case.
pub(super) fn standing(case: &Detailed, gated: bool, entry: Option<&Entry>, options: &Options) -> Standing {
    Standing {
        listed: entry.map(|entry| entry.verdict),
        cause: entry.map(|entry| entry.cause.clone()),
        failure: verdict_failure(case, gated, entry, options).or_else(|| finding_failure(case, entry, options)),
    }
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
    if entry.is_some_and(|entry| entry.verdict == Verdict::Mismatch) {
        return None;
    }
    Finding::ALL.into_iter().find_map(|finding| {
        match (entry.is_some_and(|entry| entry.findings.contains(&finding)), finding.is_in(case)) {
            (false, true) => Some(finding.words().into()),
            (true, false) if finding.is_ruled_out_by(options) => Some(format!("listed {} is gone", finding.words())),
            _ => None,
        }
    })
}
