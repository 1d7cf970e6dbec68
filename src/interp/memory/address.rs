//! An address is a tag, an object's handle and an offset in one number, so adding to it moves within the object.

use super::heap::Handle;

/// No address of a real process has this bit.
const TAG: u64 = 1 << 62;
/// Keeps a small negative offset from borrowing from the handle.
const BIAS: u64 = 1 << 30;

/// The address that `Unsafe` means by an object and an offset; with null, the offset is the address.
pub(crate) fn address(object: Handle, offset: u64) -> u64 {
    if object == 0 { offset } else { (TAG | object << 32 | BIAS).wrapping_add(offset) }
}

/// The object and the offset of an address, unless it points outside the heap.
pub(crate) fn split_address(address: u64) -> Option<(Handle, i64)> {
    (address >> 62 == 1).then(|| ((address & !TAG) >> 32, (address & 0xffff_ffff) as i64 - BIAS as i64))
}
