//! `Unsafe`, and the nodes that it parses to. An access takes its type, an object, an offset and then its values.

use super::{Args, Native, Outcome, nothing, object, type_operand, types};
use crate::interp::computations::as_stored;
use crate::interp::heap::ARRAY_BASE;
use crate::interp::{Machine, Stop, raw};
use crate::ir::{JavaType, MethodName};

const TYPE_NAMES: [&str; 9] = ["Reference", "Int", "Long", "Boolean", "Byte", "Short", "Char", "Float", "Double"];

pub(super) fn model(method: MethodName) -> Option<Native> {
    // Its graph walks the stack to print a warning.
    if (method.class, method.name) == ("sun.misc.Unsafe", "beforeMemoryAccess") {
        return Some(nothing);
    }
    if method.class != "jdk.internal.misc.Unsafe" {
        return None;
    }
    let is_access = |verb: &str| {
        let ty = method.name.strip_prefix(verb).map(|rest| rest.strip_suffix("Volatile").unwrap_or(rest));
        ty.is_some_and(|ty| TYPE_NAMES.contains(&ty)) && method.descriptor.starts_with("(Ljava/lang/Object;J")
    };
    Some(match method.name {
        _ if is_access("get") => |machine, args| typed(machine, args, load_normalized),
        _ if is_access("put") => |machine, args| typed(machine, args, store),
        "compareAndSetInt" | "compareAndSetLong" | "compareAndSetReference" => {
            |machine, args| typed(machine, args, compare_and_set)
        }
        "compareAndExchangeInt" | "compareAndExchangeLong" | "compareAndExchangeReference" => {
            |machine, args| typed(machine, args, exchange)
        }
        "fullFence" => nothing,
        "allocateInstance" => |machine, args| object::instantiate(machine, Args { values: args.after(1), ..args }),
        "ensureClassInitialized0" | "shouldBeInitialized0" => initialize,
        "throwException" => |machine, args| Err(super::Abrupt::Throw(machine.non_null(args.take::<2>()[1])?)),
        "copyMemory0" => copy,
        "copySwapMemory0" => copy_swapping,
        "setMemory0" => fill,
        "allocateMemory0" => allocate,
        "freeMemory0" => free,
        _ => return None,
    })
}

/// Runs an access for a method of `Unsafe`, with the type that its descriptor gives in place of the receiver.
fn typed(machine: &mut Machine, args: Args, access: Native) -> Outcome {
    let name = args.method.map_or("", |method| &machine.program.methods[method as usize].name);
    let letter = name.split_once(";J").and_then(|(_, rest)| rest.trim_start_matches(')').chars().next());
    let ty = (0..8).map(type_operand).find(|ty| Some(ty.letter()) == letter).unwrap_or(JavaType::Ref);
    let mut values: [u64; 5] = args.take();
    values[0] = ty as u64;
    // The VM stores only the lowest bit of a boolean; for the intrinsic, the parser adds that mask.
    if ty == JavaType::Boolean {
        values[3] &= 1;
    }
    access(machine, Args { values: &values, method: None })
}

fn access(args: Args) -> (u64, JavaType, u64, u64) {
    let [ty, object, offset, first, second] = args.take();
    (raw::address(object, offset), type_operand(ty), first, second)
}

pub(crate) fn address(_: &mut Machine, args: Args) -> Outcome {
    let [object, offset] = args.take();
    Ok(raw::address(object, offset))
}

pub(crate) fn load(machine: &mut Machine, args: Args) -> Outcome {
    let (address, ty, ..) = access(args);
    Ok(machine.read_raw(address, ty)?)
}

/// `Unsafe` reads any byte but zero as true.
pub(crate) fn load_normalized(machine: &mut Machine, args: Args) -> Outcome {
    let value = load(machine, args)?;
    Ok(if access(args).1 == JavaType::Boolean { (value != 0).into() } else { value })
}

pub(crate) fn store(machine: &mut Machine, args: Args) -> Outcome {
    let (address, ty, value, _) = access(args);
    Ok(machine.write_raw(address, ty, value).map(|()| 0)?)
}

pub(crate) fn exchange(machine: &mut Machine, args: Args) -> Outcome {
    let (address, ty, expected, new) = access(args);
    Ok(machine.exchange_raw(address, ty, expected, new)?)
}

pub(crate) fn compare_and_set(machine: &mut Machine, args: Args) -> Outcome {
    let (_, ty, expected, _) = access(args);
    Ok((exchange(machine, args)? == as_stored(ty, expected)).into())
}

pub(crate) fn get_and_set(machine: &mut Machine, args: Args) -> Outcome {
    let old = load(machine, args)?;
    store(machine, args).map(|_| old)
}

pub(crate) fn get_and_add(machine: &mut Machine, args: Args) -> Outcome {
    let (old, (address, ty, delta, _)) = (load(machine, args)?, access(args));
    Ok(machine.write_raw(address, ty, old.wrapping_add(delta)).map(|()| old)?)
}

pub(crate) fn copy(machine: &mut Machine, args: Args) -> Outcome {
    let [_, source, from, destination, to, count] = args.take();
    Ok(machine.copy_raw(raw::address(source, from), raw::address(destination, to), count).map(|()| 0)?)
}

fn copy_swapping(machine: &mut Machine, args: Args) -> Outcome {
    let [_, _, _, destination, to, count, size] = args.take();
    copy(machine, args)?;
    machine.raw_bytes(raw::address(destination, to), count)?.chunks_mut(size.max(1) as usize).for_each(<[u8]>::reverse);
    Ok(0)
}

pub(crate) fn fill(machine: &mut Machine, args: Args) -> Outcome {
    let [_, object, offset, count, value] = args.take();
    machine.raw_bytes(raw::address(object, offset), count)?.fill(value as u8);
    Ok(0)
}

/// Also answers `shouldBeInitialized0` with false, since every class of a replay is initialized.
fn initialize(machine: &mut Machine, args: Args) -> Outcome {
    let class = types::required_class(machine, args.take::<2>()[1])?;
    Ok(machine.source.ensure_initialized(&machine.program.classes[class].name).map(|()| 0)?)
}

/// Memory outside the heap is a byte array that lives until it is freed.
fn allocate(machine: &mut Machine, args: Args) -> Outcome {
    let class = machine.program.classes.id("byte[]");
    let array = machine.new_array(class, u32::try_from(args.take::<2>()[1]).unwrap_or(u32::MAX))?;
    machine.natives.native_memory.push(array);
    machine.approximations.note("the address and first content of native memory");
    Ok(raw::address(array, ARRAY_BASE.into()))
}

fn free(machine: &mut Machine, args: Args) -> Outcome {
    let (array, _) = machine.locate_bytes(args.take::<2>()[1])?;
    let allocated = machine.natives.native_memory.iter().rposition(|allocated| *allocated == array);
    let index = allocated.ok_or_else(|| Stop::Crashed("it freed memory that it had not allocated".into()))?;
    machine.natives.native_memory.swap_remove(index);
    Ok(0)
}
