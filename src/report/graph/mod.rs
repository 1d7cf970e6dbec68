//! Graphs for people: what changed between two, which part to show, and how to draw it.

mod arrows;
mod changes;
mod cut;
mod dot;
pub(super) mod edges;
mod layout;
mod matching;
pub(super) mod naming;
mod picture;
mod suspect;
mod svg;
mod traced;

pub(super) use changes::{Changes, FirstDifference, Mark, Marks};
pub(super) use dot::dot;
pub(super) use picture::Picture;
pub(super) use suspect::trail;
pub(super) use svg::svg;
pub(super) use traced::Traced;
