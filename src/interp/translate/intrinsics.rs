//! The nodes that stand for whole library methods on arrays and objects.

use super::{Translation, Translator};
use crate::interp::instr::Slot;
use crate::interp::natives::{Native, arrays, object, regions};
use crate::ir::{JavaType, Kind, Position};

impl Translator<'_> {
    pub(super) fn intrinsic(&mut self, at: Position, kind: Kind) -> Translation {
        let node = &self.graph.nodes[at];
        let (builtin, inputs, details): (Native, &[&str], Vec<Slot>) = match kind {
            Kind::ObjectClone => return self.builtin(at, object::clone, &self.operand_list(at, "arguments")?),
            Kind::HotSpotIdentityHashCode => (object::identity_hash, &["object"], vec![]),
            Kind::ArrayCopy | Kind::ArrayCopyCall | Kind::ArrayCopyWithDelayedLowering => {
                (arrays::copy, &["src", "srcPos", "dest", "destPos", "length"], vec![])
            }
            Kind::ArrayEquals => {
                let ty = self.java_type(at, "kind")?;
                let size = self.slots.constant(ty.size().into());
                (
                    regions::equal,
                    &["array1", "offset1", "array2", "offset2", "length"],
                    vec![size, size, self.type_operand(ty)],
                )
            }
            Kind::ArrayRegionEquals => {
                let strides = vec![self.stride(at, "strideA")?, self.stride(at, "strideB")?];
                (regions::equal, &["arrayA", "offsetA", "arrayB", "offsetB", "length"], strides)
            }
            Kind::ArrayCompareTo => {
                let strides = vec![self.stride(at, "strideA")?, self.stride(at, "strideB")?];
                (regions::compare, &["arrayA", "lengthA", "arrayB", "lengthB"], strides)
            }
            Kind::ArrayIndexOf => {
                let consecutive = match self.text(at, "variant")? {
                    "MatchAny" => false,
                    "FindTwoConsecutive" => true,
                    other => return Err(self.unsupported(at, other)),
                };
                let mut details = vec![self.stride(at, "stride")?, self.slots.constant(consecutive.into())];
                details.extend(self.operand_list(at, "searchValues")?.into_iter().take(4));
                (regions::index_of, &["arrayPointer", "arrayOffset", "arrayLength", "fromIndex"], details)
            }
            Kind::ArrayFill => {
                let size = self.slots.constant(self.java_type(at, "elementKind")?.size().into());
                (regions::fill, &["arrayBase", "offsetToFirstElement", "arrayLength", "valueToFillWith"], vec![size])
            }
            Kind::VectorizedMismatch => (regions::mismatch, &["arrayA", "arrayB", "length", "stride"], vec![]),
            Kind::VectorizedHashCode => {
                let ty = self.type_operand(JavaType::of_kind(node.text("arrayKind").unwrap_or("")));
                (regions::hash, &["arrayStart", "length", "initialValue"], vec![ty])
            }
            Kind::CountPositives => (regions::count_positives, &["array", "len"], vec![]),
            Kind::StringLatin1Inflate => (regions::inflate, &["src", "dst", "len"], vec![]),
            _ => {
                let greatest = if node.text("charset") == Some("ASCII") { 0x7f } else { 0xff };
                (regions::compress, &["src", "dst", "len"], vec![self.slots.constant(greatest)])
            }
        };
        let mut args = inputs.iter().map(|name| self.operand(at, name)).collect::<Translation<Vec<_>>>()?;
        args.extend(details);
        self.builtin(at, builtin, &args)
    }

    /// A constant slot with the bytes of an element, from a datum such as `S2`.
    fn stride(&mut self, at: Position, name: &str) -> Translation<Slot> {
        match self.graph.nodes[at].text(name) {
            Some("S1") => Ok(self.slots.constant(1)),
            Some("S2") => Ok(self.slots.constant(2)),
            Some("S4") => Ok(self.slots.constant(4)),
            _ => Err(self.unsupported(at, "with a stride chosen at run time")),
        }
    }
}
