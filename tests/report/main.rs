//! Tests of `run`, `show`, `accept`, `merge` and `diff`, through the binary.

mod accepting;
mod bgv;
mod broken_captures;
mod by_method;
mod committed;
mod comparing;
mod depth;
mod excusing;
mod false_passes;
mod findings;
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
mod shared_false_passes;
mod showing;
mod skimming;
mod support;
