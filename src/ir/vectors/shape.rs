//! What a vector's stamp says, and the ways to name one of its elements.

use crate::ir::{Node, NodeId, Sort};

#[derive(Clone, Copy)]
pub(super) struct Lane {
    /// That of a mask is `i8`, with all bits alike.
    pub sort: Sort,
    /// In memory and in a register. A mask has a bit for each lane, and so no bytes.
    pub bytes: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Shape {
    /// Absent for an unsized vector.
    pub lanes: Option<u32>,
    pub lane: Lane,
}

/// SVE's longest register holds so many bytes.
pub(super) const MAX_LANES: u32 = 256;

impl Shape {
    /// Reads `simd 8 i32` or `vector i32`.
    pub fn of(node: &Node) -> Option<Shape> {
        let (lanes, lane) = match node.stamp.split_once(' ')? {
            ("simd", rest) => {
                let (count, lane) = rest.split_once(' ')?;
                (Some(count.parse().ok().filter(|count| (1..=MAX_LANES).contains(count))?), lane)
            }
            ("vector", lane) => (None, lane),
            _ => return None,
        };
        Some(Shape { lanes, lane: Lane::of(lane)? })
    }

    /// A scalar counts as one lane.
    pub fn of_any(node: &Node) -> Option<Shape> {
        Shape::of(node).or_else(|| Some(Shape { lanes: Some(1), lane: Lane::of(&node.stamp)? }))
    }
}

impl Lane {
    fn of(stamp: &str) -> Option<Lane> {
        let sort = Sort::of_stamp(stamp);
        let bytes = match sort {
            _ if stamp == "mask" => return Some(Lane { sort: Sort::Int(8), bytes: 0 }),
            Sort::Int(bits) => u32::from(bits) / 8,
            Sort::Ref | Sort::Pointer if stamp.ends_with(" compressed") => 4,
            Sort::Float => 4,
            Sort::Double | Sort::Ref | Sort::Pointer => 8,
            Sort::Void | Sort::Other => return None,
        };
        Some(Lane { sort, bytes })
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Place {
    /// Of a SIMD value, in the order of memory.
    Lane(u32),
    /// Of an unsized vector: the node that has the index, as a `long`.
    Index(NodeId),
    /// Of a chunk, in the order of the scalar loop's rounds.
    InChunk { round: u32, width: u32 },
}
