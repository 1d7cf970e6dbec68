//! Finds the floating reads that cannot run before a write overtakes their memory edge, because their guard or address
//! comes later. No right graph has one.
//!
//! Also finds the reads whose optimistic edge claims that, once its guard holds, the writes of a loop go elsewhere.

use super::flow::Flow;
use super::{Indexed, Kind, Position};
use rustc_hash::{FxHashMap, FxHashSet};

/// The search is quadratic at worst, so it ends after this many blocks.
const MAX_VISITS: usize = 1 << 22;

pub(crate) struct Overtaken {
    pub read: Position,
    /// The fixed node that its memory edge stands for.
    pub anchor: Position,
    /// Those to its location that lie on a path from there.
    pub writes: Vec<Position>,
    /// Only a write to the read's own address counts. Each write then has an entry of its own.
    pub is_optimistic: bool,
}

/// Each read comes with its block, and the number of fixed nodes before it there.
pub(super) fn find_overtaken(
    graph: &Indexed,
    flow: &Flow,
    reads: impl Iterator<Item = (Position, usize, usize)>,
) -> Vec<Overtaken> {
    let (mut reads, mut found, mut visits) = (reads.peekable(), Vec::new(), 0);
    let location = |at: Position| graph.nodes[at].text("location");
    let mut writes_to: FxHashMap<&str, FxHashSet<Position>> = FxHashMap::default();
    let kills = |at: &&Position| graph.is(**at, Kind::Write) && !graph.nodes[**at].flag("init");
    if reads.peek().is_some() {
        for &write in flow.blocks.iter().flat_map(|block| &block.fixed).filter(kills) {
            location(write).into_iter().for_each(|place| _ = writes_to.entry(place).or_default().insert(write));
        }
    }
    for (read, block, after) in reads {
        let Some(candidates) = location(read).and_then(|place| writes_to.get(place)) else { continue };
        let optimistic = optimistic_edge(graph, read);
        let edge = optimistic.or(graph.optional_input(read, "lastLocationAccess"));
        let Some(anchor) = edge.and_then(|edge| anchor_of(graph, flow, edge)).filter(|_| visits < MAX_VISITS) else {
            continue;
        };
        let (mut pending, mut seen, mut writes) = (vec![(block, after)], FxHashSet::default(), Vec::<Position>::new());
        while let Some((block, after)) = pending.pop() {
            let block = &flow.blocks[block];
            let since = block.fixed[..after].rsplit(|at| *at == anchor).next().unwrap_or_default();
            writes.extend(since.iter().filter(|at| candidates.contains(at)));
            if since.len() == after {
                let earlier = block.predecessors.iter().filter(|from| seen.insert(**from));
                pending.extend(earlier.map(|from| (*from, flow.blocks[*from].fixed.len())));
            }
            visits += 1;
        }
        let is_optimistic = optimistic.is_some();
        let size = if is_optimistic { 1 } else { writes.len().max(1) };
        found.extend(writes.chunks(size).map(|writes| Overtaken {
            read,
            anchor,
            writes: writes.to_vec(),
            is_optimistic,
        }));
    }
    found
}

/// The guard of a loop's aliasing picks between two versions of the loop, and does not run before those exist.
fn optimistic_edge(graph: &Indexed, read: Position) -> Option<Position> {
    let choice =
        graph.optional_input(read, "lastLocationAccess").filter(|edge| graph.is(*edge, Kind::OptimisticMemoryEdge))?;
    let is_checked = |guard| graph.is(guard, Kind::Guard) || graph.is(guard, Kind::FixedGuard);
    graph
        .optional_input(choice, "optimisticEdge")
        .filter(|_| graph.optional_input(choice, "guard").is_none_or(is_checked))
}

fn anchor_of(graph: &Indexed, flow: &Flow, edge: Position) -> Option<Position> {
    let anchor = if graph.is(edge, Kind::MemoryPhi) { graph.optional_input(edge, "merge")? } else { edge };
    flow.block_of[anchor].map(|_| anchor)
}
