//! What holding one stage against the right outcome decides.

use super::compare::{Divergence, WHOLE_OUTCOME};
use super::describe;
use super::execution::Call;
use super::result::{Difference, StageResult, Verdict};
use crate::corpus::Outcome;
use crate::interp::Stop;

#[derive(Clone)]
pub(super) enum Ruling {
    Pass,
    /// Nothing is known against the stage or for it.
    Open(Verdict, String),
    Mismatch(Box<Mismatch>),
}

/// What a stage did in place of the right thing.
#[derive(Clone)]
pub(super) struct Mismatch {
    pub difference: Difference,
    pub actual: Result<Outcome, Breakdown>,
}

/// How a wrong stage fails to give any outcome.
#[derive(Clone, Copy)]
pub(super) enum Breakdown {
    Crash,
    Runaway,
}

impl Ruling {
    /// For a stop that is not held against the stage.
    pub fn stopped(stop: &Stop) -> Ruling {
        let verdict = match stop {
            Stop::Unsupported(_) | Stop::Crashed(_) | Stop::WildAccess(_) => Verdict::Unsupported,
            Stop::Exhausted(_) => Verdict::Exhausted,
            Stop::Invalid(_) => Verdict::Invalid,
            Stop::Deoptimized(_) => Verdict::Deoptimized,
        };
        Ruling::Open(verdict, stop.message().into())
    }

    /// For a difference that an approximation may explain.
    pub fn approximated(name: &str) -> Ruling {
        Ruling::Open(Verdict::Unsupported, format!("approximation of {name}: the result differs"))
    }

    pub fn differs(call: Call, found: Divergence, outcomes @ [_, actual]: [&Outcome; 2]) -> Ruling {
        let difference = found.described(outcomes, call.args, &mut call.before());
        Ruling::Mismatch(Box::new(Mismatch { difference, actual: Ok(actual.clone()) }))
    }

    pub fn broke_down(call: Call, expected: &Outcome, breakdown: Breakdown, how: &str) -> Ruling {
        let (before, actual) = (&mut call.before(), format!("{}: {how}", breakdown.words()));
        let difference = Difference {
            path: WHOLE_OUTCOME.into(),
            expected: describe::ending(expected, before),
            expected_outcome: describe::outcome(expected, expected, call.args, before),
            actual_outcome: format!("{actual}\n"),
            actual,
        };
        Ruling::Mismatch(Box::new(Mismatch { difference, actual: Err(breakdown) }))
    }

    pub fn passes(&self) -> bool {
        matches!(self, Ruling::Pass)
    }

    pub fn mismatch(&self) -> Option<&Mismatch> {
        if let Ruling::Mismatch(mismatch) = self { Some(mismatch) } else { None }
    }

    pub fn of_stage(&self, name: &str) -> StageResult {
        let (verdict, reason) = match self {
            Ruling::Pass => (Verdict::Pass, None),
            Ruling::Open(verdict, reason) => (*verdict, Some(reason.replace(['\n', '\r'], " "))),
            Ruling::Mismatch(mismatch) => {
                let Difference { path, expected, actual, .. } = &mismatch.difference;
                (
                    Verdict::Mismatch,
                    Some(format!("{path}: expected {expected}, got {actual}").replace(['\n', '\r'], " ")),
                )
            }
        };
        StageResult { name: name.into(), verdict, reason }
    }
}

impl Mismatch {
    /// The wrong value and its place, in words that expectations files hold, and that must therefore stay.
    pub fn wrong(&self) -> String {
        match self.actual {
            Ok(_) if self.difference.path == WHOLE_OUTCOME => self.difference.actual.clone(),
            Ok(_) => format!("{} = {}", self.difference.path, self.difference.actual),
            Err(breakdown) => breakdown.words().into(),
        }
    }
}

impl Breakdown {
    pub const ALL: [Breakdown; 2] = [Breakdown::Crash, Breakdown::Runaway];

    /// What stands for the wrong value of a stage that has none.
    pub fn words(self) -> &'static str {
        match self {
            Breakdown::Crash => "crashed",
            Breakdown::Runaway => "ran away",
        }
    }
}
