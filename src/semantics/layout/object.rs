//! An object's bytes, at the offsets of the dump's [`ObjectLayout`]. A reference of 8 bytes has its handle in the first 4.

use super::word::Word;
use crate::ir::{JavaType, ObjectLayout};

/// Names an object; 0 is null. It is as wide as a slot because it comes from one.
pub(crate) type Handle = u64;

/// The most bytes that live objects may take.
pub(crate) const HEAP_BUDGET: usize = 256 << 20;

/// Where a header that is not compact has the hub, which points at the VM's data about the class.
pub(crate) const HUB: u32 = 8;
/// In a compact header, the mark word's bits from this one up stand for the hub.
pub(crate) const HUB_SHIFT: u32 = 42;

impl ObjectLayout {
    #[inline(always)]
    pub fn element_offset<W: Word>(self, element: JavaType, index: W) -> W {
        index.times(self.size_of(element).into()).plus(W::of(self.array_base(element).into()))
    }

    /// The bytes of an array, with its padding.
    #[inline(always)]
    pub fn array_bytes<W: Word>(self, element: JavaType, length: W) -> W {
        let padding = u64::from(self.alignment - 1);
        self.element_offset(element, length).plus(W::of(padding)).masked(!padding)
    }

    /// The offset of an element whose index is known.
    pub fn element_at(self, element: JavaType, index: usize) -> usize {
        self.element_offset(element, index as u64) as usize
    }

    #[inline(always)]
    pub fn array_size(self, element: JavaType, length: u32) -> usize {
        self.array_bytes(element, u64::from(length)) as usize
    }
}
