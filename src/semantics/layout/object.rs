//! An object's bytes, at HotSpot's own offsets: the mark word, the hub, and then the fields, or the length and the elements.

use super::word::Word;
use crate::ir::JavaType;

/// Names an object; 0 is null. It is as wide as a slot because it comes from one.
pub(crate) type Handle = u64;

/// The most bytes that live objects may take.
pub(crate) const HEAP_BUDGET: usize = 256 << 20;

/// Where the header has the hub, which points at the VM's data about the class.
pub(crate) const HUB: u32 = 8;
/// The bytes before an instance's first field, or an array's length.
pub(crate) const HEADER: u32 = 12;
/// The offset of an array's first element.
pub(crate) const ARRAY_BASE: u32 = 16;
/// Each object's size is a multiple of this.
pub(crate) const ALIGNMENT: u32 = 8;
pub(crate) const SMALLEST_OBJECT: u32 = HEADER.next_multiple_of(ALIGNMENT);

#[inline(always)]
pub(crate) fn element_offset<W: Word>(element: JavaType, index: W) -> W {
    index.times(element.size().into()).plus(W::of(ARRAY_BASE.into()))
}

/// The bytes of an array, with its padding.
#[inline(always)]
pub(crate) fn array_bytes<W: Word>(element: JavaType, length: W) -> W {
    let padding = u64::from(ALIGNMENT - 1);
    element_offset(element, length).plus(W::of(padding)).masked(!padding)
}

#[inline(always)]
pub(crate) fn array_size(element: JavaType, length: u32) -> usize {
    array_bytes(element, u64::from(length)) as usize
}
