//! The fields of the VM that lowered code uses: the thread's allocation buffer and lock stack, and a class object's hubs.

use super::{Args, Native, NativeResult, checksums, fast_locks, nothing, threads, throwable, types};
use crate::interp::heap::steps_for;
use crate::interp::vm::{OWNER_ID, Vm};
use crate::semantics::code::{TypeQuestion, VmField};
use crate::semantics::layout::{BUFFER, Handle, THREAD, UNFILLED, UNKNOWN};
use crate::semantics::stop::{Crash, Gap, Stop};

/// The room that the buffer always has. A larger object takes the slow way, through a stub.
const BUFFER_ROOM: u64 = 1 << 16;

pub(super) fn reader(field: VmField) -> Native {
    match field {
        VmField::Hub => |vm, args| {
            let values = &[class_object(vm, args)?];
            types::answer(vm, Args { values, ..args }, TypeQuestion::HubOfClass)
        },
        VmField::ArrayHub => array_hub,
        VmField::BufferTop => |vm, _| Ok(BUFFER + vm.tables.buffer_top),
        VmField::BufferEnd => |vm, _| Ok(BUFFER + vm.tables.buffer_top + BUFFER_ROOM),
        VmField::LockStackTop => fast_locks::stack_top,
        VmField::LockStackEntry => fast_locks::stack_entry,
        VmField::OwnerId => |_, _| Ok(OWNER_ID),
        VmField::MonitorOwner => fast_locks::owner,
        VmField::MonitorRecursions => fast_locks::recursions,
        VmField::Exception => throwable::last_caught,
        VmField::OopHandle => |_, _| Ok(THREAD),
        VmField::CurrentThread => threads::current,
        VmField::CarrierThread => threads::carrier,
        VmField::ScopedValueCache => threads::scoped_value_cache,
        VmField::CrcTable => checksums::table_entry,
        VmField::CrcTableStart => checksums::table_start,
        VmField::Ignored | VmField::CompactHeader => nothing,
    }
}

pub(super) fn writer(field: VmField) -> Native {
    match field {
        VmField::BufferTop => allocate,
        VmField::CompactHeader => |vm, args| {
            let [place, mark] = args.take();
            Ok(vm.write_compact_header(place, mark).map(|()| 0)?)
        },
        VmField::LockStackTop => fast_locks::set_stack_top,
        VmField::LockStackEntry => fast_locks::set_stack_entry,
        VmField::MonitorOwner => fast_locks::write_owner,
        VmField::MonitorRecursions => fast_locks::set_recursions,
        VmField::Exception | VmField::Ignored => nothing,
        VmField::ScopedValueCache => threads::set_scoped_value_cache,
        VmField::CurrentThread => |_, _| Err(Gap::MountOfVirtualThread.into()),
        VmField::Hub
        | VmField::ArrayHub
        | VmField::BufferEnd
        | VmField::OopHandle
        | VmField::OwnerId
        | VmField::CarrierThread
        | VmField::CrcTableStart
        | VmField::CrcTable => |_, _| Err(Crash::WriteToVmData.into()),
    }
}

/// The read may be the null check.
fn class_object(vm: &mut Vm, args: Args) -> Result<Handle, Stop> {
    vm.split(args.take::<1>()[0]).map(|(object, _)| object).map_err(|_| Stop::deoptimized("NullCheckException"))
}

fn array_hub(vm: &mut Vm, args: Args) -> NativeResult {
    let mirror = class_object(vm, args)?;
    let element = types::required_class(vm, mirror)?;
    let name = &vm.classes[element].name;
    if name == "void" || name.matches("[]").count() >= 255 {
        return Ok(0);
    }
    let class = vm.classes.array_of(element);
    Ok(vm.mirror(class))
}

/// The bytes up to the new top are one object, full of garbage and as yet without a class.
fn allocate(vm: &mut Vm, args: Args) -> NativeResult {
    let start = vm.tables.buffer_top;
    let size = args.take::<2>()[1].wrapping_sub(BUFFER + start);
    if !(vm.heap.layout.smallest_object().into()..=BUFFER_ROOM).contains(&size) {
        return Err(Crash::OddAllocation(size as i64).into());
    }
    let object = vm.heap.reserve(UNKNOWN);
    vm.heap.fill(object, UNKNOWN, 0, size as usize)?;
    vm.heap.bytes_mut(object).fill(UNFILLED);
    vm.tables.buffered.push((start, object));
    vm.tables.buffer_top += size;
    vm.fuel -= steps_for(size as usize);
    Ok(0)
}

pub(super) fn object_of_word(vm: &mut Vm, args: Args) -> NativeResult {
    Ok(vm.object_of_word(args.take::<1>()[0])?)
}

pub(super) fn hub_of_number(vm: &mut Vm, args: Args) -> NativeResult {
    let class = vm.numbered_class(args.take::<1>()[0]).ok_or(Crash::NumberAsReference)?;
    Ok(vm.mirror(class))
}
