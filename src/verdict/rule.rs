//! The rules that a graph must keep although no outcome of a call shows them. docs/rules.md states each.

use crate::ir::NodeId;
use serde::{Deserialize, Serialize};
use std::fmt;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Rule {
    Barrier,
    Poll,
    MemoryOrder,
    Assumption,
    FrameState,
    Compression,
    Location,
    /// One of a later release.
    #[serde(untagged)]
    Other(String),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct BrokenRule {
    /// The first that breaks it.
    pub stage: String,
    pub rule: Rule,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub node: Option<NodeId>,
    #[serde(default)]
    pub detail: String,
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Rule::Other(name) => f.write_str(name),
            known => known.serialize(f),
        }
    }
}

impl BrokenRule {
    /// All but the stage.
    pub fn summary(&self) -> String {
        format!("it breaks the rule `{}`: {}", self.rule, self.detail)
    }
}
