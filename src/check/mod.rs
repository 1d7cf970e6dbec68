//! Replaying cases and judging their outcomes.

mod activity;
mod ahead;
mod approximated;
pub(crate) mod compare;
mod describe;
mod details;
mod digest;
mod dumps;
mod execution;
pub(crate) mod expectations;
mod explore;
mod judge;
mod machine_code;
pub(crate) mod objects;
mod options;
mod referee;
mod reproducer;
mod result;
mod ruling;
mod runner;
pub(crate) mod stage_names;
mod stamps;
mod standard;
pub(crate) mod trace;

pub(crate) use activity::Activity;
pub(crate) use describe::{describe_arguments, describe_expected};
pub(crate) use details::{Deoptimization, Detailed, Finding, StageDetails};
pub(crate) use digest::GraphDigest;
pub(crate) use dumps::find_dumps;
pub use options::{DEFAULT_MAX_STEPS, Options, Shard};
pub use result::{CaseResult, Difference, Disagreement, Side, StageResult, Verdict, WrongStamp};
pub(crate) use runner::{DetailedRun, Producers, replay_case_in_detail, run_in_detail};
pub use runner::{Progress, Run, replay, replay_case, run};
