//! The intrinsics that multiply `BigInteger`'s magnitudes, which are runs of `int`s with the most significant first.

use super::{Args, NativeResult};
use crate::interp::vm::Vm;
use crate::semantics::Stop;

fn digits(vm: &mut Vm, address: u64, count: u64) -> Result<Vec<u32>, Stop> {
    Ok(vm
        .raw_bytes(address, count.saturating_mul(4))?
        .as_chunks()
        .0
        .iter()
        .map(|digit| u32::from_le_bytes(*digit))
        .collect())
}

fn write(vm: &mut Vm, address: u64, digits: &[u32]) -> Result<(), Stop> {
    let places = vm.raw_bytes(address, 4 * digits.len() as u64)?.as_chunks_mut().0;
    places.iter_mut().zip(digits).for_each(|(place, digit)| *place = digit.to_le_bytes());
    Ok(())
}

/// Adds a multiple of as many digits to the sum, and returns the carry.
fn add_multiple(sum: &mut [u32], digits: &[u32], factor: u32) -> u32 {
    sum.iter_mut().zip(digits).rev().fold(0, |carry, (place, digit)| {
        let total = u64::from(*digit) * u64::from(factor) + u64::from(*place) + u64::from(carry);
        *place = total as u32;
        (total >> 32) as u32
    })
}

pub(super) fn multiply_to_len(vm: &mut Vm, args: Args) -> NativeResult {
    let [x, x_count, y, y_count, product] = args.take();
    let (x, y) = (digits(vm, x, x_count)?, digits(vm, y, y_count)?);
    vm.fuel -= (x.len() * y.len()) as i64;
    let mut sum = vec![0; x.len() + y.len()];
    for (index, factor) in x.iter().enumerate().rev().filter(|_| vm.fuel >= 0) {
        sum[index] = add_multiple(&mut sum[index + 1..][..y.len()], &y, *factor);
    }
    Ok(write(vm, product, &sum).map(|()| 0)?)
}

/// The digits of the sum end at the index `end`.
pub(super) fn mul_add(vm: &mut Vm, args: Args) -> NativeResult {
    let [sum, input, end, count, factor] = args.take();
    let start = sum.wrapping_add(end.wrapping_sub(count).wrapping_mul(4));
    let (mut sum, input) = (digits(vm, start, count)?, digits(vm, input, count)?);
    let carry = add_multiple(&mut sum, &input, factor as u32);
    Ok(write(vm, start, &sum).map(|()| carry as i32 as u64)?)
}
