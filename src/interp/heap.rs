//! The heap: objects as bytes at the VM's own offsets, so that `Unsafe` needs no translation.
//!
//! A reference is a handle into a table, so that the collector can slide objects without touching references.

use crate::ir::{JavaType, ObjectLayout};
use crate::semantics::layout::{ClassId, Classes, HEAP_BUDGET, Handle, UNKNOWN, as_stored};
use crate::semantics::stop::{Budget, Stop};

const FIRST_COLLECTION: usize = 1 << 20;

/// All zero for null, for a free handle, and for a captured object that is not loaded, so every access fails.
#[derive(Clone, Copy, Default)]
pub(crate) struct Entry {
    pub class: ClassId,
    pub length: u32,
    start: u32,
    pub size: u32,
}

pub(crate) struct Heap {
    pub layout: ObjectLayout,
    /// The offset of the first element of an array, for each size of an element.
    bases: [usize; 9],
    entries: Vec<Entry>,
    bytes: Vec<u8>,
    /// The bytes in use. Those beyond it are zero.
    top: usize,
    free: Vec<u32>,
    /// The objects that have bytes, in the order of those.
    placed: Vec<u32>,
    collect_at: usize,
}

pub(crate) fn exhausted() -> Stop {
    Budget::LiveMebibytes(HEAP_BUDGET >> 20).into()
}

/// What an object takes of the budget beyond its own bytes.
pub(crate) const ENTRY_SIZE: usize = size_of::<Entry>();

/// What handling this many bytes at once costs, so that a loop over huge arrays ends too.
#[inline(always)]
pub(crate) fn steps_for(bytes: usize) -> i64 {
    (bytes / 32) as i64
}

impl Heap {
    pub fn new(layout: ObjectLayout) -> Heap {
        let (bases, entries) = (
            std::array::from_fn(|size| layout.base_for(size.next_power_of_two() as u32) as usize),
            vec![Entry::default()],
        );
        let (bytes, free, placed) = Default::default();
        Heap { layout, bases, entries, bytes, top: 0, free, placed, collect_at: FIRST_COLLECTION }
    }

    #[inline(always)]
    pub fn entry(&self, handle: Handle) -> Entry {
        self.entries.get(handle as usize).copied().unwrap_or_default()
    }

    /// Whether the handle names no object at all.
    pub fn is_dangling(&self, handle: Handle) -> bool {
        handle as usize >= self.entries.len()
    }

    #[inline(always)]
    pub fn field<const N: usize>(&mut self, handle: Handle, offset: u32) -> Option<&mut [u8; N]> {
        let entry = self.entries.get(handle as usize)?;
        if offset as usize + N > entry.size as usize {
            return None;
        }
        let start = entry.start as usize + offset as usize;
        self.bytes.get_mut(start..start + N)?.try_into().ok()
    }

    #[inline(always)]
    pub fn element<const N: usize>(&mut self, handle: Handle, index: u64) -> Option<&mut [u8; N]> {
        self.element_and_length(handle, index).map(|(element, _)| element)
    }

    #[inline(always)]
    pub fn element_and_length<const N: usize>(&mut self, handle: Handle, index: u64) -> Option<(&mut [u8; N], u32)> {
        let entry = self.entries.get(handle as usize)?;
        if index >= u64::from(entry.length) {
            return None;
        }
        let start = entry.start as usize + self.bases[N] + index as usize * N;
        Some((self.bytes.get_mut(start..start + N)?.try_into().ok()?, entry.length))
    }

    /// The bytes at an offset of an object whose header is whole, if they lie past that header.
    #[inline(always)]
    pub fn body<const N: usize>(&mut self, handle: Handle, offset: i64) -> Option<&mut [u8; N]> {
        let entry = self.entries.get(handle as usize)?;
        if offset < self.layout.header.into() || offset as usize + N > entry.size as usize || entry.class == UNKNOWN {
            return None;
        }
        let start = entry.start as usize + offset as usize;
        self.bytes.get_mut(start..start + N)?.try_into().ok()
    }

    /// Makes an object of raw memory.
    pub fn set_class(&mut self, handle: Handle, class: ClassId, length: u32) {
        let entry = &mut self.entries[handle as usize];
        (entry.class, entry.length) = (class, length);
    }

    /// Lowered code reads an array's length from its header.
    #[inline(always)]
    fn write_length(&mut self, start: usize, length: u32) {
        if length != 0 {
            self.bytes[start + self.layout.header as usize..][..4].copy_from_slice(&length.to_le_bytes());
        }
    }

    /// All the bytes of an object, header included.
    pub fn bytes(&self, handle: Handle) -> &[u8] {
        let entry = self.entry(handle);
        &self.bytes[entry.start as usize..][..entry.size as usize]
    }

    pub fn bytes_mut(&mut self, handle: Handle) -> &mut [u8] {
        let entry = self.entry(handle);
        &mut self.bytes[entry.start as usize..][..entry.size as usize]
    }

    /// The value at an offset of an object, as a slot holds it.
    pub fn read(&self, handle: Handle, offset: usize, ty: JavaType) -> Option<u64> {
        let bytes = self.bytes(handle).get(offset..)?.get(..ty.size() as usize)?;
        Some(as_stored(ty, bytes.iter().rev().fold(0, |value, byte| value << 8 | u64::from(*byte))))
    }

