//! Finds a node by its id.

use super::{Node, NodeId};
use rustc_hash::FxHashMap;

/// Where a node stands in its graph's list.
pub(crate) type Position = usize;

const ABSENT: u32 = u32::MAX;

/// Graal's ids are small, so a list finds nearly all. Of nodes that share an id, the last counts.
pub(crate) struct Positions {
    small: Vec<u32>,
    large: FxHashMap<NodeId, Position>,
}

impl Positions {
    pub fn of(nodes: &[Node]) -> Positions {
        let greatest = nodes.last().map_or(0, |node| node.id as usize).max(nodes.len());
        let mut positions =
            Positions { small: vec![ABSENT; greatest.min(64 * nodes.len()) + 1], large: FxHashMap::default() };
        for (at, node) in nodes.iter().enumerate() {
            match positions.small.get_mut(node.id as usize) {
                Some(position) => *position = at as u32,
                None => drop(positions.large.insert(node.id, at)),
            }
        }
        positions
    }

    #[inline]
    pub fn get(&self, id: NodeId) -> Option<Position> {
        match self.small.get(id as usize) {
            Some(&at) => (at != ABSENT).then_some(at as Position),
            None => self.large.get(&id).copied(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ids_may_be_of_any_size_and_order() {
        let positions = Positions::of(&[u32::MAX, 0, 900, 2].map(|id| Node { id, ..Node::default() }));
        assert_eq!(
            [u32::MAX, 0, 900, 2, 1, 901].map(|id| positions.get(id)),
            [Some(0), Some(1), Some(2), Some(3), None, None]
        );
    }
}
