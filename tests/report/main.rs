//! Tests of `run`, `show`, `accept`, `merge` and `diff`, through the binary.

mod accepting;
mod bgv;
mod committed;
mod comparing;
mod depth;
mod false_passes;
mod gating;
mod hostile;
mod late_stages;
#[path = "../common/notation.rs"]
mod notation;
mod pinning;
mod proof_rules;
mod proving;
mod reach;
mod running;
mod sharding;
mod showing;
mod skimming;
mod support;
