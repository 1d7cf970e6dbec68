//! One element of an unsized vector.

use super::Splitter;
use super::scalars::{LONG, node_of};
use super::shape::Place;
use crate::ir::{Kind, Node, NodeId, Sort};
use rustc_hash::FxHashMap;
use serde::Deserialize;

/// In the graph of a map or a fold, the parameters from this index on are its scalar inputs.
const FIRST_SCALAR: usize = 500;

/// One run of the graph that a map or a fold has as its operation.
struct Run<'a> {
    owner: &'a Node,
    nodes: FxHashMap<NodeId, &'a Node>,
    place: Place,
    accumulator: Option<NodeId>,
    made: FxHashMap<NodeId, NodeId>,
}

pub(super) fn operation_of(owner: &Node) -> Option<Vec<Node>> {
    Vec::deserialize(owner.data.get("op")?).ok()
}

/// The kind of node that joins a hash's product and its next element.
pub(super) fn joining_kind(hash_step: &Node) -> Option<&'static str> {
    // Graal prints an operator, and then its properties in brackets.
    Some(match hash_step.text("secondaryOp")?.split('[').next()? {
        "+" => "AddNode",
        "-" => "SubNode",
        "^" => "XorNode",
        "|" => "OrNode",
        "&" => "AndNode",
        _ => return None,
    })
}

impl Splitter<'_> {
    pub(super) fn element(&mut self, node: &Node, sort: Sort, place: Place) -> Option<NodeId> {
        use Kind::*;
        let Some(kind) = node.known_kind() else { return Some(self.draft.add(node_of(&node.kind, sort))) };
        Some(match (kind, place) {
            (FillVector, _) => node.inputs.id("element")?,
            (UnitSequenceVector, _) => self.index(place, sort)?,
            (SequenceVector, _) => {
                let index = self.index(place, sort)?;
                let distance = self.binary("MulNode", index, node.inputs.id("stride")?);
                self.binary("AddNode", distance, node.inputs.id("initial")?)
            }
            (MapVector, _) => self.apply(node, place, None)?,
            (VectorRead | VectorGather, _) => {
                let address = if kind == VectorRead {
                    self.strided_address(node, place)?
                } else {
                    self.gathered_address(node, place)?
                };
                let read = self.access("ReadNode", sort, node, address);
                self.draft.append(read)
            }
            (ConcatVector, Place::Index(index)) => {
                let first_length = self.resized(node.inputs.id("xLength")?, LONG, false);
                let (is_in_first, rest) = (
                    self.test("IntegerLessThanNode", index, first_length),
                    self.binary("SubNode", index, first_length),
                );
                let side = |own: &mut Self, is_first| {
                    let (name, index) = if is_first { ("x", index) } else { ("y", rest) };
                    Some(vec![own.scalar_input(node, name, Place::Index(index))?])
                };
                self.either(is_in_first, side)?.pop()?
            }
            // The last round's lane is the one that no multiplier scales in the end.
            (VectorHashInit | VectorSubtractInit, Place::InChunk { round, width }) if round + 1 == width => {
                node.inputs.id("initialElement")?
            }
            (VectorHashInit | VectorSubtractInit, Place::InChunk { .. }) => self.constant(sort, 0),
            _ => self.draft.add(node_of(&format!("{} of a vector", node.kind), sort)),
        })
    }

    /// One truth value of a vector of them.
    pub(super) fn condition(&mut self, node: &Node, place: Place) -> Option<NodeId> {
        match node.known_kind()? {
            Kind::InvariantVectorLogic => node.inputs.id("condition"),
            Kind::VectorIsNull => {
                let value = self.scalar_input(node, "value", place)?;
                Some(self.unary("IsNullNode", Sort::Void, value))
            }
            _ => {
                let [x, y] = [self.scalar_input(node, "x", place)?, self.scalar_input(node, "y", place)?];
                self.comparison(node, x, y)
            }
        }
    }

    fn index(&mut self, place: Place, sort: Sort) -> Option<NodeId> {
        match place {
            Place::Index(index) => Some(self.resized(index, sort, true)),
            Place::InChunk { round, .. } => Some(self.constant(sort, round.into())),
            Place::Lane(_) => None,
        }
    }

    /// Going down, a whole vector's address lies just above its first element, and a chunk's is that of its last.
    pub(super) fn strided_address(&mut self, access: &Node, place: Place) -> Option<NodeId> {
        let stride = access.number("elementStride")?;
        let skipped = match place {
            _ if stride > 0 => 0,
            Place::InChunk { width, .. } => 1 - i64::from(width),
            Place::Index(_) | Place::Lane(_) => 1,
        };
        let index = self.index(place, LONG)?;
        let index = if skipped == 0 { index } else { self.with_constant("AddNode", index, skipped) };
        let offset = self.with_constant("MulNode", index, stride);
        Some(self.address(access.inputs.id("address")?, offset))
    }

    pub(super) fn gathered_address(&mut self, gather: &Node, place: Place) -> Option<NodeId> {
        let offset = self.scalar_input(gather, "offsets", place)?;
        let offset = self.resized(offset, LONG, true);
        Some(self.address(gather.inputs.id("base")?, offset))
    }

    /// What a map, or a fold with this value so far, makes of its inputs' elements.
    pub(super) fn apply(&mut self, owner: &Node, place: Place, accumulator: Option<NodeId>) -> Option<NodeId> {
        let nodes = operation_of(owner)?;
        let result = nodes.iter().find(|node| node.known_kind() == Some(Kind::Return))?.inputs.id("result")?;
        let nodes = nodes.iter().map(|node| (node.id, node)).collect();
        self.inlined(&mut Run { owner, nodes, place, accumulator, made: FxHashMap::default() }, result)
    }

    fn inlined(&mut self, run: &mut Run, id: NodeId) -> Option<NodeId> {
        if let Some(made) = run.made.get(&id) {
            return Some(*made);
        }
        let node = *run.nodes.get(&id)?;
        let made = match node.known_kind() {
            Some(Kind::Start) => 0,
            Some(Kind::Accumulator) => run.accumulator?,
            Some(Kind::Parameter) => {
                let index = usize::try_from(node.number("index").unwrap_or(0)).ok()?;
                match index.checked_sub(FIRST_SCALAR) {
                    Some(index) => *run.owner.inputs.ids("scalarInputs").get(index)?,
                    None => self.scalar(*run.owner.inputs.ids("vectorInputs").get(index)?, run.place)?,
                }
            }
            kind => {
                let mut copy = Node { data: node.data.clone(), ..node_of(&node.kind, Sort::of_stamp(&node.stamp)) };
                for (name, edge) in node.inputs.iter() {
                    let input = edge.targets().next()?;
                    copy = copy.with_input(name, self.nested(|own| own.inlined(run, input))?);
                }
                match kind {
                    Some(Kind::VectorHashStep) => self.hash_step(&copy, run.place)?,
                    Some(Kind::VectorSubtractStep) => self.draft.add(Node { kind: "SubNode".into(), ..copy }),
                    _ => self.draft.add(copy),
                }
            }
        };
        run.made.insert(id, made);
        Some(made)
    }

    /// In a chunk, each lane hashes one element of every `width`, and so takes that power of the multiplier.
    fn hash_step(&mut self, step: &Node, place: Place) -> Option<NodeId> {
        let rounds = if let Place::InChunk { width, .. } = place { width } else { 1 };
        let multiplier = step.number("multiplier")?.wrapping_pow(rounds);
        let product = self.with_constant("MulNode", step.inputs.id("x")?, multiplier);
        Some(self.binary(joining_kind(step)?, product, step.inputs.id("y")?))
    }
}
