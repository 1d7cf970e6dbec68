//! The intrinsics that compare, search, hash, fill and convert runs of array elements.

use super::{Args, NativeResult};
use crate::interp::vm::Vm;
use crate::ir::JavaType;
use crate::semantics::Stop;
use crate::semantics::code::type_operand;
use crate::semantics::layout::{Cell, address, as_stored};

/// The zero-extended elements at an address.
fn elements(vm: &mut Vm, address: u64, count: u64, size: u64) -> Result<Vec<u64>, Stop> {
    let (count, size) = ((count as i32).max(0) as u64, size.clamp(1, 8));
    let bytes = vm.read_bytes(address, count * size)?;
    Ok(bytes
        .chunks(size as usize)
        .map(|bytes| bytes.iter().rev().fold(0, |value, byte| value << 8 | u64::from(*byte)))
        .collect())
}

fn write(vm: &mut Vm, address: u64, size: u64, values: impl ExactSizeIterator<Item = u64>) -> Result<(), Stop> {
    vm.write_bytes(
        address,
        values.len() as u64 * size,
        values.flat_map(|value| value.to_le_bytes().into_iter().take(size as usize)),
    )
}

fn first_difference(a: &[u64], b: &[u64]) -> Option<usize> {
    a.iter().zip(b).position(|(a, b)| a != b)
}

/// As in `Arrays.equals`, all NaNs are equal.
pub(super) fn equal(vm: &mut Vm, args: Args) -> NativeResult {
    let [a, offset_a, b, offset_b, count, size_a, size_b, ty] = args.take();
    let is_nan = |bits: u64| match type_operand(ty) {
        JavaType::Float => f32::from_slot(bits).is_nan(),
        JavaType::Double => f64::from_slot(bits).is_nan(),
        _ => false,
    };
    let a = elements(vm, address(a, offset_a), count, size_a)?;
    let b = elements(vm, address(b, offset_b), count, size_b)?;
    Ok(a.into_iter().zip(b).all(|(a, b)| a == b || is_nan(a) && is_nan(b)).into())
}

/// `String.compareTo`; the lengths are in bytes. For UTF-16 against Latin-1, Graal passes the operands swapped.
pub(super) fn compare(vm: &mut Vm, args: Args) -> NativeResult {
    let [mut a, mut bytes_a, mut b, mut bytes_b, size_a, size_b] = args.take();
    if size_a > size_b {
        (a, bytes_a, b, bytes_b) = (b, bytes_b, a, bytes_a);
    }
    let a = elements(vm, a, bytes_a / size_a.max(1), size_a)?;
    let b = elements(vm, b, bytes_b / size_b.max(1), size_b)?;
    let (x, y) = first_difference(&a, &b).map_or((a.len() as u64, b.len() as u64), |index| (a[index], b[index]));
    Ok(x.wrapping_sub(y))
}

pub(super) fn index_of(vm: &mut Vm, args: Args) -> NativeResult {
    let [array, offset, count, from, size, consecutive] = args.take();
    let all = elements(vm, address(array, offset), count, size)?;
    let wanted: Vec<_> = args.after(6).iter().map(|value| value & u64::MAX >> (64 - 8 * size.clamp(1, 8))).collect();
    let is_match = |index: &usize| {
        if consecutive == 0 { wanted.contains(&all[*index]) } else { all[*index..].starts_with(&wanted) }
    };
    Ok((from as usize..all.len()).find(is_match).map_or(-1, |index| index as i32).into_slot())
}

/// The index of the first difference, or -1: the intrinsic leaves no tail for its caller to check.
pub(super) fn mismatch(vm: &mut Vm, args: Args) -> NativeResult {
    let [a, b, count, log2_size] = args.take();
    let (a, b) = (elements(vm, a, count, 1 << (log2_size & 3))?, elements(vm, b, count, 1 << (log2_size & 3))?);
    Ok(first_difference(&a, &b).map_or(-1, |index| index as i32).into_slot())
}

pub(super) fn hash(vm: &mut Vm, args: Args) -> NativeResult {
    let [start, count, initial, ty] = args.take();
    let ty = type_operand(ty);
    let mix = |hash: i32, element: u64| hash.wrapping_mul(31).wrapping_add(as_stored(ty, element) as i32);
    Ok(elements(vm, start, count, ty.size().into())?.into_iter().fold(initial as i32, mix).into_slot())
}

pub(super) fn count_positives(vm: &mut Vm, args: Args) -> NativeResult {
    let [start, count] = args.take();
    Ok(elements(vm, start, count, 1)?.iter().take_while(|byte| **byte < 0x80).count() as u64)
}

pub(super) fn fill(vm: &mut Vm, args: Args) -> NativeResult {
    let [array, offset, count, value, size] = args.take();
    let values = std::iter::repeat_n(value, (count as i32).max(0) as usize);
    Ok(write(vm, address(array, offset), size.clamp(1, 8), values).map(|()| 0)?)
}

pub(super) fn inflate(vm: &mut Vm, args: Args) -> NativeResult {
    let [from, to, count] = args.take();
    let bytes = elements(vm, from, count, 1)?;
    Ok(write(vm, to, 2, bytes.into_iter()).map(|()| 0)?)
}

/// Copies chars to bytes up to the first that is too great, and returns how many fitted.
pub(super) fn compress(vm: &mut Vm, args: Args) -> NativeResult {
    let [from, to, count, greatest] = args.take();
    let chars = elements(vm, from, count, 2)?;
    let fitting = chars.iter().take_while(|unit| **unit <= greatest).count();
    Ok(write(vm, to, 1, chars.into_iter().take(fitting)).map(|()| fitting as u64)?)
}