    pub fn write(&mut self, handle: Handle, offset: usize, ty: JavaType, value: u64) -> Option<()> {
        let size = ty.size() as usize;
        self.bytes_mut(handle).get_mut(offset..)?.get_mut(..size)?.copy_from_slice(&value.to_le_bytes()[..size]);
        Some(())
    }

    /// Copies bytes between two objects, or within one.
    pub fn copy(&mut self, from: (Handle, usize), to: (Handle, usize), count: usize) -> Option<()> {
        let locate = |(handle, offset): (Handle, usize)| {
            let entry = self.entry(handle);
            (offset.checked_add(count)? <= entry.size as usize).then(|| entry.start as usize + offset)
        };
        let (from, to) = (locate(from)?, locate(to)?);
        self.bytes.copy_within(from..from + count, to);
        Some(())
    }

    /// A handle whose object has no bytes yet.
    #[inline(always)]
    pub fn reserve(&mut self, class: ClassId) -> Handle {
        self.enter(Entry { class, ..Entry::default() })
    }

    #[inline(always)]
    fn enter(&mut self, entry: Entry) -> Handle {
        if let Some(handle) = self.free.pop() {
            self.entries[handle as usize] = entry;
            return handle.into();
        }
        self.entries.push(entry);
        self.entries.len() as Handle - 1
    }

    /// Allocates if there is room without growing or collecting.
    #[inline(always)]
    pub fn try_allocate(&mut self, class: ClassId, length: u32, size: usize) -> Option<Handle> {
        let start = self.top;
        if start + size > self.bytes.len().min(self.collect_at) {
            return None;
        }
        self.top += size;
        self.write_length(start, length);
        let handle = self.enter(Entry { class, length, start: start as u32, size: size as u32 });
        self.placed.push(handle as u32);
        Some(handle)
    }

    /// Gives a reserved handle its zeroed bytes. It never collects, so the caller's handles stay good.
    pub fn fill(&mut self, handle: Handle, class: ClassId, length: u32, size: usize) -> Result<(), Stop> {
        let (start, top) = (self.top, self.top + size);
        if size > HEAP_BUDGET || top + self.table_size() > 2 * HEAP_BUDGET {
            return Err(exhausted());
        }
        if top > self.bytes.len() {
            let room = top + (top / 2).clamp(256, 16 << 20);
            self.bytes.try_reserve_exact(room - self.bytes.len()).map_err(|_| exhausted())?;
            self.bytes.resize(room, 0);
        }
        self.top = top;
        self.write_length(start, length);
        let entry = Entry { class, length, start: start as u32, size: size as u32 };
        if std::mem::replace(&mut self.entries[handle as usize], entry).size != 0 {
            self.placed.retain(|other| Handle::from(*other) != handle);
        }
        self.placed.push(handle as u32);
        Ok(())
    }

    fn table_size(&self) -> usize {
        (self.entries.len() - self.free.len()) * ENTRY_SIZE
    }

    pub fn wants_collection(&self) -> bool {
        self.top >= self.collect_at
    }

    /// Frees what the roots do not reach, and returns which handles are live. A root may be any number.
    pub fn collect(&mut self, roots: Vec<Handle>, classes: &Classes) -> Result<Vec<bool>, Stop> {
        let live = self.mark(roots, classes);
        self.placed.retain(|handle| live[*handle as usize]);
        let old_top = std::mem::take(&mut self.top);
        for handle in &self.placed {
            let entry = &mut self.entries[*handle as usize];
            if entry.start as usize != self.top {
                self.bytes.copy_within(entry.start as usize..(entry.start + entry.size) as usize, self.top);
                entry.start = self.top as u32;
            }
            self.top += entry.size as usize;
        }
        self.bytes[self.top..old_top].fill(0);
        self.free.clear();
        for handle in (0..live.len()).rev().filter(|handle| !live[*handle]) {
            self.entries[handle] = Entry { class: UNKNOWN, ..Entry::default() };
            self.free.push(handle as u32);
        }
        self.collect_at = self.top + (3 * self.top).max(live.len()).clamp(FIRST_COLLECTION, HEAP_BUDGET / 4);
        if self.top + self.table_size() > HEAP_BUDGET { Err(exhausted()) } else { Ok(live) }
    }

    fn mark(&self, mut pending: Vec<Handle>, classes: &Classes) -> Vec<bool> {
        let mut live = vec![false; self.entries.len()];
        live[0] = true;
        while let Some(handle) = pending.pop() {
            if live.get_mut(handle as usize).is_none_or(|mark| std::mem::replace(mark, true)) {
                continue;
            }
            let (entry, bytes) = (self.entry(handle), self.bytes(handle));
            let mut follow = |offset: u32| {
                let Some(referent) = bytes.get(offset as usize..).and_then(<[u8]>::first_chunk) else { return };
                let referent = u32::from_le_bytes(*referent);
                if live.get(referent as usize) == Some(&false) {
                    pending.push(referent.into());
                }
            };
            let class = &classes[entry.class];
            class.fields.iter().filter(|field| field.ty == JavaType::Ref).for_each(|field| follow(field.offset));
            if matches!(class.element, Some((_, JavaType::Ref))) {
                (0..entry.length)
                    .for_each(|index| follow(self.layout.element_at(JavaType::Ref, index as usize) as u32));
            }
        }
        live
    }
}
