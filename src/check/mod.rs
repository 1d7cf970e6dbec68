//! Replaying cases and judging their outcomes.

pub(crate) mod compare;
mod describe;
pub(crate) mod expectations;
mod explore;
mod judge;
mod options;
mod reproducer;
mod result;
mod runner;
mod stamps;
pub(crate) mod trace;

pub(crate) use describe::{describe_arguments, describe_expected};
pub use options::{DEFAULT_MAX_STEPS, Options, Shard};
pub use result::{CaseResult, Difference, Disagreement, Side, StageResult, Verdict, WrongStamp};
pub use runner::{Progress, Run, replay, replay_case, run};
