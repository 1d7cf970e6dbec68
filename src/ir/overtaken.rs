//! Finds the floating reads that cannot run before a write overtakes their memory edge, because their guard or address
//! comes later. No right graph has one.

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
    if reads.peek().is_some() {
        for &write in flow.blocks.iter().flat_map(|block| &block.fixed).filter(|at| graph.is(**at, Kind::Write)) {
            location(write).into_iter().for_each(|place| _ = writes_to.entry(place).or_default().insert(write));
        }
    }
    for (read, block, after) in reads {
        let Some(candidates) = location(read).and_then(|place| writes_to.get(place)) else { continue };
        let Some(anchor) = anchor_of(graph, flow, read).filter(|_| visits < MAX_VISITS) else { continue };
        let (mut pending, mut seen, mut writes) = (vec![(block, after)], FxHashSet::default(), Vec::new());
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
        found.extend((!writes.is_empty()).then_some(Overtaken { read, anchor, writes }));
    }
    found
}

fn anchor_of(graph: &Indexed, flow: &Flow, read: Position) -> Option<Position> {
    let edge = graph.optional_input(read, "lastLocationAccess")?;
    let anchor = if graph.is(edge, Kind::MemoryPhi) { graph.optional_input(edge, "merge")? } else { edge };
    flow.block_of[anchor].map(|_| anchor)
}
