//! Tests of `run`, `show`, `accept`, `merge` and `diff`, through the binary.

mod accepting;
mod committed;
mod gating;
mod hostile;
mod running;
mod sharding;
mod showing;
mod support;
