//! An input on which a step goes wrong.

use super::result::Disagreement;
use crate::corpus::Case;
use crate::corpus::model::Shows;
use crate::corpus::script::Script;
use serde::{Deserialize, Serialize};
use std::ops::Deref;

/// Results hold only the part in words, so one that was read from them has no `input`.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(transparent)]
pub(crate) struct Counterexample {
    pub described: Disagreement,
    #[serde(skip)]
    pub input: Option<FailingInput>,
}

/// All that it takes to replay a counterexample.
#[derive(Clone, Debug)]
pub(crate) struct FailingInput {
    /// Without an outcome.
    pub call: Case,
    pub script: Option<Script>,
    pub shows: Shows,
}

impl Deref for Counterexample {
    type Target = Disagreement;

    fn deref(&self) -> &Disagreement {
        &self.described
    }
}

impl PartialEq for Counterexample {
    fn eq(&self, other: &Counterexample) -> bool {
        self.described == other.described
    }
}
