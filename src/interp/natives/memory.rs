//! `Unsafe`, and the nodes that it parses to. An access takes its type, an object, an offset and then its values.

use super::{Args, Native, NativeResult, nothing, object, types};
use crate::interp::vm::{Abrupt, Vm, scatter};
use crate::ir::{JavaType, MethodName};
use crate::semantics::code::{RawAccess, type_operand};
use crate::semantics::layout::{address, is_native};
use crate::semantics::rules::raw;
use crate::semantics::stop::Crash;

pub(super) fn model(method: MethodName) -> Option<Native> {
    // Its graph walks the stack to print a warning.
    if (method.class, method.name) == ("sun.misc.Unsafe", "beforeMemoryAccess") {
        return Some(nothing);
    }
    if method.class != "jdk.internal.misc.Unsafe" {
        return None;
    }
    if let Some(access) = typed_access(method) {
        return Some(access);
    }
    Some(match method.name {
        "fullFence" => nothing,
        "allocateInstance" => |vm, args| object::instantiate(vm, Args { values: args.after(1), ..args }),
        "ensureClassInitialized0" | "shouldBeInitialized0" => initialize,
        "throwException" => |vm, args| Err(Abrupt::Throw(vm.non_null(args.take::<2>()[1])?)),
        "copyMemory0" => copy,
        "copySwapMemory0" => copy_swapping,
        "setMemory0" => fill,
        "allocateMemory0" => allocate,
        "reallocateMemory0" => reallocate,
        "freeMemory0" => free,
        _ => return None,
    })
}

/// The type is fixed here, since looking at the name would take longer than the access.
fn typed_access(method: MethodName) -> Option<Native> {
    macro_rules! for_types {
        ($access:ident, $name:expr, $($word:literal $ty:ident)*) => {
            match $name {
                $($word => Some(|vm, args| typed(vm, args, JavaType::$ty, RawAccess::$access)),)*
                _ => None,
            }
        };
    }
    macro_rules! for_words {
        ($access:ident, $name:expr $(, $($more:tt)*)?) => {
            for_types!($access, $name, "Reference" Ref "Int" Int "Long" Long $($($more)*)?)
        };
    }
    macro_rules! for_all {
        ($access:ident, $name:expr) => {
            for_words!($access, $name, "Boolean" Boolean "Byte" Byte "Short" Short "Char" Char "Float" Float "Double" Double)
        };
    }
    let name = method.name.strip_suffix("Volatile").unwrap_or(method.name);
    match () {
        () if !method.descriptor.starts_with("(Ljava/lang/Object;J") => None,
        () if let Some(ty) = name.strip_prefix("get") => for_all!(LoadNormalized, ty),
        () if let Some(ty) = name.strip_prefix("put") => for_all!(Store, ty),
        () if let Some(ty) = name.strip_prefix("compareAndSet") => for_words!(CompareAndSet, ty),
        () if let Some(ty) = name.strip_prefix("compareAndExchange") => for_words!(Exchange, ty),
        () => None,
    }
}

/// Runs an access for a method of `Unsafe`, with its type in place of the receiver.
fn typed(vm: &mut Vm, args: Args, ty: JavaType, kind: RawAccess) -> NativeResult {
    let mut values: [u64; 5] = args.take();
    values[0] = ty as u64;
    // The VM stores only the lowest bit of a boolean; for the intrinsic, the parser adds that mask.
    if ty == JavaType::Boolean {
        values[3] &= 1;
    }
    access(vm, Args { values: &values, ..args }, kind)
}

#[inline(always)]
fn access(vm: &mut Vm, args: Args, kind: RawAccess) -> NativeResult {
    let [ty, object, offset, first, second] = args.take();
    Ok(raw::access(vm, kind, address(object, offset), type_operand(ty), [first, second])?)
}

pub(super) fn accessing(kind: RawAccess) -> Native {
    natives_for!(kind, access: RawAccess { Load, LoadNormalized, Store, CompareAndSet, Exchange, GetAndAdd, GetAndSet })
}

pub(super) fn copy(vm: &mut Vm, args: Args) -> NativeResult {
    let [_, source, from, destination, to, count] = args.take();
    Ok(vm.copy_raw(address(source, from), address(destination, to), count).map(|()| 0)?)
}

fn copy_swapping(vm: &mut Vm, args: Args) -> NativeResult {
    let [_, source, from, destination, to, count, size] = args.take();
    let mut bytes = vm.read_bytes(address(source, from), count)?;
    bytes.chunks_mut(size.max(1) as usize).for_each(<[u8]>::reverse);
    Ok(vm.write_bytes(address(destination, to), count, bytes).map(|()| 0)?)
}

pub(super) fn fill(vm: &mut Vm, args: Args) -> NativeResult {
    let [_, object, offset, count, value] = args.take();
    Ok(vm.write_bytes(address(object, offset), count, std::iter::repeat(value as u8)).map(|()| 0)?)
}

/// Also answers `shouldBeInitialized0` with false, since every class of a replay is initialized.
fn initialize(vm: &mut Vm, args: Args) -> NativeResult {
    let class = types::required_class(vm, args.take::<2>()[1])?;
    Ok(vm.source.ensure_initialized(&vm.classes[class].name).map(|()| 0)?)
}

/// Memory outside the heap is a byte array that lives until it is freed. An alternative has it begin further into the
/// array, and fills it with garbage.
fn allocate(vm: &mut Vm, args: Args) -> NativeResult {
    let alternative = vm.approximations.choose("the address and first content of native memory");
    let (class, padding) = (vm.classes.id("byte[]"), scatter(alternative) % 512 * 16 * alternative.min(1));
    // Such memory is aligned for any type, which the first byte of an array need not be.
    let [base, first] = [JavaType::Long, JavaType::Byte].map(|ty| vm.heap.layout.array_base(ty));
    let length = args.take::<2>()[1].saturating_add(padding + u64::from(base - first));
    let array = vm.new_array(class, u32::try_from(length).unwrap_or(u32::MAX))?;

    if alternative != 0 {
        vm.heap.bytes_mut(array)[base as usize..].fill(scatter(alternative) as u8 | 1);
    }
    vm.tables.native_memory.push(array);
    Ok(address(array, u64::from(base) + padding))
}

fn reallocate(vm: &mut Vm, args: Args) -> NativeResult {
    let [receiver, old, size] = args.take();
    let (array, offset) = vm.locate_bytes(old)?;
    let kept = size.min(
        u64::from(vm.heap.layout.array_base(JavaType::Byte) + vm.heap.entry(array).length)
            .saturating_sub(offset as u64),
    );
    let new = allocate(vm, Args { values: &[receiver, size], ..args })?;
    vm.copy_raw(old, new, kept)?;
    free(vm, args).map(|_| new)
}

fn free(vm: &mut Vm, args: Args) -> NativeResult {
    let [_, start] = args.take();
    if is_native(start) {
        return Ok(0);
    }
    let (array, _) = vm.locate_bytes(start)?;
    let allocated = vm.tables.native_memory.iter().rposition(|allocated| *allocated == array);
    let index = allocated.ok_or(Crash::WildFree)?;
    vm.tables.native_memory.swap_remove(index);
    Ok(0)
}
