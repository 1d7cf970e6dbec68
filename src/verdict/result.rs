//! What replaying a case found. These are the entries of results.json.

use crate::corpus::Case;
use crate::ir::{KindSet, Name, NodeId};
use crate::reason::Reason;
use serde::{Deserialize, Serialize};
use std::fmt;

/// How a case or one of its stages ended.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    /// The graph did what the JVM did.
    #[default]
    Pass,
    /// The graph and the JVM disagree.
    Mismatch,
    /// Execution met a node, a native method or a missing piece that it cannot go past.
    Unsupported,
    /// The budget of steps, stack or heap ran out.
    Exhausted,
    /// The file is unreadable or the graph ill formed.
    Invalid,
    /// A guard failed or the graph deoptimized. Only a stage ends so, never a case.
    Deoptimized,
}

impl Verdict {
    /// The word that results and reports use.
    pub fn name(self) -> &'static str {
        match self {
            Verdict::Pass => "pass",
            Verdict::Mismatch => "mismatch",
            Verdict::Unsupported => "unsupported",
            Verdict::Exhausted => "exhausted",
            Verdict::Invalid => "invalid",
            Verdict::Deoptimized => "deoptimized",
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(self.name())
    }
}

/// The result of one case, or of one unreadable file.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct CaseResult {
    /// The case's id.
    pub id: String,
    /// The class that made the call.
    pub test: String,
    /// The method that was called; empty for an unreadable file.
    pub method: String,
    /// The dump, by the path that it was found under.
    #[serde(default)]
    pub file: String,
    /// `mismatch` if any stage is, otherwise the first stage's verdict.
    pub verdict: Verdict,
    /// One line, unless the case passes.
    pub reason: Option<String>,
    /// The first stage that disagrees with the JVM.
    pub first_bad_stage: Option<String>,
    /// The stages that ran, in order.
    #[serde(default)]
    pub stages: Vec<StageResult>,
    /// Where the first bad stage and the JVM differ.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub difference: Option<Box<Difference>>,
    /// For a mismatch, whom Graal's compiled code agrees with, if the test ran it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub compiled_sides_with: Option<Side>,
    /// The named approximations that execution used, such as `Math.sin`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub approximations: Vec<String>,
    /// The node kinds that the first bad stage executed; without a mismatch, those of all stages.
    #[serde(default, skip_serializing_if = "KindSet::is_empty")]
    pub executed: KindSet,
    /// For each stage with one, the first value that broke its node's stamp.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub wrong_stamps: Vec<WrongStamp>,
    /// Stages that disagree with `bytecode` on explored arguments.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub disagreements: Vec<Disagreement>,
}

impl CaseResult {
    /// A result that only names its case.
    pub(crate) fn of(case: &Case) -> CaseResult {
        CaseResult {
            id: case.id.clone(),
            test: case.test.clone(),
            method: case.method.clone(),
            ..CaseResult::default()
        }
    }
}

/// The result of one stage.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct StageResult {
    /// The stage's name.
    pub name: Name,
    /// How it ended.
    pub verdict: Verdict,
    /// One line, unless it passes. What blocks execution comes first, and details follow a colon and a space.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
}

impl StageResult {
    /// What blocked the stage, in words that are the same for every case that it blocks.
    pub fn blocker(&self) -> Option<&str> {
        let reason = self.reason.as_deref().filter(|_| self.verdict != Verdict::Mismatch)?;
        Some(Reason::blocker_in(reason))
    }
}

/// Where a graph's outcome differs from the JVM's.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Difference {
    /// The way to the first differing value, such as `result.next.i` or `arg0[3]`.
    pub path: String,
    /// The JVM's value there.
    pub expected: String,
    /// The graph's value there.
    pub actual: String,
    /// The JVM's whole outcome, a value a line, to diff.
    pub expected_outcome: String,
    /// The graph's whole outcome, likewise.
    pub actual_outcome: String,
}

/// Whom the compiled code agrees with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Side {
    /// Suspect the interpreter's semantics.
    Jvm,
    /// Suspect Graal.
    Graph,
    /// It gave a third result.
    Neither,
}

/// A computed value that its node's stamp rules out.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct WrongStamp {
    /// The stage that was running.
    pub stage: String,
    /// The method whose graph has the node.
    pub method: String,
    /// The node.
    pub node: NodeId,
    /// The node's kind.
    pub kind: String,
    /// What Graal claimed.
    pub stamp: String,
    /// What the node computed.
    pub value: String,
}

impl WrongStamp {
    pub(crate) fn difference(&self) -> Difference {
        let path = format!("the stamp of node {} ({})", self.node, self.kind);
        Difference { path, expected: self.stamp.clone(), actual: self.value.clone(), ..Difference::default() }
    }
}

/// Arguments on which a later stage and `bytecode` disagree. No JVM has confirmed either.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Disagreement {
    /// The first stage that disagrees.
    pub stage: String,
    /// The shrunk arguments, as Java expressions.
    pub args: Vec<String>,
    /// The `bytecode` stage is `expected`, and the later one `actual`.
    pub difference: Difference,
    /// A Java program that would confirm it.
    pub program: String,
}
