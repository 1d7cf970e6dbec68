//! Calls of the VM's stubs, and the nodes that lowering makes on the way to them.

use super::reader::{Read, Reader, compute, run};
use super::shapes::{Operand, View};
use crate::ir::{JavaType, Sort};
use crate::semantics::code::{Builtin, Checksum, MathFunction, Op, Raised, RawAccess};
use crate::semantics::layout::HUB;

/// The inputs of a node that copies between arrays.
pub(super) const COPY: [&str; 5] = ["src", "srcPos", "dest", "destPos", "length"];

pub(super) fn foreign_call(node: Reader) -> Read<View> {
    let (name, mut operands) = (node.text("descriptor")?, node.operand_list("arguments")?);
    let builtin = match name {
        "new_instance_or_null" | "dynamic_new_instance_or_null" => Builtin::Instantiate,
        "new_array_or_null" => Builtin::NewArrayOfClass,
        "new_multi_array_or_null" => Builtin::NewMultiArrayOfClass,
        "identity_hashcode" => Builtin::IdentityHash,
        "monitorenter" => Builtin::LockByStub,
        "monitorexit" => Builtin::Unlock,
        "javaTimeNanos" => Builtin::NanoTime,
        "javaTimeMillis" => Builtin::CurrentTimeMillis,
        "updateBytesCRC32" => Builtin::UpdateChecksum(Checksum::Crc32),
        "updateBytesCRC32C" => Builtin::UpdateChecksum(Checksum::Crc32c),
        "updateBytesAdler32" => Builtin::UpdateChecksum(Checksum::Adler32),
        "load_and_clear_exception" => Builtin::LastCaught,
        "lookupSecondarySupersTableSlowPath" => Builtin::IsSecondarySupertype,
        "generic_arraycopy" => Builtin::TryArrayCopy,
        "createNullPointerException" => Builtin::Raise(Raised::NullPointer),
        "createOutOfBoundsException" => Builtin::Raise(Raised::OutOfBounds),
        "createClassCastException" => Builtin::Raise(Raised::ClassCast),
        "createArrayStoreException" => Builtin::Raise(Raised::ArrayStore),
        "createNegativeArraySizeException" => Builtin::Raise(Raised::NegativeSize),
        "createDivisionByZeroException" => Builtin::Raise(Raised::DivisionByZero),
        "createIntegerExactOverflowException" => Builtin::Raise(Raised::IntOverflow),
        "createLongExactOverflowException" => Builtin::Raise(Raised::LongOverflow),
        "createIllegalArgumentExceptionArgumentIsNotAnArray" => Builtin::Raise(Raised::NotAnArray),
        "unsafe_setmemory" => {
            // It takes an address where the method takes a receiver and an object.
            operands.splice(0..0, [Operand::Number(0); 2]);
            Builtin::FillMemory
        }
        "registerFinalizer" => return Ok(View::Nothing),
        _ if node.node().ends_migration() => return Ok(View::Nothing),
        // The fast way may always decline.
        "object_notify" | "object_notifyAll" => return Ok(compute(Op::Move, [Operand::Number(0)])),
        "arithmeticFrem" | "arithmeticDrem" if let [x, y] = operands[..] => {
            return Ok(compute(if node.sort() == Sort::Float { Op::RemFloat } else { Op::RemDouble }, [x, y]));
        }
        _ if name.contains("CheckcastArraycopy") => Builtin::CopyCasting,
        _ if let Some(function) = name.strip_prefix("arithmetic").and_then(MathFunction::named) => {
            Builtin::Math(function)
        }
        _ if let Some(size) = element_size(node, name) => {
            operands.push(Operand::Number(size.into()));
            if name.contains("Disjoint") {
                return Ok(View::ForwardCopy(Builtin::CopyRun, operands));
            }
            Builtin::CopyRun
        }
        _ => return Err(node.unsupported(name)),
    };
    Ok(run(builtin, operands))
}

/// The size of the elements that a stub such as `intDisjointArraycopy` copies.
fn element_size(node: Reader, stub: &str) -> Option<u32> {
    if stub == "unsafe_arraycopy" {
        return Some(1);
    }
    let (words, _) = stub.split_once("Arraycopy")?;
    let kind = ["Uninit", "Disjoint", "Aligned"].iter().fold(words, |rest, word| rest.trim_end_matches(word));
    Some(node.graph.layout.size_of(JavaType::of_kind(kind)))
}

pub(super) fn plain_copy(node: Reader) -> Read<View> {
    let size = Operand::Number(node.graph.layout.size_of(node.java_type("elementKind")?).into());
    let shape = if node.flag("disjoint") { View::ForwardCopy } else { run };
    Ok(shape(Builtin::CopyElements, [node.operands(&COPY)?, vec![size]].concat()))
}

pub(super) fn store_hub(node: Reader) -> Read<View> {
    Ok(run(
        Builtin::Raw(RawAccess::Store),
        vec![JavaType::Ref.into(), node.operand("object")?, Operand::Number(HUB.into()), node.operand("value")?],
    ))
}
