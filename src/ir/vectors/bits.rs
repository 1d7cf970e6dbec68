//! A SIMD value as the bytes of a register, and a lane as a truth value.

use super::Splitter;
use super::scalars::{INT, LONG};
use super::shape::{Lane, Place, Shape};
use crate::ir::{Kind, Node, NodeId, Sort};

fn integer_like(sort: Sort) -> Sort {
    match sort {
        Sort::Float => INT,
        Sort::Double => LONG,
        other => other,
    }
}

impl Splitter<'_> {
    /// The same bits as a value of another sort of that width.
    pub(super) fn reinterpreted(&mut self, value: NodeId, sort: Sort) -> NodeId {
        if self.sort(value) == sort { value } else { self.unary("ReinterpretNode", sort, value) }
    }

    pub(super) fn as_integer(&mut self, value: NodeId) -> NodeId {
        let sort = integer_like(self.sort(value));
        self.reinterpreted(value, sort)
    }

    /// A lane of a mask: all ones if the condition holds, else zero.
    pub(super) fn mask(&mut self, condition: NodeId, sort: Sort) -> NodeId {
        let [ones, zero] = [-1, 0].map(|bits| self.constant(integer_like(sort), bits));
        let bits = self.select(condition, ones, zero);
        self.reinterpreted(bits, sort)
    }

    /// Whether a lane of this input selects. As in the machine, its highest bit tells.
    pub(super) fn is_selected(&mut self, node: &Node, mask: &str, lane: u32) -> Option<NodeId> {
        let value = self.scalar_input(node, mask, Place::Lane(lane))?;
        let bits = self.as_integer(value);
        Some(self.test_against("IntegerLessThanNode", bits, 0))
    }

    /// All lanes of a value, as integers.
    pub(super) fn integer_lanes(&mut self, value: &Node) -> Option<Vec<NodeId>> {
        let lanes = (0..Shape::of_any(value)?.lanes?).map(|lane| {
            let lane = self.scalar(value.id, Place::Lane(lane))?;
            Some(self.as_integer(lane))
        });
        lanes.collect()
    }

    /// A lane that is made of bytes of a value. `source` gives the place of each, or nothing for a zero.
    pub(super) fn lane_of_bytes(
        &mut self,
        value: &Node,
        lane: Lane,
        source: impl Fn(u32) -> Option<u32>,
    ) -> Option<NodeId> {
        let Shape { lanes, lane: old } = Shape::of_any(value)?;
        let bytes = lanes? * old.bytes;
        if old.bytes == 0 || lane.bytes == 0 {
            return None;
        }
        if lane.sort == Sort::Ref && old.sort != Sort::Ref {
            // Only zeros are the bytes of a reference.
            let is_zero =
                value.known_kind() == Some(Kind::Constant) && value.list("value").iter().all(|lane| lane == 0);
            return is_zero.then(|| self.constant(Sort::Ref, 0));
        }
        let source = |byte| source(byte).filter(|from| *from < bytes);
        let is_whole = |first: &u32| {
            old.bytes == lane.bytes
                && first.is_multiple_of(old.bytes)
                && (0..lane.bytes).all(|byte| source(byte) == Some(first + byte))
        };
        if let Some(first) = source(0).filter(is_whole) {
            let whole = self.scalar(value.id, Place::Lane(first / old.bytes))?;
            return Some(self.reinterpreted(whole, lane.sort));
        }
        let mut word = self.constant(LONG, 0);
        for (byte, from) in (0..lane.bytes).filter_map(|byte| Some((byte, source(byte)?))) {
            let holder = self.scalar(value.id, Place::Lane(from / old.bytes))?;
            let holder = self.as_integer(holder);
            let holder = self.resized(holder, LONG, true);
            let lowest = self.with_constant("RightShiftNode", holder, (from % old.bytes * 8).into());
            let alone = self.with_constant("AndNode", lowest, 0xff);
            let placed = self.with_constant("LeftShiftNode", alone, (byte * 8).into());
            word = self.binary("OrNode", word, placed);
        }
        let bits = self.resized(word, integer_like(lane.sort), true);
        Some(self.reinterpreted(bits, lane.sort))
    }

    /// A `long` with a bit for each lane of the input that selects.
    pub(super) fn bit_mask(&mut self, node: &Node, mask: &str) -> Option<NodeId> {
        let (mut word, zero) = (self.constant(LONG, 0), self.constant(LONG, 0));
        for lane in 0..Shape::of(self.input(node, mask)?)?.lanes.filter(|lanes| *lanes <= u64::BITS)? {
            let (is_set, bit) = (self.is_selected(node, mask, lane)?, self.constant(LONG, 1 << lane));
            let bit = self.select(is_set, bit, zero);
            word = self.binary("OrNode", word, bit);
        }
        Some(word)
    }
}
