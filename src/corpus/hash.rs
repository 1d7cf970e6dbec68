//! Keys that depend on content alone.

use serde::Serialize;
use sha2::{Digest, Sha256};

/// Sixteen hex digits of a hash of the content's JSON: the same on every run and machine.
pub(crate) fn content_key(content: &impl Serialize) -> String {
    let json = serde_json::to_vec(content).expect("corpus types have only text keys");
    Sha256::digest(json)[..8].iter().map(|byte| format!("{byte:02x}")).collect()
}
