//! How many made-up calls were compared, and why the others were not.

use crate::reason::Reason;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// What became of the inputs that were asked for, of one method or one step.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Explored {
    /// Those on which every graph was compared.
    pub compared: usize,
    /// The others, by what blocked them.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub dropped: BTreeMap<String, usize>,
}

impl Explored {
    /// For a method that gets none of its inputs.
    pub fn none_of(count: u32, reason: Reason) -> Explored {
        Explored { compared: 0, dropped: [(reason.blocker, count as usize)].into() }
    }

    pub fn drop_for(&mut self, reason: Reason) {
        *self.dropped.entry(reason.blocker).or_default() += 1;
    }
}
