//! The groups in which reports sum up a case's many stages.

use crate::corpus::{BYTECODE, COMPILED, without_ending};
use crate::verdict::Depth;

/// In the order of the reports' rows.
pub(super) const TIERS: [&str; 10] = [
    BYTECODE,
    "parsed",
    "parsed (bound)",
    "parsed (again)",
    "parsed (osr)",
    "high tier",
    "mid tier",
    "low tier",
    "final",
    COMPILED,
];

/// The position in [`TIERS`] of a stage's group.
pub(super) fn tier(stage: &str) -> usize {
    match (Depth::of_stage(stage), stage) {
        (Depth::Nothing | Depth::Bytecode, _) => 0,
        (Depth::Parsed, "parsed") => 1,
        (Depth::Parsed, "parsed (bound)") => 2,
        (Depth::Parsed, _) if !stage.starts_with("parsed (osr") => 3,
        (Depth::Parsed, _) => 4,
        (Depth::HighTier, _) => 5,
        (Depth::MidTier, _) => 6,
        (Depth::LowTier, _) => 7,
        (Depth::Final, _) => 8,
        (Depth::Compiled, _) => 9,
    }
}

/// Such as `mid tier`.
pub(super) fn depth_name(depth: Depth) -> String {
    depth.to_string().replace('-', " ")
}

/// A stage's part of its own compilation, such as `mid tier (bound)`.
pub(super) fn part_name(stage: &str) -> String {
    depth_name(Depth::of_stage(stage)) + &stage[without_ending(stage).len()..]
}

/// Whether the stage comes after the parser.
pub(super) fn is_optimized(stage: &str) -> bool {
    Depth::of_stage(stage) > Depth::Parsed
}
