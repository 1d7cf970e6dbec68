//! An address is a tag, an object's handle and an offset in one number, so adding to it moves within the object.

use super::object::Handle;

/// No address of a real process has this bit.
const TAG: u64 = 1 << 62;
/// Keeps a small negative offset from borrowing from the handle.
const BIAS: u64 = 1 << 30;

/// A class object's addresses from this offset on stand for the VM's data about the class, at which its hub points.
pub(crate) const CLASS_DATA: u64 = 1 << 29;
/// Where the VM's data about the thread begins.
pub(crate) const THREAD: u64 = 1 << 61;
/// Where the thread's allocation buffer begins.
pub(crate) const BUFFER: u64 = 1 << 60;
/// An access below this address traps, which is how compiled code checks for null.
pub(crate) const FIRST_PAGE: u64 = 4096;
/// The flags of the thread and of the VM. They are all off, and setting one tells only the VM what the code is doing.
pub(crate) const FLAGS: std::ops::Range<u64> = THREAD..THREAD + 4 * FIRST_PAGE;
/// Marks a pointer to the VM's data about a method.
const METHOD: u64 = 1 << 59;

/// Whether the address is one of the real process.
pub(crate) fn is_native(address: u64) -> bool {
    (FIRST_PAGE..1 << 47).contains(&address)
}

pub(crate) fn method_pointer(method: u32) -> u64 {
    METHOD | u64::from(method) << 16
}

/// The method into whose data an address points.
pub(crate) fn method_at(address: u64) -> Option<u32> {
    (address >> 48 == METHOD >> 48).then_some((address >> 16) as u32)
}

/// The address that `Unsafe` means by an object and an offset; with null, the offset is the address.
#[inline(always)]
pub(crate) fn address(object: Handle, offset: u64) -> u64 {
    if object == 0 { offset } else { (TAG | object << 32 | BIAS).wrapping_add(offset) }
}

/// The object and the offset of an address, unless it points outside the heap.
#[inline(always)]
pub(crate) fn split_address(address: u64) -> Option<(Handle, i64)> {
    (address >> 62 == 1).then(|| ((address & !TAG) >> 32, (address & 0xffff_ffff) as i64 - BIAS as i64))
}
