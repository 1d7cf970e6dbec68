//! How a case or a step stands against the expectations.

use super::result::Verdict;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct GateResult {
    /// The verdict that the file lists for a case.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub listed: Option<Verdict>,
    /// The cause that the file gives.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cause: Option<String>,
    /// The listed id whose place a case takes, since the corpus no longer has that one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub stands_for: Option<String>,
    /// Why it fails the run, in words that its like share.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub failure: Option<String>,
}
