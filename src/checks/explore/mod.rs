//! Tries graphs on calls that no test made. No JVM has a word on those, so another graph takes its place.

mod blame;
mod calls;
pub(super) mod harmless;
mod steps;

pub(super) use blame::BlameEarliest;
pub(super) use calls::ExploreCalls;
pub(super) use steps::{ExploreSteps, made_up_calls};
