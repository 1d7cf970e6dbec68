//! Runs a graph on the interpreter, and gives it its verdict. All checks judge through here.
//!
//! - `execution`, `stamps`, `ahead`: one run of one graph.
//! - `stage_verdict`, `baseline`: a verdict, and what it is reached against.
//! - `excuses`: from a difference to a verdict.
//! - `stage_judge`: the later stages of one call.
//! - `traces`: ordered events, and deoptimizations on purpose.
//! - `witness`: a case that was written to show a finding.
//! - `step`: the two graphs of a step, on a made-up call.

mod ahead;
mod baseline;
mod excuses;
mod execution;
mod stage_judge;
mod stage_verdict;
mod stamps;
mod step;
mod traces;
mod witness;

pub(crate) use excuses::machine_code::side_of_machine_code;
pub(crate) use execution::{Call, Execution, GraphRunner, RunPlan, stage_graph};
pub(crate) use stage_judge::{Candidate, StageJudge};
pub(crate) use stage_verdict::{Breakdown, Decided, StageVerdict};
pub(crate) use step::{SOLVER_INPUT_STEPS, StepReplay, StepReplayer};
pub(crate) use traces::{differing_event, wrong_checkpoint};
pub(crate) use witness::{runner_for, stand_in, with_finding};
