//! Accesses by offset or address: `Unsafe`'s intrinsics, and what lowering makes of field and array accesses.

use super::reader::{Read, Reader};
use super::shapes::{Base, Operand, View};
use crate::interp::code::Builtin;
use crate::interp::memory::ARRAY_BASE;
use crate::ir::{JavaType, Sort};

/// An access whose type is this datum.
pub(super) fn typed<'g>(node: Reader<'g>, builtin: Builtin, datum: &str, values: &[&str]) -> Read<View<'g>> {
    access(node, builtin, node.java_type(datum)?, values)
}

/// An access whose type only the stamp of its last value tells, or else its own.
pub(super) fn lowered<'g>(node: Reader<'g>, builtin: Builtin, values: &[&str]) -> Read<View<'g>> {
    let ty = match node.graph.sorts[values.last().map_or(Ok(node.at), |name| node.input(name))?] {
        Sort::Int(8) => JavaType::Byte,
        Sort::Int(16) => JavaType::Short,
        Sort::Int(32) => JavaType::Int,
        Sort::Int(64) => JavaType::Long,
        Sort::Float => JavaType::Float,
        Sort::Double => JavaType::Double,
        Sort::Ref => JavaType::Ref,
        _ => return Err(node.unsupported("of a VM pointer")),
    };
    access(node, builtin, ty, values)
}

/// Of the VM's pointers, two need no more than the interpreter knows: an object's hub, and a class's.
pub(super) fn read(node: Reader) -> Read<View> {
    let builtin = match node.node().text("location") {
        _ if node.sort() != Sort::Pointer => return lowered(node, Builtin::Load, &[]),
        Some("Hub:final" | "CompressedHub:final") => Builtin::ClassOf,
        Some("Class._klass:final") => Builtin::HubOfClass,
        _ => return Err(node.unsupported("of a VM pointer")),
    };
    let object = node.other(node.input("address")?).input("base")?;
    Ok(View::Builtin { builtin, operands: vec![Operand::Node(object)], null_check: Some(object) })
}

fn access<'g>(node: Reader<'g>, builtin: Builtin, ty: JavaType, values: &[&str]) -> Read<View<'g>> {
    let address = node.optional("address");
    let place = match address {
        Some(address) => vec![Operand::Number(0), Operand::Node(address)],
        None => node.operands(&["object", "offset"])?,
    };
    let null_check = address.filter(|_| node.flag("usedAsNullCheck")).and_then(|at| node.other(at).optional("base"));
    Ok(View::Builtin { builtin, operands: [vec![ty.into()], place, node.operands(values)?].concat(), null_check })
}

pub(super) fn offset_address<'g>(node: Reader<'g>, name: &str) -> Read<View<'g>> {
    Ok(View::Address { offset: node.operand("offset")?, base: base(node, name)?, index: None })
}

pub(super) fn index_address(node: Reader) -> Read<View> {
    let index = Some((node.input("index")?, node.java_type("elementKind")?.size()));
    Ok(View::Address { base: base(node, "array")?, index, offset: Operand::Number(ARRAY_BASE.into()) })
}

fn base(node: Reader, name: &str) -> Read<Base> {
    let base = node.input(name)?;
    match node.graph.sorts[base] {
        Sort::Ref => Ok(Base::Object(base)),
        Sort::Int(64) => Ok(Base::Word(base)),
        _ => Err(node.unsupported("into the VM's own data")),
    }
}
