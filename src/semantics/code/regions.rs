//! A function's blocks in an order for running all paths at once: each after those that lead to it, and a loop's blocks
//! together. This is a weak topological order, in Bourdoncle's words.

use super::instr::Pc;

/// A block is named by its first instruction. It ends where control leaves it, or at the start of another.
pub(crate) enum Region {
    Block(Pc),
    /// The header, and the rest.
    Loop(Pc, Vec<Region>),
}

pub(crate) struct Regions {
    pub outermost: Vec<Region>,
    /// The first instruction of each block, in ascending order.
    heads: Vec<Pc>,
}

impl Regions {
    pub fn new(outermost: Vec<Region>) -> Regions {
        let (mut heads, mut pending) = (Vec::new(), Vec::from_iter(&outermost));
        while let Some(region) = pending.pop() {
            let (Region::Block(head) | Region::Loop(head, _)) = region;
            heads.push(*head);
            if let Region::Loop(_, body) = region {
                pending.extend(body);
            }
        }
        heads.sort_unstable();
        Regions { outermost, heads }
    }

    pub fn is_head(&self, pc: Pc) -> bool {
        self.heads.binary_search(&pc).is_ok()
    }
}
