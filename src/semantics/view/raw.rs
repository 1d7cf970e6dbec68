//! Accesses by offset or address: `Unsafe`'s intrinsics, and what lowering makes of field and array accesses.

use super::reader::{Read, Reader, run};
use super::shapes::{Base, Operand, View, Widened};
use crate::ir::{JavaType, Position, Sort};
use crate::semantics::code::{Builtin, RawAccess, VmField};
use crate::semantics::stop::Crash;

/// An access whose type is this datum.
pub(super) fn typed<'g>(node: Reader<'g>, builtin: Builtin, datum: &str, values: &[&str]) -> Read<View<'g>> {
    if let Ok(Location::Vm(field @ (VmField::OopHandle | VmField::CrcTable))) = location(node) {
        return node.builtin(Builtin::ReadVm(field), &["address"]);
    }
    access(node, builtin, node.java_type(datum)?, values)
}

/// The type of a lowered value. A pointer into the VM is held as a reference.
fn type_of(node: Reader, sort: Sort) -> Read<JavaType> {
    Ok(match sort {
        Sort::Int(1 | 8) => JavaType::Byte,
        Sort::Int(16) => JavaType::Short,
        Sort::Int(32) => JavaType::Int,
        Sort::Int(64) => JavaType::Long,
        Sort::Float => JavaType::Float,
        Sort::Double => JavaType::Double,
        Sort::Ref | Sort::Pointer => JavaType::Ref,
        _ => return Err(node.unsupported(&format!("of {sort}"))),
    })
}

/// What a location's name tells about an access.
enum Location {
    /// The address tells the rest.
    Addressed,
    Vm(VmField),
    /// A lock swaps it. Only a new object's is plainly written, with what every object here starts from.
    MarkWord,
}

fn location(node: Reader) -> Read<Location> {
    let name = node.node().text("location").unwrap_or("");
    Ok(Location::Vm(match name.strip_suffix(":final").unwrap_or(name) {
        "Class._klass" => VmField::Hub,
        "Class._array_klass" => VmField::ArrayHub,
        "TlabTop" => VmField::BufferTop,
        "TlabEnd" => VmField::BufferEnd,
        "LockStack::_top" => VmField::LockStackTop,
        "JavaThread::_lock_stack" => VmField::LockStackEntry,
        "JavaThread::_monitor_owner_id" => VmField::OwnerId,
        "ObjectMonitor::_owner" => VmField::MonitorOwner,
        "ObjectMonitor::_recursions" => VmField::MonitorRecursions,
        "JavaThread::_vthread" | "JavaThread::_threadObj" | "JavaThread::_scopedValueCache" => VmField::OopHandle,
        "_vthread OopHandle contents" => VmField::CurrentThread,
        "_threadObj OopHandle contents" => VmField::CarrierThread,
        "_scopedValueCache OopHandle contents" => VmField::ScopedValueCache,
        "crc32_table" => VmField::CrcTable,
        "ExceptionOop" => VmField::Exception,
        "ExceptionPc"
        | "BasicLock::_metadata"
        | "ObjectMonitor::_EntryList"
        | "ObjectMonitor::_succ"
        | "SecondarySuperCache"
        | "PrototypeMarkWord"
        | "ClassInitThread"
        | "JavaThread::_should_post_on_exceptions_flag"
        | "JavaThread::_cont_entry" => VmField::Ignored,
        name if name.starts_with("GC-") => VmField::Ignored,
        name if name.starts_with("JavaThread::") => return Err(node.unsupported(&format!("of {name}"))),
        "MarkWord" => return Ok(Location::MarkWord),
        _ => return Ok(Location::Addressed),
    }))
}

pub(super) fn read(node: Reader) -> Read<View> {
    let accessed = node.node().text("accessStamp").map_or(node.sort(), Sort::of_stamp);
    let widened = match (node.node().text("extendKind"), accessed) {
        (Some(kind), Sort::Int(bits)) if kind.starts_with("ZERO") => Some(Widened { bits }),
        _ => None,
    };
    let base = node.optional("address").and_then(|address| node.other(address).optional("base"));
    if let Some(method) = base.filter(|base| node.graph.nodes[*base].stamp == "ptr method" && accessed == Sort::Int(64))
    {
        // The entry point of a method stands for the method.
        return Ok(View::Same(method));
    }
    if is_of_constant_class(node) {
        return Err(node.unsupported("of a constant class's secondary supertypes"));
    }
    Ok(match location(node)? {
        Location::Vm(field) => node.builtin(Builtin::ReadVm(field), &["address"])?,
        Location::Addressed | Location::MarkWord => memory(node, type_of(node, accessed)?, None, widened)?,
    })
}

/// Graal folds the address of such a list into a number, which leads into the VM and not to the interpreter's class data.
fn is_of_constant_class(read: Reader) -> bool {
    let is_pointer = |at: Position| {
        let number = read.graph.nodes[at].value("value").and_then(|value| value.integer());
        number.is_some_and(|number| number > u32::MAX.into())
    };
    read.node().text("location").is_some_and(|name| name.starts_with("SecondarySupersElement"))
        && read.optional("address").is_some_and(|address| read.graph.inputs(address).any(is_pointer))
}

