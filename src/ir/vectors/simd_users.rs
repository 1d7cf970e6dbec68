//! The nodes at which SIMD values meet the rest of the graph: accesses, reductions to a scalar, and frame states.

use super::Splitter;
use super::scalars::{INT, LONG, node_of};
use super::shape::{Place, Shape};
use crate::ir::{Edge, JavaType, Kind, Node, NodeId, Sort};

impl Splitter<'_> {
    /// Leaves any other node as it is.
    pub(super) fn expand_simd_user(&mut self, node: &Node) -> Option<()> {
        use Kind::*;
        let lanes = Shape::of(node).and_then(|shape| shape.lanes);
        let takes_simd = node.all_inputs().any(|input| self.simd_shape(input).is_some());
        match (node.known_kind(), lanes) {
            // Each lane is read, even one that nothing uses.
            (Some(Read | SimdMaskedRead | VectorGather), Some(lanes)) => {
                (0..lanes).try_for_each(|lane| self.scalar(node.id, Place::Lane(lane)).map(drop))?;
                self.draft.hollow_out(node.id);
            }
            (Some(FrameState), _) => self.box_payloads(node)?,
            (Some(Write | SimdMaskedWrite), None) if takes_simd => self.write_lanes(node)?,
            (Some(Blackhole | BindToRegister), None) if takes_simd => self.draft.hollow_out(node.id),
            (Some(kind), None) if takes_simd => match self.reduced(node, kind) {
                Some(condition) if node.stamp.is_empty() => self.draft.replace(node.id, condition),
                Some(value) => self.draft.pass_on(node.id, value),
                None => {}
            },
            _ => {}
        }
        Some(())
    }

    fn simd_shape(&self, id: NodeId) -> Option<Shape> {
        Shape::of(self.node(id)?).filter(|shape| shape.lanes.is_some())
    }

    fn write_lanes(&mut self, node: &Node) -> Option<()> {
        let shape = self.simd_shape(node.inputs.id("value")?)?;
        for lane in 0..shape.lanes? {
            let (value, address) =
                (self.scalar_input(node, "value", Place::Lane(lane))?, self.address_of_lane(node, shape, lane)?);
            let write = self.access("WriteNode", Sort::Void, node, address).with_input("value", value);
            if node.inputs.get("mask").is_none() {
                self.draft.append(write);
                continue;
            }
            let is_selected = self.is_selected(node, "mask", lane)?;
            self.either(is_selected, |own, writes| {
                writes.then(|| own.draft.append(write.clone()));
                Some(Vec::new())
            })?;
        }
        self.draft.hollow_out(node.id);
        Some(())
    }

    /// The scalar or the condition that the node makes of SIMD values.
    fn reduced(&mut self, node: &Node, kind: Kind) -> Option<NodeId> {
        use Kind::*;
        let (sort, value) = (Sort::of_stamp(&node.stamp), self.input(node, "value"));
        let scalar = match kind {
            SimdCut => self.scalar(value?.id, Place::Lane(node.number("offset").unwrap_or(0).try_into().ok()?))?,
            Reinterpret | SimdNarrowingReinterpret => self.lane_of_bytes(value?, Shape::of_any(node)?.lane, Some)?,
            SimdToBitMask | OpMaskToInteger => self.bit_mask(node, "value")?,
            AArch64AcrossVector if node.text("operation") == Some("UNSIGNED_MAX") => {
                self.integer_lanes(value?)?.into_iter().reduce(|x, y| self.binary("UnsignedMaxNode", x, y))?
            }
            SimdMaskLogic => {
                let bits = self.bit_mask(node, "value")?;
                return self.is_all(bits, value?, node.text("condition")? == "ALL_ONES");
            }
            OpMaskOrTest => {
                let [x, y] = [self.bit_mask(node, "x")?, self.bit_mask(node, "y")?];
                let either = self.binary("OrNode", x, y);
                return self.is_all(either, self.input(node, "x")?, !node.flag("allZeros"));
            }
            OpMaskTest => {
                let [x, y] = [self.bit_mask(node, "x")?, self.bit_mask(node, "y")?];
                let x = if node.flag("invertX") { self.unary("NotNode", LONG, x) } else { x };
                return Some(self.test("IntegerTestNode", x, y));
            }
            // A branch tests the whole register.
            IntegerTest => {
                let [x, y] = [self.integer_lanes(self.input(node, "x")?)?, self.integer_lanes(self.input(node, "y")?)?];
                let common: Vec<_> = x.into_iter().zip(y).map(|(x, y)| self.binary("AndNode", x, y)).collect();
                let any = common.into_iter().reduce(|x, y| self.binary("OrNode", x, y))?;
                return Some(self.test_against("IntegerEqualsNode", any, 0));
            }
            _ => return None,
        };
        Some(self.resized(scalar, sort, true))
    }

    /// Whether the bits for all lanes of the mask are ones, or else zeros.
    fn is_all(&mut self, bits: NodeId, mask: &Node, ones: bool) -> Option<NodeId> {
        let all = u64::MAX >> (u64::BITS - Shape::of(mask)?.lanes?);
        Some(self.test_against("IntegerEqualsNode", bits, if ones { all as i64 } else { 0 }))
    }

    /// A virtual vector of the Vector API has a SIMD value for its array, which the VM allocates as it deoptimizes.
    fn box_payloads(&mut self, state: &Node) -> Option<()> {
        let mut mappings = state.inputs.ids("virtualObjectMappings");
        let listed = mappings.len();
        for index in 0..listed {
            let mapping = self.node(mappings[index])?;
            let [payload] = mapping.inputs.ids("values")[..] else { continue };
            let Some(shape) = self.simd_shape(payload) else { continue };
            let is_mask = self.input(mapping, "object")?.text("type")?.ends_with("Mask");
            let (element, length) =
                (if is_mask { JavaType::Boolean } else { element_type(shape.lane.sort)? }, shape.lanes?);
            let array = node_of("VirtualArrayNode", Sort::Ref).with_datum("componentType", element.name());
            let array = self.draft.add(array.with_datum("length", length));
            let entries = (0..length).map(|lane| {
                let entry = self.scalar(payload, Place::Lane(lane))?;
                Some(if is_mask { self.as_boolean(entry) } else { entry })
            });
            let mut content = Node::of_kind("VirtualObjectState").with_input("object", array);
            content.inputs.put("values", entries.collect::<Option<Edge>>()?);
            mappings[index] = self.draft.add(mapping.clone().with_input("values", array));
            mappings.push(self.draft.add(content));
        }
        if mappings.len() > listed {
            self.draft.node(state.id).inputs.put("virtualObjectMappings", mappings.into_iter().collect());
        }
        Some(())
    }

    fn as_boolean(&mut self, lane: NodeId) -> NodeId {
        let bits = self.as_integer(lane);
        let bits = self.resized(bits, INT, false);
        self.with_constant("AndNode", bits, 1)
    }
}

fn element_type(sort: Sort) -> Option<JavaType> {
    Some(match sort {
        Sort::Int(8) => JavaType::Byte,
        Sort::Int(16) => JavaType::Short,
        INT => JavaType::Int,
        LONG => JavaType::Long,
        Sort::Float => JavaType::Float,
        Sort::Double => JavaType::Double,
        _ => return None,
    })
}
