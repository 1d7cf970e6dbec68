//! What an expectations file says about cases that do not simply pass.

use crate::check::{Finding, Proof, Verdict};
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};

/// Marks a cause that no person wrote, and that may therefore be rewritten.
pub(crate) const AUTOMATIC: &str = "auto: ";

/// Cases of one method that end the same way for the same cause.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Entry {
    /// For the reader: the ids alone select cases.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub method: String,
    pub verdict: Verdict,
    /// The first bad stage of a mismatch.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub stage: Option<String>,
    #[serde(default, skip_serializing_if = "BTreeSet::is_empty")]
    pub findings: BTreeSet<Finding>,
    /// The required stages that the cases do not pass.
    #[serde(default, skip_serializing_if = "BTreeSet::is_empty")]
    pub lacks: BTreeSet<String>,
    pub cause: String,
    pub cases: BTreeSet<String>,
    /// For each id, the wrong values that its stages give.
    #[serde(default, skip_serializing)]
    pub wrong: BTreeMap<String, Vec<String>>,
}

impl Entry {
    /// What the entry says about all of its cases alike.
    pub fn without_cases(&self) -> Entry {
        let (method, stage, cause) = (self.method.clone(), self.stage.clone(), self.cause.clone());
        let (findings, lacks) = (self.findings.clone(), self.lacks.clone());
        Entry { method, verdict: self.verdict, stage, findings, lacks, cause, ..Entry::default() }
    }

    pub fn has_written_cause(&self) -> bool {
        !self.cause.starts_with(AUTOMATIC)
    }

    /// Whether only format 2 can hold it.
    pub fn needs_format_2(&self) -> bool {
        !self.wrong.is_empty() || !self.lacks.is_empty() || self.findings.contains(&Finding::CompilerCrash)
    }
}

/// The steps of a method that lead to a stage of one name.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Refuted {
    /// Absent for any test.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub test: Option<String>,
    pub method: String,
    pub stage: String,
    pub cause: String,
}

impl Refuted {
    pub fn names(&self, proof: &Proof) -> bool {
        self.method == proof.method
            && self.stage == proof.to
            && self.test.as_ref().is_none_or(|test| *test == proof.test)
    }
}
