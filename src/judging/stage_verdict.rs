//! What holding one stage against the right outcome decides. This is the one place where an excuse becomes a verdict.

use super::execution::Call;
use crate::corpus::Outcome;
use crate::reason::{Reason, one_line};
use crate::semantics::Stop;
use crate::verdict::compare::{Divergence, WHOLE_OUTCOME};
use crate::verdict::{Difference, Effect, Excuse, Excuses, StageResult, Verdict, describe};

#[derive(Clone)]
pub(crate) struct StageVerdict {
    pub decided: Decided,
    /// Without these, it would be a mismatch.
    pub excuses: Excuses,
}

#[derive(Clone)]
pub(crate) enum Decided {
    Pass,
    /// Nothing is known against the stage or for it.
    Open(Verdict, Reason),
    Mismatch(Box<Mismatch>),
}

impl From<Decided> for StageVerdict {
    fn from(decided: Decided) -> StageVerdict {
        StageVerdict { decided, excuses: Excuses::NONE }
    }
}

/// What a stage did in place of the right thing.
#[derive(Clone)]
pub(crate) struct Mismatch {
    pub difference: Difference,
    pub actual: Result<Outcome, Breakdown>,
}

/// How a wrong stage fails to give any outcome.
#[derive(Clone, Copy)]
pub(crate) enum Breakdown {
    Crash,
    Runaway,
}

impl StageVerdict {
    pub const PASS: StageVerdict = StageVerdict { decided: Decided::Pass, excuses: Excuses::NONE };

    /// For a stop that is not held against the stage.
    pub fn stopped(stop: &Stop) -> StageVerdict {
        let verdict = match stop {
            Stop::Unsupported(_) | Stop::Crashed(_) | Stop::WildAccess(_) => Verdict::Unsupported,
            Stop::Exhausted(_) => Verdict::Exhausted,
            Stop::Invalid(_) => Verdict::Invalid,
            Stop::Deoptimized(_) => Verdict::Deoptimized,
        };
        Decided::Open(verdict, stop.reason()).into()
    }

    pub fn excused(excuse: Excuse) -> StageVerdict {
        StageVerdict::excused_by(excuse, "")
    }

    /// For an excuse that says what it is about, such as which approximation.
    pub fn excused_by(excuse: Excuse, subject: &str) -> StageVerdict {
        let decided = match excuse.effect() {
            Effect::Pass => Decided::Pass,
            Effect::Unsupported(_) => Decided::Open(Verdict::Unsupported, excuse.reason(subject)),
            Effect::Exhausted(_) => Decided::Open(Verdict::Exhausted, excuse.reason(subject)),
            Effect::Inherited => unreachable!("such an excuse needs the verdict of `bytecode`"),
        };
        StageVerdict { decided, excuses: excuse.into() }
    }

    /// This verdict of `bytecode`, for a later stage. To share a mismatch is no excuse.
    pub fn inherited(&self, excuse: Excuse) -> StageVerdict {
        debug_assert!(excuse.effect() == Effect::Inherited);
        if self.mismatch().is_some() { self.clone() } else { self.clone().with(excuse) }
    }

    pub fn with(mut self, excuses: impl Into<Excuses>) -> StageVerdict {
        self.excuses.add(excuses);
        self
    }

    pub fn differs(call: Call, found: Divergence, outcomes @ [_, actual]: [&Outcome; 2]) -> StageVerdict {
        let difference = found.described(outcomes, call.args, &mut call.before());
        Decided::Mismatch(Box::new(Mismatch { difference, actual: Ok(actual.clone()) })).into()
    }

    pub fn broke_down(call: Call, expected: &Outcome, breakdown: Breakdown, how: &str) -> StageVerdict {
        let (before, actual) = (&mut call.before(), format!("{}: {how}", breakdown.words()));
        let difference = Difference {
            path: WHOLE_OUTCOME.into(),
            expected: describe::ending(expected, before),
            expected_outcome: describe::outcome(expected, expected, call.args, before),
            actual_outcome: format!("{actual}\n"),
            actual,
        };
        Decided::Mismatch(Box::new(Mismatch { difference, actual: Err(breakdown) })).into()
    }

    pub fn passes(&self) -> bool {
        matches!(self.decided, Decided::Pass)
    }

    pub fn mismatch(&self) -> Option<&Mismatch> {
        if let Decided::Mismatch(mismatch) = &self.decided { Some(mismatch) } else { None }
    }

    pub fn blocker(&self) -> Option<&str> {
        if let Decided::Open(_, reason) = &self.decided { Some(&reason.blocker) } else { None }
    }

    pub fn unknown_node(&self) -> Option<&str> {
        if let Decided::Open(_, reason) = &self.decided { reason.unknown_node.as_deref() } else { None }
    }

    pub fn of_stage(&self, name: &str) -> StageResult {
        let (verdict, reason) = match &self.decided {
            Decided::Pass => (Verdict::Pass, None),
            Decided::Open(verdict, reason) => (*verdict, Some(reason.to_string())),
            Decided::Mismatch(mismatch) => {
                let Difference { path, expected, actual, .. } = &mismatch.difference;
                (Verdict::Mismatch, Some(one_line(format_args!("{path}: expected {expected}, got {actual}"))))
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
