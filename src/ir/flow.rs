//! The control flow of a graph: basic blocks, dominators and loops.

use super::{IllFormed, Indexed, Position};

/// A block's number. Blocks are in reverse postorder, so each comes after its dominators.
pub(crate) type BlockId = usize;

#[derive(Default)]
pub(super) struct Block {
    pub fixed: Vec<Position>,
    pub predecessors: Vec<BlockId>,
    pub dominator: BlockId,
    pub depth: usize,
    /// A farther dominator, chosen so that climbing the tree takes logarithmic time.
    leap: BlockId,
    /// The header of the innermost loop that the block is in.
    pub loop_header: Option<BlockId>,
    /// The same, without the loop that the block itself is the header of.
    pub enclosing_loop: Option<BlockId>,
}

pub(super) struct Flow {
    pub blocks: Vec<Block>,
    /// The block of each fixed node that control reaches.
    pub block_of: Vec<Option<BlockId>>,
}

impl Flow {
    pub fn new(graph: &Indexed) -> Result<Flow, IllFormed> {
        let mut flow = Flow { blocks: find_blocks(graph)?, block_of: vec![None; graph.nodes.len()] };
        for (id, block) in flow.blocks.iter().enumerate() {
            block.fixed.iter().for_each(|at| flow.block_of[*at] = Some(id));
        }
        for id in 0..flow.blocks.len() {
            for head in heads_after(graph, &flow.blocks[id].fixed) {
                if let Some(successor) = flow.block_of[head] {
                    flow.blocks[successor].predecessors.push(id);
                }
            }
        }
        flow.find_dominators();
        flow.find_loops(graph)?;
        Ok(flow)
    }

    pub fn dominates(&self, above: BlockId, below: BlockId) -> bool {
        above == below || self.ancestor(below, self.blocks[above].depth) == above
    }

    /// The deepest block that dominates both.
    pub fn common_dominator(&self, a: BlockId, b: BlockId) -> BlockId {
        let (mut a, mut b) = (self.ancestor(a, self.blocks[b].depth), self.ancestor(b, self.blocks[a].depth));
        while a != b {
            let (x, y) = (&self.blocks[a], &self.blocks[b]);
            (a, b) = if x.leap == y.leap { (x.dominator, y.dominator) } else { (x.leap, y.leap) };
        }
        a
    }

    fn ancestor(&self, mut id: BlockId, depth: usize) -> BlockId {
        while self.blocks[id].depth > depth {
            let block = &self.blocks[id];
            id = if self.blocks[block.leap].depth >= depth { block.leap } else { block.dominator };
        }
        id
    }

    /// One pass is enough, since `find_loops` refuses irreducible loops.
    fn find_dominators(&mut self) {
        for id in 1..self.blocks.len() {
            let forward = self.blocks[id].predecessors.iter().copied().filter(|from| *from < id);
            let dominator = forward.reduce(|a, b| self.common_dominator(a, b)).unwrap_or(0);
            let parent = &self.blocks[dominator];
            let far = &self.blocks[parent.leap];
            let even = parent.depth - far.depth == far.depth - self.blocks[far.leap].depth;
            let (depth, leap) = (parent.depth + 1, if even { far.leap } else { dominator });
            let block = &mut self.blocks[id];
            (block.dominator, block.depth, block.leap) = (dominator, depth, leap);
        }
    }

    /// Inner loops come first, and each block is walked once: an outer loop steps over an inner one at its header.
    fn find_loops(&mut self, graph: &Indexed) -> Result<(), IllFormed> {
        let mut outermost: Vec<BlockId> = (0..self.blocks.len()).collect();
        for header in (0..self.blocks.len()).rev() {
            let mut pending = self.blocks[header].predecessors.clone();
            pending.retain(|from| *from >= header);
            if pending.iter().any(|from| !self.dominates(header, *from)) {
                return Err(graph.broken(self.blocks[header].fixed[0], "begins a loop that has a second entry"));
            }
            while let Some(reached) = pending.pop() {
                let mut id = reached;
                while outermost[id] != id {
                    outermost[id] = outermost[outermost[id]];
                    id = outermost[id];
                }
                self.blocks[header].loop_header = Some(header);
                if id != header {
                    outermost[id] = header;
                    self.blocks[id].loop_header.get_or_insert(header);
                    self.blocks[id].enclosing_loop = Some(header);
                    pending.extend(&self.blocks[id].predecessors);
                }
            }
        }
        Ok(())
    }
}

/// The first nodes of the blocks that follow a block.
fn heads_after(graph: &Indexed, fixed: &[Position]) -> Vec<Position> {
    let last = fixed[fixed.len() - 1];
    graph.merge_of(last).map_or_else(|| graph.successors(last).collect(), |(merge, _)| vec![merge])
}

fn find_blocks(graph: &Indexed) -> Result<Vec<Block>, IllFormed> {
    let mut reached = vec![false; graph.nodes.len()];
    let chain_from = |head: Position, reached: &mut [bool]| {
        let mut fixed = vec![head];
        loop {
            let at = fixed[fixed.len() - 1];
            if std::mem::replace(&mut reached[at], true) {
                return Err(graph.broken(at, "has more than one predecessor"));
            }
            if let Some(merge) = graph.successors(at).find(|next| graph.is_merge(*next)) {
                return Err(graph.broken(merge, "is a merge, which only its ends may lead to"));
            }
            if graph.is_phi(at) {
                return Err(graph.broken(at, "is a phi, which control cannot lead to"));
            }
            let goes_straight_on = graph.merge_of(at).is_none() && graph.successors(at).len() == 1;
            match graph.next(at).filter(|_| goes_straight_on) {
                Some(next) => fixed.push(next),
                None => return Ok((heads_after(graph, &fixed), fixed)),
            }
        }
    };
    let mut path = vec![chain_from(graph.start, &mut reached)?];
    let mut postorder = Vec::new();
    while let Some((heads, _)) = path.last_mut() {
        match heads.pop() {
            Some(head) if graph.is_merge(head) && reached[head] => {}
            Some(head) => path.push(chain_from(head, &mut reached)?),
            None => postorder.extend(path.pop().map(|(_, fixed)| Block { fixed, ..Block::default() })),
        }
    }
    postorder.reverse();
    Ok(postorder)
}
