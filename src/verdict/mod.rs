//! What the checks find, as results.json has it, and how two outcomes of a call are compared.

pub(crate) mod compare;
mod counterexample;
mod depth;
pub(crate) mod describe;
mod details;
mod digest;
mod excuse;
mod explored;
mod gate_result;
mod noted_class;
pub(crate) mod objects;
mod producers;
mod proof;
mod result;
mod rule;
mod unproved;

pub(crate) use counterexample::{Counterexample, FailingInput};
pub(crate) use depth::Depth;
pub(crate) use describe::{describe_arguments, describe_expected};
pub(crate) use details::{Deoptimization, Detailed, Finding, StageDetails};
pub(crate) use digest::GraphDigest;
pub(crate) use excuse::{Effect, Excuse, Excuses};
pub(crate) use explored::Explored;
pub(crate) use gate_result::GateResult;
pub(crate) use noted_class::NotedClass;
pub(crate) use producers::{Producer, Producers};
pub(crate) use proof::{Assumption, Proof, ProofKind, ProofVerdict};
pub use result::{CaseResult, Difference, Disagreement, Side, StageResult, Verdict, WrongStamp};
pub(crate) use rule::{BrokenRule, Rule};
pub(crate) use unproved::{Unproved, Unreplayed};