pub(super) fn write(node: Reader) -> Read<View> {
    let value = node.input("value")?;
    match location(node)? {
        Location::Vm(field) => node.builtin(Builtin::WriteVm(field), &["address", "value"]),
        Location::MarkWord if node.graph.layout.is_compact() => {
            node.builtin(Builtin::WriteVm(VmField::CompactHeader), &["address", "value"])
        }
        Location::MarkWord => Ok(View::Nothing),
        Location::Addressed => memory(node, type_of(node, node.graph.sorts[value])?, Some(value), None),
    }
}

fn memory(node: Reader, ty: JavaType, stored: Option<Position>, widened: Option<Widened>) -> Read<View> {
    Ok(View::Memory { address: node.input("address")?, ty, stored, traps: node.flag("usedAsNullCheck"), widened })
}

/// An atomic access, whose type only the stamp of its last value tells.
pub(super) fn atomic<'g>(node: Reader<'g>, builtin: Builtin, values: &[&str]) -> Read<View<'g>> {
    let is_lock_word = matches!(location(node)?, Location::MarkWord | Location::Vm(VmField::MonitorOwner));
    if is_lock_word && builtin == Builtin::Raw(RawAccess::CompareAndSet) {
        return node.builtin(Builtin::SwapLockWord, &["address", "expectedValue", "newValue"]);
    }
    let value = values.last().map_or(Ok(node.at), |name| node.input(name))?;
    access(node, builtin, type_of(node, node.graph.sorts[value])?, values)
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
    Ok(View::Address { offset: node.operand("offset")?, base: base(node, node.input(name)?), index: None })
}

pub(super) fn index_address(node: Reader) -> Read<View> {
    let (layout, ty) = (node.graph.layout, node.java_type("elementKind")?);
    let index = Some((node.input("index")?, layout.size_of(ty)));
    Ok(View::Address {
        base: base(node, node.input("array")?),
        index,
        offset: Operand::Number(layout.array_base(ty).into()),
    })
}

/// The index may be a compressed reference, which the scale then expands.
pub(super) fn x86_address(node: Reader) -> Read<View> {
    let scale = node.node().text("stride").and_then(|stride| stride.strip_prefix('S')?.parse().ok()).unwrap_or(1u32);
    let offset = Operand::Number(node.node().number("displacement").unwrap_or(0) as u64);
    let (first, index) = (node.optional("base"), node.optional("index"));
    match index.filter(|index| matches!(node.graph.sorts[*index], Sort::Ref | Sort::Pointer)) {
        Some(_) if i64::from(scale.trailing_zeros()) != node.node().number("indexShift").unwrap_or(0) => {
            Ok(View::Crash(Crash::WrongScale { node: node.node().id, scale }))
        }
        Some(object) => Ok(View::Address { base: base(node, object), index: first.map(|at| (at, 1)), offset }),
        None => {
            let base = first.map_or(Base::Word(Operand::Number(0)), |first| base(node, first));
            Ok(View::Address { base, index: index.map(|index| (index, scale)), offset })
        }
    }
}

/// The index may be the object, since an addition has no order.
pub(super) fn aarch64_address(node: Reader) -> Read<View> {
    let scale = node.node().number("scaleFactor").and_then(|scale| u32::try_from(scale).ok()).unwrap_or(1);
    let offset = Operand::Number(node.node().number("displacement").unwrap_or(0) as u64);
    let (first, index) = (node.input("base")?, node.optional("index"));
    Ok(match index.filter(|index| scale == 1 && !matches!(base(node, *index), Base::Word(_))) {
        Some(object) => View::Address { base: base(node, object), index: Some((first, 1)), offset },
        None => View::Address { base: base(node, first), index: index.map(|index| (index, scale)), offset },
    })
}

pub(super) fn address_as_word(node: Reader) -> Read<View> {
    Ok(View::Address { base: base(node, node.input("address")?), index: None, offset: Operand::Number(0) })
}

/// From a reference or hub to its address, or back.
pub(super) fn cast<'g>(node: Reader<'g>, name: &str) -> Read<View<'g>> {
    let input = node.input(name)?;
    Ok(match (base(node, input), base(node, node.at)) {
        // A compact header has the hub as a number.
        (Base::Word(number), Base::Hub(_)) if node.graph.sorts[input] == Sort::Int(32) => {
            run(Builtin::HubOfNumber, vec![number])
        }
        (Base::Hub(hub), Base::Word(_)) if node.sort() == Sort::Int(32) => {
            run(Builtin::ClassNumber, vec![Operand::Node(hub)])
        }
        (Base::Word(_), Base::Word(_)) | (Base::Object(_) | Base::Hub(_), Base::Object(_) | Base::Hub(_)) => {
            View::Same(input)
        }
        (Base::Word(word), _) => run(Builtin::ObjectOfWord, vec![word]),
        (base, Base::Word(_)) => View::Address { base, index: None, offset: Operand::Number(0) },
    })
}

fn base(node: Reader, at: Position) -> Base {
    match node.graph.sorts[at] {
        Sort::Ref => Base::Object(at),
        Sort::Pointer if node.graph.nodes[at].stamp != "ptr method" && !node.graph.is_address(at) => Base::Hub(at),
        _ => Base::Word(Operand::Node(at)),
    }
}
