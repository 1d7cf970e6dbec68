//! Tests of `run`, `show`, `accept`, `merge` and `diff`, through the binary.

mod accepting;
mod bgv;
mod committed;
mod comparing;
mod gating;
mod hostile;
mod late_stages;
mod reach;
mod running;
mod sharding;
mod showing;
mod support;
