//! One lane of a SIMD value.

use super::Splitter;
use super::scalars::{INT, LONG, node_of};
use super::shape::{Place, Shape};
use crate::ir::{Kind, Node, NodeId, Sort, Value};
use serde::Deserialize;

/// A condition is made of few others.
const MAX_CONDITION_DEPTH: u32 = 8;

/// An entry of a datum that lists lanes or bytes. A negative one stands for a zero, and gives nothing.
fn listed(node: &Node, datum: &str, index: u32) -> Option<u32> {
    node.list(datum).get(index as usize)?.as_i64()?.try_into().ok()
}

fn count(node: &Node, datum: &str) -> Option<u32> {
    u16::try_from(node.number(datum).unwrap_or(0)).ok().map(u32::from)
}

impl Splitter<'_> {
    pub(super) fn lane(&mut self, node: &Node, shape: Shape, lane: u32) -> Option<NodeId> {
        use Kind::*;
        let (sort, place, lanes) = (shape.lane.sort, Place::Lane(lane), shape.lanes?);
        let of_value = |own: &mut Self, lane: Option<u32>| match lane {
            Some(lane) => own.scalar_input(node, "value", Place::Lane(lane)),
            None => Some(own.constant(sort, 0)),
        };
        let Some(kind) = node.known_kind() else { return self.lanewise(node, sort, lane) };
        Some(match kind {
            Constant => self.constant_lane(node, sort, lane)?,
            Read | FloatingRead | SimdMaskedRead | VectorGather => self.read_lane(node, shape, lane)?,

            SimdBroadcast => {
                let value = of_value(self, Some(0))?;
                self.resized(value, sort, true)
            }
            SimdFromScalar => of_value(self, (lane == 0).then_some(0))?,
            SimdCut => of_value(self, Some(count(node, "offset")? + lane))?,
            SimdPermute | LaneSymmetricSimdPermute | AArch64Permute => {
                of_value(self, listed(node, "destinationMapping", lane))?
            }
            SimdConcat => self.lane_of_pair(node, ["x", "y"], lane)?,
            AMD64SimdSlice => self.lane_of_pair(node, ["src1", "src2"], count(node, "origin")? + lane)?,
            SimdInsert => {
                let inserted = Shape::of_any(self.input(node, "y")?)?.lanes?;
                let value = match lane.checked_sub(count(node, "offset")?).filter(|inner| *inner < inserted) {
                    Some(inner) => self.scalar_input(node, "y", Place::Lane(inner))?,
                    None => self.scalar_input(node, "x", place)?,
                };
                self.resized(value, sort, true)
            }
            SimdPermuteWithVectorIndices => self.lane_by_index(node, lanes, lane)?,
            SimdCompress | SimdExpand => self.lane_by_rank(node, shape, lane)?,
            Reinterpret | SimdNarrowingReinterpret => {
                self.lane_of_bytes(self.input(node, "value")?, shape.lane, |byte| Some(lane * shape.lane.bytes + byte))?
            }
            GeneralSimdPermute => {
                let source = |byte| listed(node, "selector", lane * shape.lane.bytes + byte);
                self.lane_of_bytes(self.input(node, "value")?, shape.lane, source)?
            }

            SimdPrimitiveCompare | CompareVector | VectorIsNull => {
                let holds = self.condition(node, place)?;
                self.mask(holds, sort)
            }
            IntegerToOpMask => {
                let bits = self.resized(node.inputs.id("value")?, LONG, false);
                let highest = self.with_constant("LeftShiftNode", bits, 63 - i64::from(lane));
                let is_set = self.test_against("IntegerLessThanNode", highest, 0);
                self.mask(is_set, sort)
            }
            SimdBlendWithConstantMask => {
                let is_selected = node.list("selector").get(lane as usize)?.as_bool()?;
                self.scalar_input(node, if is_selected { "y" } else { "x" }, place)?
            }
            SimdBlendWithLogicMask => {
                let [no, yes] = [self.scalar_input(node, "x", place)?, self.scalar_input(node, "y", place)?];
                let is_selected = self.is_selected(node, "z", lane)?;
                self.select(is_selected, yes, no)
            }
            AVX512MaskedOp => self.masked_lane(node, shape, lane)?,
            AMD64SimdPairwiseMultiplyAdd => self.sum_of_products(node, sort, lane)?,

            And | Or | Xor | Not if matches!(sort, Sort::Float | Sort::Double) => self.on_bits(node, sort, lane)?,
            _ => self.lanewise(node, sort, lane)?,
        })
    }

    /// The same kind of node on one lane of each input.
    pub(super) fn lanewise(&mut self, node: &Node, sort: Sort, lane: u32) -> Option<NodeId> {
        if !node.successors.is_empty() || node.inputs.is_empty() {
            return Some(self.draft.add(node_of(&format!("{} of a vector", node.kind), sort)));
        }
        let mut scalar = Node { data: node.data.clone(), ..node_of(&node.kind, sort) };
        for (name, edge) in node.inputs.iter() {
            let mut input = self.scalar(edge.targets().next()?, Place::Lane(lane))?;
            // A vector of distances is as wide as the lanes.
            if name == "y" && node.kind.ends_with("ShiftNode") {
                input = self.resized(input, INT, false);
            }
            scalar = scalar.with_input(name, input);
        }
        Some(self.draft.add(scalar))
    }

    /// Whether the node is a condition that a `ConditionalNode` on SIMD values tests lane by lane.
    pub(super) fn is_lanewise_condition(&self, node: &Node, depth: u32) -> bool {
        use Kind::*;
        let mut inputs = node.all_inputs().filter_map(|input| self.node(input));
        match node.known_kind() {
            Some(
                IntegerEquals | IntegerLessThan | IntegerBelow | IntegerTest | FloatEquals | FloatLessThan
                | ObjectEquals | PointerEquals | IsNull,
            ) => inputs.any(|input| Shape::of(input).is_some()),
            Some(LogicNegation | ShortCircuitOr) if depth < MAX_CONDITION_DEPTH => {
                inputs.any(|input| self.is_lanewise_condition(input, depth + 1))
            }
            _ => false,
        }
    }

    fn constant_lane(&mut self, node: &Node, sort: Sort, lane: u32) -> Option<NodeId> {
        Some(match Value::deserialize(node.list("value").get(lane as usize)?).ok()? {
            Value::Boolean(is_set) => self.constant(sort, -i64::from(is_set)),
            value => self.draft.add(node_of("ConstantNode", sort).with_datum("value", value)),
        })
    }

    fn read_lane(&mut self, node: &Node, shape: Shape, lane: u32) -> Option<NodeId> {
        let (sort, kind) = (shape.lane.sort, node.known_kind()?);
        let address = match kind {
            Kind::VectorGather => self.gathered_address(node, Place::Lane(lane))?,
            _ => self.address_of_lane(node, shape, lane)?,
        };
        if kind == Kind::FloatingRead {
            let read = Node { inputs: node.inputs.clone(), data: node.data.clone(), ..node_of(&node.kind, sort) };
            return Some(self.draft.add(read.with_input("address", address)));
        }
        let read = self.access("ReadNode", sort, node, address);
        if kind != Kind::SimdMaskedRead {
            return Some(self.draft.append(read));
        }
        let is_selected = self.is_selected(node, "mask", lane)?;
        let side = |own: &mut Self, reads| {
            Some(vec![if reads { own.draft.append(read.clone()) } else { own.constant(sort, 0) }])
        };
        self.either(is_selected, side)?.pop()
    }

    pub(super) fn address_of_lane(&mut self, access: &Node, shape: Shape, lane: u32) -> Option<NodeId> {
        let offset = self.constant(LONG, (lane * shape.lane.bytes).into());
        Some(self.address(access.inputs.id("address").filter(|_| shape.lane.bytes > 0)?, offset))
    }

    /// A lane of two inputs, one after the other.
    fn lane_of_pair(&mut self, node: &Node, [low, high]: [&str; 2], lane: u32) -> Option<NodeId> {
        match lane.checked_sub(Shape::of_any(self.input(node, low)?)?.lanes?) {
            Some(inner) => self.scalar_input(node, high, Place::Lane(inner)),
            None => self.scalar_input(node, low, Place::Lane(lane)),
        }
    }

    /// As in the machine, only the low bits of an index count.
    fn lane_by_index(&mut self, node: &Node, lanes: u32, lane: u32) -> Option<NodeId> {
        let index = self.scalar_input(node, "y", Place::Lane(lane))?;
        let index = self.resized(index, INT, false);
        let index = self.with_constant("AndNode", index, (lanes - 1).into());
        (1..lanes).try_fold(self.scalar_input(node, "x", Place::Lane(0))?, |other, candidate| {
            let value = self.scalar_input(node, "x", Place::Lane(candidate))?;
            let is_named = self.test_against("IntegerEqualsNode", index, candidate.into());
            Some(self.select(is_named, value, other))
        })
    }

    /// Compressing moves the selected lanes to the front, and expanding moves the first lanes to the selected ones.
    fn lane_by_rank(&mut self, node: &Node, shape: Shape, lane: u32) -> Option<NodeId> {
        let (mask, compresses) = (self.bit_mask(node, "y")?, node.known_kind() == Some(Kind::SimdCompress));
        let mut result = self.constant(shape.lane.sort, 0);
        for from in if compresses { lane..shape.lanes? } else { 0..lane + 1 } {
            let (selected, rank) = if compresses { (from, lane) } else { (lane, from) };
            // The selected lane's bit is then the highest, with just those below it.
            let upto = self.with_constant("LeftShiftNode", mask, 63 - i64::from(selected));
            let ones = self.unary("BitCountNode", INT, upto);
            let has_rank = self.test_against("IntegerEqualsNode", ones, (rank + 1).into());
            let is_set = self.test_against("IntegerLessThanNode", upto, 0);
            let value = self.scalar_input(node, "x", Place::Lane(from))?;
            let ranked = self.select(has_rank, value, result);
            result = self.select(is_set, ranked, result);
        }
        Some(result)
    }

    fn masked_lane(&mut self, node: &Node, shape: Shape, lane: u32) -> Option<NodeId> {
        let meta = node.data.get("meta")?.as_object()?;
        let mut plain = Node::of_kind(meta.get("kind")?.as_str()?);
        plain.data.0.extend(meta.iter().map(|(name, datum)| (name.into(), datum.clone())));
        let names = if node.inputs.get("src2").is_some() { ["x", "y", "z"] } else { ["value"; 3] };
        for (name, source) in names.into_iter().zip(["src1", "src2", "src3"]) {
            plain.inputs.0.extend(node.inputs.get(source).map(|edge| (name.into(), edge.clone())));
        }
        let value = self.nested(|own| own.lane(&plain, shape, lane))?;
        let background = match node.inputs.id("background") {
            Some(background) => self.scalar(background, Place::Lane(lane))?,
            None => self.constant(shape.lane.sort, 0),
        };
        let is_selected = self.is_selected(node, "mask", lane)?;
        Some(self.select(is_selected, value, background))
    }

    /// For bytes, the first factors are unsigned and the sum saturates.
    fn sum_of_products(&mut self, node: &Node, sort: Sort, lane: u32) -> Option<NodeId> {
        let mut products = Vec::new();
        for place in [2 * lane, 2 * lane + 1].map(Place::Lane) {
            let [x, y] = [self.scalar_input(node, "x", place)?, self.scalar_input(node, "y", place)?];
            let [x, y] = [self.resized(x, sort, sort == INT), self.resized(y, sort, true)];
            products.push(self.binary("MulNode", x, y));
        }
        Some(self.binary(if sort == INT { "AddNode" } else { "SaturatingAddNode" }, products[0], products[1]))
    }

    fn on_bits(&mut self, node: &Node, sort: Sort, lane: u32) -> Option<NodeId> {
        let mut operation = node_of(&node.kind, if sort == Sort::Float { INT } else { LONG });
        for (name, _) in node.inputs.iter() {
            let input = self.scalar_input(node, name, Place::Lane(lane))?;
            operation = operation.with_input(name, self.as_integer(input));
        }
        let bits = self.draft.add(operation);
        Some(self.reinterpreted(bits, sort))
    }
}
