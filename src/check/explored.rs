//! How many made-up calls were compared, and why the others were not.

use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// What became of the inputs that were asked for, of one method or one step.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Explored {
    /// Those on which every graph was compared.
    pub compared: usize,
    /// The others, by the general cause.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub dropped: BTreeMap<String, usize>,
}

impl Explored {
    /// For a method that gets none of its inputs.
    pub fn none_of(count: u32, cause: &str) -> Explored {
        Explored { compared: 0, dropped: [(cause.into(), count as usize)].into() }
    }

    /// Counts one input, with the reason if it was dropped.
    pub fn add(&mut self, reason: Option<&str>) {
        match reason {
            None => self.compared += 1,
            Some(reason) => *self.dropped.entry(general_cause(reason).into()).or_default() += 1,
        }
    }
}

/// The part of a reason that like cases share. Details follow it after a colon and a space.
pub(crate) fn general_cause(reason: &str) -> &str {
    reason.split_once(": ").map_or(reason, |(cause, _)| cause)
}
