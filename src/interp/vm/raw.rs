//! Memory by address, for `Unsafe`, lowered accesses and the array intrinsics.

use super::Vm;
use super::native_memory::unknown_memory;
use crate::interp::heap::steps_for;
use crate::ir::JavaType;
use crate::semantics::layout::{
    BUFFER, CLASS, CLASS_DATA, ClassDatum, ClassId, FLAGS, HUB, HUB_SHIFT, Handle, UNFILLED, UNKNOWN,
    address as address_of, as_stored, is_native, method_at, method_pointer, split_address,
};
use crate::semantics::rules::accesses::{self, Access};
use crate::semantics::stop::{Crash, Stop, WildAccess};

enum Place {
    Heap(Handle, usize),
    /// Past a class object's own fields.
    Class(ClassId, u64),
}

/// It changes each of a reference's two lowest bytes.
const SKIPPED_HANDLES: u32 = 0x155;

fn outside() -> Stop {
    WildAccess::OutsideObject.into()
}

impl Vm<'_> {
    /// Leaves some addresses unused, so that the objects that follow have others.
    pub fn skip_addresses(&mut self) {
        (0..SKIPPED_HANDLES).for_each(|_| _ = self.heap.reserve(UNKNOWN));
    }

    /// The object and offset of an address. The object is loaded.
    pub(in crate::interp) fn locate_bytes(&mut self, address: u64) -> Result<(Handle, usize), Stop> {
        match self.place(address)? {
            Place::Heap(_, offset) if offset < self.heap.layout.header as usize => Err(WildAccess::Header.into()),
            Place::Heap(object, offset) => Ok((object, offset)),
            Place::Class(..) => Err(outside()),
        }
    }

    /// The object and offset of an address in the heap or in the allocation buffer.
    pub(in crate::interp) fn split(&self, address: u64) -> Result<(Handle, i64), Stop> {
        let in_buffer = || {
            let (offset, objects) =
                (address.checked_sub(BUFFER).filter(|offset| *offset < BUFFER)?, &self.tables.buffered);
            let (start, object) = objects[..objects.partition_point(|(start, _)| *start <= offset)].last()?;
            Some((*object, (offset - start) as i64))
        };
        let found = split_address(address).or_else(in_buffer).filter(|(object, _)| !self.heap.is_dangling(*object));
        found.ok_or_else(|| unknown_memory(address))
    }

    /// The reference or hub at which a word points.
    pub(in crate::interp) fn object_of_word(&self, word: u64) -> Result<Handle, Stop> {
        match (word != 0).then(|| self.split(word)).transpose()? {
            None => Ok(0),
            Some((object, offset)) if offset == 0 || offset as u64 == CLASS_DATA => Ok(object),
            Some(_) => Err(Crash::InnerAddressAsReference.into()),
        }
    }

    fn place(&mut self, address: u64) -> Result<Place, Stop> {
        let (object, offset) = self.split(address)?;
        let offset = u64::try_from(offset).map_err(|_| outside())?;
        if let Some(class) = self.mirrored(object)
            && (offset >= CLASS_DATA || offset >= self.classes.resolve(CLASS, self.source)?.size.into())
        {
            return Ok(Place::Class(class, offset));
        }
        // An object's class is known without its content.
        if offset >= self.heap.layout.header.into() {
            self.load(object)?;
        }
        Ok(Place::Heap(object, offset as usize))
    }

    /// The static field, if an access of this type covers it exactly.
    fn whole_static(&mut self, global: u32, ty: JavaType) -> Result<(&mut u64, JavaType), Stop> {
        let own = Some(self.symbols.globals[global as usize].ty())
            .filter(|own| own.size() == ty.size())
            .ok_or_else(outside)?;
        Ok((self.global(global)?, own))
    }

    /// Unlike a program, lowered code may read an object's mark word.
    pub(in crate::interp) fn read_lowered(&mut self, address: u64, ty: JavaType) -> Result<u64, Stop> {
        match self.split(address) {
            Ok((object, 0)) if ty == JavaType::Long => self.whole_mark_word(object),
            Ok((object, 4)) if ty == JavaType::Int && self.heap.layout.is_compact() => {
                Ok(as_stored(ty, self.whole_mark_word(object)? >> 32))
            }
            _ => self.read_raw(address, ty),
        }
    }

    /// A pointer into the VM is read as a reference.
    pub(in crate::interp) fn read_raw(&mut self, address: u64, ty: JavaType) -> Result<u64, Stop> {
        // The entry point of a method stands for the method.
        if let Some(method) = method_at(address) {
            return Ok(method_pointer(method));
        }
        if FLAGS.contains(&address) && ty != JavaType::Ref {
            return Ok(0);
        }
        if is_native(address) && ty != JavaType::Ref {
            let bytes = self.read_bytes(address, ty.size().into())?;
            return Ok(as_stored(ty, bytes.iter().rev().fold(0, |value, byte| value << 8 | u64::from(*byte))));
        }
        match self.place(address)? {
            Place::Class(class, offset) => Ok(match self.class_datum(class, offset, ty)? {
                ClassDatum::Static(global) => as_stored(ty, *self.whole_static(global, ty)?.0),
                ClassDatum::Number(bits) => as_stored(ty, bits),
                ClassDatum::Class(other) if ty == JavaType::Ref => self.mirror(other),
                ClassDatum::Class(other) => address_of(self.mirror(other), CLASS_DATA),
                ClassDatum::Method(method) => method_pointer(method),
                ClassDatum::Inner(offset) => address_of(self.mirror(class), offset),
            }),
            Place::Heap(object, offset) => {
                self.check_address(object, offset, ty, Access::Read)?;
                match offset == HUB as usize && !self.heap.layout.is_compact() {
                    true => self.class_of(object).map(|class| self.mirror(class)),
                    false => self.heap.read(object, offset, ty).ok_or_else(outside),
                }
            }
        }
    }

    pub(in crate::interp) fn write_raw(&mut self, address: u64, ty: JavaType, value: u64) -> Result<(), Stop> {
        if FLAGS.contains(&address) {
            return Ok(());
        }
        if is_native(address) && ty != JavaType::Ref {
            return self.write_bytes(address, ty.size().into(), value.to_le_bytes());
        }
        match self.place(address)? {
            Place::Class(_, CLASS_DATA..) => Err(outside()),
            Place::Class(class, offset) => match self.class_datum(class, offset, ty)? {
                ClassDatum::Static(global) => {
                    self.whole_static(global, ty).map(|(cell, own)| *cell = as_stored(own, value))
                }
                _ => Err(outside()),
            },
            Place::Heap(object, offset) if offset >= HUB as usize && self.is_raw_memory(object) => {
                self.heap.write(object, offset, ty, value).ok_or_else(outside)?;
                self.complete_header(object)
            }
            Place::Heap(object, offset) => {
                self.check_address(object, offset, ty, Access::Write)?;
                self.heap.write(object, offset, ty, value).ok_or_else(outside)
            }
        }
    }

    /// Only a new object's is written plainly.
    pub(in crate::interp) fn write_compact_header(&mut self, address: u64, mark: u64) -> Result<(), Stop> {
        match self.split(address)? {
            (object, 0) if self.is_raw_memory(object) => {
                self.heap.write(object, 0, JavaType::Long, mark).ok_or_else(outside)?;
                self.complete_header(object)
            }
            _ => Err(Crash::WrongMarkWord.into()),
        }
    }

    fn check_address(&mut self, object: Handle, offset: usize, ty: JavaType, access: Access) -> Result<(), Stop> {
        accesses::check_address(self, [self.heap.entry(object).size.into(), offset as u64], ty, access)
    }

    fn is_raw_memory(&self, object: Handle) -> bool {
        self.heap.entry(object).class == UNKNOWN && self.heap.entry(object).size != 0
    }

    /// Makes an object of memory from the allocation buffer once it has a hub, and for an array a length too. It must be of
    /// just the size that those need.
    fn complete_header(&mut self, object: Handle) -> Result<(), Stop> {
        let entry = self.heap.entry(object);
        let read = |offset: u32, ty| self.heap.read(object, offset as usize, ty).unwrap_or(0);
        let class = match self.heap.layout.is_compact() {
            true => self.numbered_class(read(0, JavaType::Long) >> HUB_SHIFT),
            false => self.mirrored(read(HUB, JavaType::Ref)),
        };
        let Some(class) = class else { return Ok(()) };
        let length = read(self.heap.layout.header, JavaType::Int);
        let (length, size) = match self.classes[class].element {
            Some(_) if length as u32 == u32::from_le_bytes([UNFILLED; 4]) => return Ok(()),
            Some((_, element)) => (length as u32, self.heap.layout.array_size(element, length as u32)),
            None => {
                self.source.initialize(&self.classes[class].name)?;
                (0, self.classes.resolve(class, self.source)?.size as usize)
            }
        };
        if size != entry.size as usize {
            let class = self.classes[class].name.clone();
            return Err(Crash::WrongSize { class, allocated: entry.size, needed: size }.into());
        }
        self.heap.set_class(object, class, length);
        Ok(())
    }

    pub(in crate::interp) fn copy_raw(&mut self, from: u64, to: u64, count: u64) -> Result<(), Stop> {
        if count == 0 {
            return Ok(());
        }
        if is_native(from) || is_native(to) {
            return self.read_bytes(from, count).and_then(|bytes| self.write_bytes(to, count, bytes));
        }
        let (from, to) = (self.locate_bytes(from)?, self.locate_bytes(to)?);
        self.heap.copy(from, to, count as usize).ok_or_else(outside)?;
        self.fuel -= steps_for(count as usize);
        Ok(())
    }

    /// The bytes at an address in the heap.
    pub(in crate::interp) fn raw_bytes(&mut self, address: u64, count: u64) -> Result<&mut [u8], Stop> {
        if count == 0 {
            return Ok(&mut []);
        }
        let (object, offset) = self.locate_bytes(address)?;
        let bytes = self.heap.bytes_mut(object).get_mut(offset..).and_then(|rest| rest.get_mut(..count as usize));
        self.fuel -= steps_for(bytes.as_ref().map_or(0, |bytes| bytes.len() * 4));
        bytes.ok_or_else(outside)
    }
}
