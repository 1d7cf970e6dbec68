//! The VM's stubs, which lowered code calls where it does not do the work itself. They check no more than the real ones.

use super::{Args, NativeResult, arrays, types};
use crate::interp::vm::{Abrupt, Vm};
use crate::ir::JavaType;
use crate::semantics::code::{MethodId, Target};
use crate::semantics::layout::{ClassId, UNFILLED, address, method_at, method_pointer};
use crate::semantics::rules::accesses::check_forwards;
use crate::semantics::stop::{Crash, Stop};

pub(super) fn stack_memory(vm: &mut Vm, args: Args) -> NativeResult {
    let [size] = args.take();
    if !vm.tables.stack_memory.contains_key(&size) {
        let class = vm.classes.id("byte[]");
        let array = vm.new_array(class, size as u32)?;
        vm.tables.stack_memory.insert(size, array);
    }
    Ok(address(vm.tables.stack_memory[&size], vm.heap.layout.array_base(JavaType::Byte).into()))
}

pub(super) fn unfill(vm: &mut Vm, args: Args) -> NativeResult {
    let [object] = args.take();
    let (layout, element) = (vm.heap.layout, vm.classes[vm.heap.entry(object).class].element);
    let start = element.map_or(layout.header, |(_, ty)| layout.array_base(ty));
    let body = vm.heap.bytes_mut(object).get_mut(start as usize..);
    body.unwrap_or_default().fill(UNFILLED);
    Ok(0)
}

pub(super) fn zero_memory(vm: &mut Vm, args: Args) -> NativeResult {
    let [start, count] = args.take();
    vm.raw_bytes(start, count)?.fill(0);
    Ok(0)
}

/// HotSpot packs an array's element size, type and header size into this number. An instance's is its size.
pub(super) fn layout_helper(vm: &mut Vm, args: Args) -> NativeResult {
    use JavaType::*;
    let class = types::required_class(vm, args.take::<1>()[0])?;
    let Some((_, element)) = vm.classes[class].element else {
        return Ok(vm.classes.resolve(class, vm.source)?.size.into());
    };
    let basic_type = [Boolean, Char, Float, Double, Byte, Short, Int, Long, Ref].iter().position(|ty| *ty == element);
    let tag: u32 = if element == Ref { 0x80 } else { 0xc0 };
    let (base, size) = (vm.heap.layout.array_base(element), vm.heap.layout.size_of(element));
    Ok((tag << 24 | base << 16 | (4 + basic_type.unwrap_or(0) as u32) << 8 | size.ilog2()) as i32 as u64)
}

pub(super) fn load_method(vm: &mut Vm, args: Args) -> NativeResult {
    let [hub, method] = args.take();
    let class = types::required_class(vm, hub)?;
    Ok(method_pointer(vm.dispatch(class, method as MethodId)?))
}

pub(super) fn call_pointer(vm: &mut Vm, args: Args) -> NativeResult {
    let method = method_at(args.take::<1>()[0]).filter(|method| (*method as usize) < vm.symbols.methods.len());
    let method = method.ok_or(Crash::CallOfNoMethod)?;
    Err(Abrupt::Call(Target::Direct(method), args.after(1).into()))
}

pub(super) fn new_array(vm: &mut Vm, args: Args) -> NativeResult {
    let [hub, length] = args.take();
    let class = types::required_class(vm, hub)?;
    allocate_or_deoptimize(vm, class, &[length])
}

pub(super) fn new_multi_array(vm: &mut Vm, args: Args) -> NativeResult {
    let [hub, rank, lengths] = args.take();
    let class = types::required_class(vm, hub)?;
    let lengths = (0..rank.min(255)).map(|index| vm.read_raw(lengths.wrapping_add(4 * index), JavaType::Int));
    let lengths: Vec<_> = lengths.collect::<Result<_, _>>()?;
    allocate_or_deoptimize(vm, class, &lengths)
}

/// Such a stub drops its exception, and has the JVM's interpreter run the bytecode again.
fn allocate_or_deoptimize(vm: &mut Vm, class: ClassId, lengths: &[u64]) -> NativeResult {
    if lengths.iter().any(|length| (*length as i32) < 0) {
        return Err(Stop::deoptimized("NegativeArraySizeException").into());
    }
    arrays::allocate(vm, class, lengths)
}

/// The class into whose data a hub or an address points.
fn class_at(vm: &mut Vm, pointer: u64) -> Result<ClassId, Abrupt> {
    let mirror = vm.split(pointer).map_or(pointer, |(object, _)| object);
    types::required_class(vm, mirror)
}

pub(super) fn is_secondary_supertype(vm: &mut Vm, args: Args) -> NativeResult {
    let [wider, supertypes] = args.take();
    let (wider, class) = (class_at(vm, wider)?, class_at(vm, supertypes)?);
    Ok(vm.classes.is_subtype(class, wider, vm.source)?.into())
}

pub(super) fn copy_elements(vm: &mut Vm, args: Args) -> NativeResult {
    let [source, from, destination, to, count, size] = args.take();
    let base = vm.heap.layout.base_for(size.clamp(1, 8) as u32);
    let element = |array, index: u64| address(array, index.wrapping_mul(size).wrapping_add(base.into()));
    copy_run(vm, Args { values: &[element(source, from), element(destination, to), count, size], ..args })
}

pub(super) fn copy_of(vm: &mut Vm, args: Args) -> NativeResult {
    let [source, length, from, new_length, mirror] = args.take();
    let class = vm.mirrored(mirror).map_or_else(|| vm.class_of(source), Ok)?;
    let copy = arrays::allocate(vm, class, &[new_length])?;
    let size = vm.classes[class].element.map_or(0, |(_, element)| vm.heap.layout.size_of(element).into());
    let values = &[source, from, copy, 0, length.wrapping_sub(from).min(new_length), size];
    copy_elements(vm, Args { values, ..args }).map(|_| copy)
}

pub(super) fn copy_run(vm: &mut Vm, args: Args) -> NativeResult {
    let [from, to, count, size] = args.take();
    Ok(vm.copy_raw(from, to, count.saturating_mul(size)).map(|()| 0)?)
}

pub(super) fn require_forwards(vm: &mut Vm, args: Args) -> NativeResult {
    let [source, from, destination, to, count, stride] = args.take();
    Ok(check_forwards(vm, [source, from, destination, to, count.wrapping_mul(stride)]).map(|()| 0)?)
}

pub(super) fn copy_casting(vm: &mut Vm, args: Args) -> NativeResult {
    let [from, to, count, _, element_class] = args.take();
    let wanted = class_at(vm, element_class)?;
    let stride = u64::from(vm.heap.layout.reference);
    for index in 0..count {
        let element = vm.read_raw(from.wrapping_add(stride * index), JavaType::Ref)?;
        if element != 0 {
            let class = vm.class_of(element)?;
            if !vm.classes.is_subtype(class, wanted, vm.source)? {
                return Ok(!index);
            }
        }
        vm.write_raw(to.wrapping_add(stride * index), JavaType::Ref, element)?;
        vm.fuel -= 1;
    }
    Ok(0)
}
