//! The nodes that stand for whole library methods on arrays.

use super::reader::{Read, Reader, run};
use super::shapes::{Operand, View};
use crate::ir::JavaType;
use crate::semantics::code::Builtin;

/// A builtin on these inputs, and then on these details.
fn with<'g>(node: Reader<'g>, builtin: Builtin, inputs: &[&str], details: &[Operand<'g>]) -> Read<View<'g>> {
    Ok(run(builtin, [&node.operands(inputs)?, details].concat()))
}

/// The bytes of an element, from a datum such as `S2`.
fn stride<'g>(node: Reader<'g>, name: &str) -> Read<Operand<'g>> {
    match node.node().text(name) {
        Some("S1") => Ok(Operand::Number(1)),
        Some("S2") => Ok(Operand::Number(2)),
        Some("S4") => Ok(Operand::Number(4)),
        _ => Err(node.unsupported("with a stride chosen at run time")),
    }
}

pub(super) fn strided<'g>(node: Reader<'g>, builtin: Builtin, inputs: &[&str]) -> Read<View<'g>> {
    with(node, builtin, inputs, &[stride(node, "strideA")?, stride(node, "strideB")?])
}

pub(super) fn arrays_equal(node: Reader) -> Read<View> {
    let ty = node.java_type("kind")?;
    let size = Operand::Number(ty.size().into());
    with(node, Builtin::RegionsEqual, &["array1", "offset1", "array2", "offset2", "length"], &[size, size, ty.into()])
}

pub(super) fn index_of(node: Reader) -> Read<View> {
    let consecutive = match node.text("variant")? {
        "MatchAny" => false,
        "FindTwoConsecutive" => true,
        other => return Err(node.unsupported(other)),
    };
    let mut details = vec![stride(node, "stride")?, Operand::Number(consecutive.into())];
    details.extend(node.operand_list("searchValues")?.into_iter().take(4));
    with(node, Builtin::RegionIndexOf, &["arrayPointer", "arrayOffset", "arrayLength", "fromIndex"], &details)
}

pub(super) fn fill(node: Reader) -> Read<View> {
    let size = Operand::Number(node.java_type("elementKind")?.size().into());
    with(node, Builtin::RegionFill, &["arrayBase", "offsetToFirstElement", "arrayLength", "valueToFillWith"], &[size])
}

pub(super) fn hash(node: Reader) -> Read<View> {
    let ty = JavaType::of_kind(node.node().text("arrayKind").unwrap_or(""));
    with(node, Builtin::RegionHash, &["arrayStart", "length", "initialValue"], &[ty.into()])
}

pub(super) fn compress(node: Reader) -> Read<View> {
    let greatest = if node.node().text("charset") == Some("ASCII") { 0x7f } else { 0xff };
    with(node, Builtin::Compress, &["src", "dst", "len"], &[Operand::Number(greatest)])
}

pub(super) fn copy_of(node: Reader) -> Read<View> {
    let class = node.optional("newObjectArrayType").map_or(Operand::Number(0), Operand::Node);
    with(node, Builtin::CopyOf, &["source", "sourceLength", "from", "newLength"], &[class])
}
