//! Where a JVM keeps the parts of an object, which follows from its flags.

use super::JavaType;

/// A header has the mark word, and then the hub unless that is part of the mark word. An array's length comes next.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct ObjectLayout {
    /// The bytes before an instance's first field, or an array's length.
    pub header: u32,
    /// The bytes of a reference in the heap.
    pub reference: u32,
    /// Each object's size is a multiple of this.
    pub alignment: u32,
}

impl Default for ObjectLayout {
    fn default() -> Self {
        ObjectLayout { header: 12, reference: 4, alignment: 8 }
    }
}

impl ObjectLayout {
    /// Whether HotSpot has such a layout.
    pub fn exists(self) -> bool {
        [8, 12].contains(&self.header)
            && [4, 8].contains(&self.reference)
            && self.alignment.is_power_of_two()
            && (8..=256).contains(&self.alignment)
    }

    /// Whether the mark word holds the hub.
    pub fn is_compact(self) -> bool {
        self.header == 8
    }

    /// The bytes of a field or an element.
    pub fn size_of(self, ty: JavaType) -> u32 {
        if ty == JavaType::Ref { self.reference } else { ty.size() }
    }

    /// The offset of an array's first element, for elements of so many bytes, which is a power of two.
    pub fn base_for(self, size: u32) -> u32 {
        (self.header + 4 + size - 1) & size.wrapping_neg()
    }

    pub fn array_base(self, element: JavaType) -> u32 {
        self.base_for(self.size_of(element).max(1))
    }

    pub fn smallest_object(self) -> u32 {
        self.header.next_multiple_of(self.alignment)
    }
}
