//! Memory by address, for `Unsafe`, lowered accesses and the array intrinsics.

use super::Vm;
use crate::interp::memory::{CLASS, HEADER, Handle, as_stored, split_address, steps_for};
use crate::interp::stop::Stop;
use crate::ir::{FieldName, JavaType, ObjectId, Value};

enum Place {
    Heap(Handle, usize),
    Static(String),
}

fn outside() -> Stop {
    Stop::Unsupported("raw access outside an object".into())
}

impl Vm<'_> {
    /// The object and offset of an address. The object is loaded.
    pub(in crate::interp) fn locate_bytes(&mut self, address: u64) -> Result<(Handle, usize), Stop> {
        match self.place(address)? {
            Place::Heap(object, offset) => Ok((object, offset)),
            Place::Static(_) => Err(outside()),
        }
    }

    fn place(&mut self, address: u64) -> Result<Place, Stop> {
        let (object, offset) = split_address(address).ok_or_else(|| Stop::Unsupported("native memory".into()))?;
        let offset = u64::try_from(offset).map_err(|_| outside())?;
        // Static fields lie in the class object, past its own fields.
        if let Some(class) = self.mirrored(object) {
            let own_fields = self.classes.resolve(CLASS, self.source)?.size;
            if offset >= own_fields.into() {
                let class = Value::Object(ObjectId::Class(self.classes[class].name.as_str().into()));
                let answer = self.source.query("vm.staticAt", &[class, Value::Long(offset as i64)])?;
                let Value::String(field) = answer.value() else { return Err(outside()) };
                return Ok(Place::Static(field.lossy()));
            }
        }
        self.load(object)?;
        if offset < HEADER.into() {
            return Err(Stop::Unsupported("raw access to an object's header".into()));
        }
        Ok(Place::Heap(object, offset as usize))
    }

    /// The static field, if an access of this type covers it exactly.
    fn whole_static(&mut self, field: &str, ty: JavaType) -> Result<(&mut u64, JavaType), Stop> {
        let own =
            FieldName::parse(field).map(|field| field.ty).filter(|own| own.size() == ty.size()).ok_or_else(outside)?;
        Ok((self.static_field(field)?, own))
    }

    pub(in crate::interp) fn read_raw(&mut self, address: u64, ty: JavaType) -> Result<u64, Stop> {
        match self.place(address)? {
            Place::Static(field) => Ok(as_stored(ty, *self.whole_static(&field, ty)?.0)),
            Place::Heap(array, 12) if self.classes[self.heap.entry(array).class].element.is_some() => {
                if ty == JavaType::Int { Ok(self.heap.entry(array).length.into()) } else { Err(outside()) }
            }
            Place::Heap(object, offset) => self.heap.read(object, offset, ty).ok_or_else(outside),
        }
    }

    pub(in crate::interp) fn write_raw(&mut self, address: u64, ty: JavaType, value: u64) -> Result<(), Stop> {
        match self.place(address)? {
            Place::Static(field) => self.whole_static(&field, ty).map(|(cell, own)| *cell = as_stored(own, value)),
            Place::Heap(object, offset) => self.heap.write(object, offset, ty, value).ok_or_else(outside),
        }
    }

    /// Writes `new` if the place holds the bits of `expected`, and returns what it held.
    pub(in crate::interp) fn exchange_raw(
        &mut self,
        address: u64,
        ty: JavaType,
        expected: u64,
        new: u64,
    ) -> Result<u64, Stop> {
        let found = self.read_raw(address, ty)?;
        if found == as_stored(ty, expected) {
            self.write_raw(address, ty, new)?;
        }
        Ok(found)
    }

    pub(in crate::interp) fn copy_raw(&mut self, from: u64, to: u64, count: u64) -> Result<(), Stop> {
        if count == 0 {
            return Ok(());
        }
        let (from, to) = (self.locate_bytes(from)?, self.locate_bytes(to)?);
        self.heap.copy(from, to, count as usize).ok_or_else(outside)?;
        self.fuel -= steps_for(count as usize);
        Ok(())
    }

    /// The bytes at an address.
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
