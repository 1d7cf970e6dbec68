//! The regions of a graph's function, from the loops that its schedule has found.

use crate::ir::{BlockId, Schedule};
use crate::semantics::code::{Pc, Region, Regions};
use rustc_hash::FxHashMap;

/// `heads` has the first instruction of each block that is jumped to; any other is part of the block that falls into it.
/// The `stubs` lead out of the graph, so they come last.
pub(super) fn regions(schedule: &Schedule, heads: &[Option<Pc>], stubs: impl Iterator<Item = Pc>) -> Regions {
    // By the header of the loop around them, and backwards.
    let mut bodies: FxHashMap<Option<BlockId>, Vec<Region>> = FxHashMap::default();
    for (block, head) in heads.iter().enumerate().rev() {
        let Some(head) = *head else { continue };
        let region = match schedule.nesting[block].is_header {
            true => Region::Loop(head, bodies.remove(&Some(block)).into_iter().flatten().rev().collect()),
            false => Region::Block(head),
        };
        bodies.entry(schedule.nesting[block].enclosing_loop).or_default().push(region);
    }
    Regions::new(bodies.remove(&None).into_iter().flatten().rev().chain(stubs.map(Region::Block)).collect())
}
