//! Replaying cases and judging their outcomes.

pub(crate) mod compare;
mod describe;
mod details;
mod digest;
pub(crate) mod expectations;
mod explore;
mod judge;
mod options;
mod reproducer;
mod result;
mod runner;
pub(crate) mod stage_names;
mod stamps;
pub(crate) mod trace;

pub(crate) use describe::{describe_arguments, describe_expected};
pub(crate) use details::{Detailed, Finding};
pub use options::{DEFAULT_MAX_STEPS, Options, Shard};
pub use result::{CaseResult, Difference, Disagreement, Side, StageResult, Verdict, WrongStamp};
pub(crate) use runner::{DetailedRun, Producers, replay_case_in_detail, run_in_detail};
pub use runner::{Progress, Run, replay, replay_case, run};
