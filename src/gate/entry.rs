//! What an expectations file says about cases that do not simply pass.

use crate::corpus::{Breakoff, Unfinished};
use crate::verdict::{Finding, Proof, Verdict};
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Not;

/// Marks a cause that no person wrote, and that may therefore be rewritten.
pub(crate) const AUTOMATIC: &str = "auto: ";

/// Cases of one method that end the same way for the same cause.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Entry {
    /// In an entry by method, the only class whose calls it covers.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub test: Option<String>,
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
    /// The method's cases may end so, but need not. Only people write this.
    #[serde(default, skip_serializing_if = "<&bool>::not")]
    pub varies: bool,
    pub cause: String,
    /// The ids. Without them, the entry holds by method: for each case of `method`, whatever its id.
    #[serde(default, skip_serializing)]
    pub cases: Option<BTreeSet<String>>,
    #[serde(default, skip_serializing)]
    pub wrong: WrongValues,
}

/// The wrong values that the stages of a mismatch may give.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[serde(untagged, expecting = "a list of wrong values, or one such list for each id")]
pub(super) enum WrongValues {
    ById(BTreeMap<String, Vec<String>>),
    OfAll(Vec<String>),
}

impl Default for WrongValues {
    fn default() -> Self {
        WrongValues::ById(BTreeMap::new())
    }
}

impl WrongValues {
    pub fn of(&self, id: &str) -> Option<&Vec<String>> {
        match self {
            WrongValues::ById(values) => values.get(id),
            WrongValues::OfAll(values) => Some(values),
        }
    }
}

impl Entry {
    /// What the entry says of its cases, without which they are.
    pub fn claim(&self) -> Entry {
        let (method, stage, cause) = (self.method.clone(), self.stage.clone(), self.cause.clone());
        let (findings, lacks) = (self.findings.clone(), self.lacks.clone());
        Entry { method, verdict: self.verdict, stage, findings, lacks, cause, ..Entry::default() }
    }

    pub fn is_by_method(&self) -> bool {
        self.cases.is_none()
    }

    /// Whether it lists nothing, and is dropped when the file is written.
    pub fn is_vacant(&self) -> bool {
        self.cases.as_ref().is_some_and(BTreeSet::is_empty)
    }

    pub fn has_written_cause(&self) -> bool {
        !self.cause.starts_with(AUTOMATIC)
    }

    /// The earliest format that can hold it.
    pub fn format(&self) -> i64 {
        let is_pinned = self.wrong != WrongValues::default();
        match is_pinned || !self.lacks.is_empty() || self.findings.contains(&Finding::CompilerCrash) {
            _ if self.is_by_method() || self.findings.contains(&Finding::BrokenRule) => 3,
            true => 2,
            false => 1,
        }
    }
}

/// An entry as it applies to one case.
#[derive(Clone, Copy)]
pub(super) struct Listing<'f> {
    pub entry: &'f Entry,
    /// The listed id: the case's own, or one that it stands in for.
    pub id: Option<&'f str>,
}

impl<'f> Listing<'f> {
    pub fn pinned(self) -> Option<&'f Vec<String>> {
        self.entry.wrong.of(self.id.unwrap_or_default())
    }
}

/// A class whose capture is known to break off.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct KnownUnfinished {
    pub class: String,
    /// Absent for any.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub how: Option<Breakoff>,
    /// The JUnit test under way; absent for any.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub test: Option<String>,
    pub cause: String,
}

impl KnownUnfinished {
    pub fn covers(&self, class: &str, unfinished: &Unfinished) -> bool {
        self.class == class
            && self.how.is_none_or(|how| how == unfinished.how)
            && (self.test.is_none() || self.test == unfinished.test)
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
